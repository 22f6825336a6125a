#include "envelope/worker.h"

#define CELLS_PER_LOOK 1024

/* Cells that a tile may use before it must show edges for them: a base, and so many per element. */
#define BASE_ALLOWANCE 20000000
#define ALLOWANCE_PER_ELEMENT 20000

/* Sound work draws an edge for every few cells. Far more means that the subdivision has met a tie
 * that it cannot settle, and stopping is better than hanging. */
#define CELLS_PER_STRAND 1000

/* The same holds when this share of the allowance goes to cells that are stuck. */
#define ALLOWANCE_PER_STUCK_CELL 64

bool avd_worker_start(avd_worker *worker, const avd_problem *problem, const avd_ruler *ruler,
                      const avd_elements *elements) {
    worker->problem = problem;
    worker->elements = elements->list.items;
    worker->has_interiors = elements->kinds & (1U << AVD_ELEMENT_INTERIOR);
    worker->has_points_only = elements->kinds == 1U << AVD_ELEMENT_POINT;
    worker->ruler = *ruler;
    if (avd_has_lists(problem)) {
        worker->chosen = avd_allocate(problem->order, sizeof *worker->chosen);
    }
    return avd_worker_check(worker, worker->chosen || !avd_has_lists(problem));
}

avd_worker *avd_workers_create(const avd_problem *problem, const avd_ruler *ruler,
                               const avd_elements *elements, atomic_size_t *points_drawn) {
    avd_worker *workers = calloc(problem->threads, sizeof *workers);
    for (size_t i = 0; workers && i < problem->threads; i++) {
        workers[i].number = i;
        workers[i].points_drawn = points_drawn;
        if (!avd_worker_start(&workers[i], problem, ruler, elements)) {
            avd_workers_free(workers, problem->threads);
            return NULL;
        }
    }
    return workers;
}

size_t avd_cell_allowance(size_t element_count) {
    return BASE_ALLOWANCE + ALLOWANCE_PER_ELEMENT * element_count;
}

static bool is_hopeless(const avd_worker *worker) {
    return worker->cells > worker->cell_allowance + CELLS_PER_STRAND * worker->strands.list.count ||
           worker->stuck_cells > worker->cell_allowance / ALLOWANCE_PER_STUCK_CELL;
}

/* The sites of a label weigh a quarter of a point each. */
static size_t label_points(const avd_worker *worker) {
    return worker->labels ? worker->labels->sites.count / 4 : 0;
}

bool avd_worker_report(avd_worker *worker) {
    const size_t points = worker->strands.points.count - worker->strands.list.count;
    const size_t added = points - worker->points_reported;
    const size_t total = atomic_fetch_add(worker->points_drawn, added) + added;
    worker->points_reported = points;
    if (total + label_points(worker) > worker->problem->max_points || points > INT32_MAX / 2) {
        worker->status = AVD_ERROR_LIMIT;
    }
    return worker->status == AVD_OK;
}

avd_status avd_worker_end_task(avd_worker *worker) {
    *worker->points_drawn += label_points(worker);
    worker->labels = NULL;
    worker->strands.list.count = worker->strands.points.count = worker->points_reported = 0;
    return avd_monitor_continue(worker->problem->monitor, worker->number, worker->progress)
               ? worker->status
               : AVD_ERROR_CANCELLED;
}

bool avd_worker_step(avd_worker *worker) {
    if (++worker->cells % CELLS_PER_LOOK == 0 && avd_worker_report(worker)) {
        if (!avd_monitor_continue(worker->problem->monitor, worker->number, worker->progress)) {
            worker->status = AVD_ERROR_CANCELLED;
        } else if (is_hopeless(worker)) {
            worker->status = AVD_ERROR_INTERNAL;
        }
    }
    return worker->status == AVD_OK;
}

void avd_worker_free(avd_worker *worker) {
    avd_arena_free(&worker->arena);
    avd_arena_free(&worker->run_store);
    avd_array_free(&worker->probes);
    avd_array_free(&worker->stretches);
    avd_array_free(&worker->bends);
    avd_strands_free(&worker->strands);
    free(worker->chosen);
}

void avd_workers_free(avd_worker *workers, size_t count) {
    for (size_t i = 0; workers && i < count; i++) {
        avd_worker_free(&workers[i]);
    }
    free(workers);
}

avd_status avd_workers_explain(avd_status status, const avd_problem *problem, avd_error *error) {
    if (status == AVD_ERROR_INTERNAL) {
        return avd_fail(error, AVD_ERROR_LIMIT,
                        "some sites cost so nearly the same over an area that their border cannot "
                        "be traced; remove near duplicates or use a smaller study area");
    }
    return status == AVD_ERROR_LIMIT ? avd_fail_points(error, problem->max_points)
                                     : avd_explain(status, error);
}
