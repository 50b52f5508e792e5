#include "cluster/clock.h"
#include "cluster/rank.h"

#define LONGEST_SLEEP 0.02

void basin_worker_run(const basin_rank *rank) {
    bool halted = false;
    double last_activity = basin_now();
    while (basin_link_check(rank->link, NULL) == BASIN_OK) {
        basin_message message;
        while (basin_pool_receive(rank->pool, &message)) {
            basin_rank_send(rank, 0, &message);
            basin_message_release(&message);
            last_activity = basin_now();
        }
        basin_error reason;
        if (!halted && basin_rank_check(rank, &reason) != BASIN_OK) {
            basin_rank_send(rank, 0, &(basin_message){BASIN_MESSAGE_HALT, .reason = &reason});
            halted = true;
        }
        for (int from; basin_rank_receive(rank, &from, &message);) {
            basin_pool_send(rank->pool, &message);
            basin_message_release(&message);
            if (message.kind == BASIN_MESSAGE_END) {
                basin_rank_send(rank, 0, &(basin_message){BASIN_MESSAGE_LAST});
                return;
            }
        }
        basin_rank_wait(rank, last_activity, LONGEST_SLEEP);
    }
}
