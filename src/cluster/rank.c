#include "cluster/rank.h"

#include "cluster/clock.h"
#include "cluster/wire.h"

basin_status basin_rank_check(const basin_rank *rank, basin_error *error) {
    BASIN_TRY(basin_pool_check(rank->pool, error));
    if (!rank->options.should_stop || !rank->options.should_stop(rank->options.context))
        return BASIN_OK;
    basin_error_set(error, BASIN_STOPPED, "stopped on request");
    return BASIN_STOPPED;
}

static void send_one(const basin_rank *rank, int to, const basin_message *message) {
    basin_buffer bytes = {0};
    basin_wire_pack(message, &bytes);
    basin_link_send(rank->link, to, &bytes);
}

void basin_rank_send(const basin_rank *rank, int to, const basin_message *message) {
    basin_error error;
    bool lacks_stage;
    if (basin_earlier_must_send(rank->copies, to, &message->unit, &lacks_stage, &error) != BASIN_OK)
        basin_link_break(rank->link, &error);
    if (lacks_stage)
        send_one(
            rank, to,
            &(basin_message){BASIN_MESSAGE_STAGE, .result = (basin_result *)message->unit.earlier});
    send_one(rank, to, message);
}

static bool receive_one(const basin_rank *rank, int *from, basin_message *message) {
    basin_buffer bytes;
    if (!basin_link_receive(rank->link, from, &bytes))
        return false;
    basin_error error;
    basin_status status = basin_wire_unpack(&bytes, rank->plan, message, &error);
    basin_buffer_free(&bytes);
    if (status == BASIN_OK)
        status = basin_earlier_receive(rank->copies, message, &error);
    if (status != BASIN_OK) {
        basin_message_release(message);
        basin_link_break(rank->link, &error);
    }
    return status == BASIN_OK;
}

bool basin_rank_receive(const basin_rank *rank, int *from, basin_message *message) {
    while (receive_one(rank, from, message))
        if (message->kind != BASIN_MESSAGE_STAGE)
            return true;
    return false;
}

void basin_rank_wait(const basin_rank *rank, double last_activity, double longest) {
    const double while_sending = 1e-3, alone = 0.04;
    if (basin_link_busy(rank->link))
        longest = fmin(longest, while_sending);
    basin_pool_wait(rank->pool, basin_link_size(rank->link) == 1
                                    ? alone
                                    : basin_poll_interval(last_activity, longest));
}
