#include "cluster/encoders.h"

#include "cluster/clock.h"

#define SLABS_PER_THREAD 2 /* one at work, and one on its way */
#define LONGEST_SLEEP 0.01
/* A slab takes well under a second. After this long its rank is taken for lost, and passed over.
 */
#define LONGEST_WAIT 10.0

typedef struct basin_slab_place place;

static place *place_of(basin_rank_encoders *self, uint64_t serial) {
    return &self->places[serial % self->common.capacity];
}

static bool is_out_of_reach(const basin_rank_encoders *self, const place *at) {
    return at->rank > 0 && basin_link_check(self->rank->link, NULL) != BASIN_OK;
}

static void submit(basin_encoders *encoders, const basin_buffer *slab) {
    basin_rank_encoders *self = (basin_rank_encoders *)encoders;
    const basin_message message = {BASIN_MESSAGE_SLAB, .serial = self->submitted++, .bytes = *slab};
    place *at = place_of(self, message.serial);
    *at = (place){is_out_of_reach(self, at) ? 0 : at->rank, .sent_at = basin_now()};
    if (at->rank == 0)
        basin_pool_send(self->rank->pool, &message);
    else
        basin_rank_send(self->rank, at->rank, &message);
}

/* Results of units, and chunks that have been given up, may still arrive; they are dropped. */
static bool receive(basin_rank_encoders *self) {
    basin_message message;
    int from;
    if (!basin_pool_receive(self->rank->pool, &message) &&
        !basin_rank_receive(self->rank, &from, &message))
        return false;
    if (message.kind == BASIN_MESSAGE_CHUNKS && message.serial >= self->collected) {
        place *at = place_of(self, message.serial);
        at->answered = true;
        at->chunks = message.bytes;
        message.bytes = (basin_buffer){0};
    }
    basin_message_release(&message);
    return true;
}

static bool collect(basin_encoders *encoders, basin_buffer *chunks) {
    basin_rank_encoders *self = (basin_rank_encoders *)encoders;
    place *at = place_of(self, self->collected);
    for (double since = basin_now(); !at->answered && !is_out_of_reach(self, at);) {
        if (receive(self))
            since = basin_now();
        else if (basin_now() < fmax(at->sent_at + LONGEST_WAIT, since + LONGEST_SLEEP))
            basin_rank_wait(self->rank, 0, LONGEST_SLEEP); /* every thread has a slab in reserve */
        else
            break;
    }
    self->collected++;
    *chunks = at->chunks;
    if (!chunks->length)
        at->rank = 0;
    return chunks->length > 0;
}

void basin_rank_encoders_init(const basin_rank *rank, const unsigned *threads,
                              basin_rank_encoders *encoders) {
    *encoders = (basin_rank_encoders){{0, submit, collect}, rank};
    size_t *count = &encoders->common.capacity;
    /* The master's own threads first, since nothing has to travel to them. */
    for (int r = 0; r < basin_link_size(rank->link); r++)
        for (unsigned i = 0; i < SLABS_PER_THREAD * threads[r] && *count < BASIN_MOST_SLABS_OUT;
             i++)
            encoders->places[(*count)++].rank = r;
}
