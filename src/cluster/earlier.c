#include "cluster/earlier.h"

#include "base/memory.h"

/* A task's newest stage. No unit of an older one can still be out, since all of those were kept. */
typedef struct stage {
    uint64_t start;
    bool *sent_to;         /* on the master, by rank */
    basin_result *earlier; /* on a worker */
} stage;

struct basin_earlier_copies {
    size_t task_count, ranks;
    stage *of_task;
};

basin_status basin_earlier_create(size_t task_count, int ranks, basin_earlier_copies **copies,
                                  basin_error *error) {
    basin_earlier_copies *made = basin_allocate(1, sizeof *made);
    stage *of_task = basin_allocate(task_count, sizeof *of_task);
    if (!made || !of_task) {
        free(made);
        free(of_task);
        return BASIN_NO_MEMORY(error);
    }
    *made = (basin_earlier_copies){task_count, (size_t)ranks, of_task};
    *copies = made;
    return BASIN_OK;
}

void basin_earlier_destroy(basin_earlier_copies *copies) {
    if (!copies)
        return;
    for (size_t i = 0; i < copies->task_count; i++) {
        free(copies->of_task[i].sent_to);
        basin_result_free(copies->of_task[i].earlier);
    }
    free(copies->of_task);
    free(copies);
}

basin_status basin_earlier_must_send(basin_earlier_copies *copies, int rank, const basin_unit *unit,
                                     bool *must_send, basin_error *error) {
    *must_send = false;
    if (!unit->earlier)
        return BASIN_OK;
    stage *newest = &copies->of_task[unit->task->index];
    if (newest->start != unit->earlier->unit.count) {
        free(newest->sent_to);
        newest->sent_to = basin_allocate(copies->ranks, sizeof *newest->sent_to);
        if (!newest->sent_to)
            return BASIN_NO_MEMORY(error);
        newest->start = unit->earlier->unit.count;
    }
    *must_send = !newest->sent_to[rank];
    newest->sent_to[rank] = true;
    return BASIN_OK;
}

basin_status basin_earlier_receive(basin_earlier_copies *copies, basin_message *message,
                                   basin_error *error) {
    basin_unit *unit = &message->unit;
    stage *newest = &copies->of_task[unit->task->index];
    if (message->kind == BASIN_MESSAGE_STAGE) {
        basin_result_free(newest->earlier);
        *newest = (stage){unit->count, .earlier = message->result};
        message->result = NULL;
    } else if (message->kind == BASIN_MESSAGE_GRANT) {
        if (newest->start != basin_stage_start(unit->task, unit->first))
            return BASIN_FAIL(error, "a unit has arrived without the results of earlier stages");
        unit->earlier = newest->earlier;
    }
    return BASIN_OK;
}
