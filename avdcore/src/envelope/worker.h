/* The state of one thread of the envelope engine, and the cells that it works on.
 *
 * The frame is cut in two again and again, along straight lines and along bisectors, until each
 * cell has one label. Each side of a cut keeps a list of runs, on which finished cells write their
 * label. When both sides are done, the stretches on which they disagree become edges. Labels
 * therefore always form closed borders, and only accuracy depends on arithmetic. */
#ifndef AVD_ENVELOPE_WORKER_H
#define AVD_ENVELOPE_WORKER_H

#include "envelope/arena.h"
#include "envelope/labels.h"
#include "envelope/strands.h"
#include "metric/elements.h"
#include "metric/rank.h"

/* On Windows, GCC spills vectors of 32 bytes to a stack that it has aligned to only 16. */
#if defined(__x86_64__) && !defined(__clang__) && !defined(_WIN32)
#define AVD_HAS_AVX2_CODE
#endif

/* The stretch of one side of a cut from `at` to the next run, or to the end of the cut. */
typedef struct avd_run avd_run;
struct avd_run {
    avd_point at;
    avd_run *next;
    uint32_t label;
};

/* A part of a line or curve that stays within 35 degrees of its chord. */
typedef struct avd_arc {
    const avd_curve *curve;  /* NULL if straight */
    double sense;            /* 1 with the curve's direction, -1 against it */
    avd_point leave, arrive; /* unit tangents at the ends of a curved arc */
} avd_arc;

static inline avd_arc avd_arc_reversed(const avd_arc *arc) {
    return (avd_arc){arc->curve, -arc->sense, avd_scale(arc->arrive, -1),
                     avd_scale(arc->leave, -1)};
}

/* A corner of a cell, and the side that runs counter-clockwise from it. */
typedef struct avd_corner {
    avd_point at;
    avd_arc side;
    avd_run *run;
} avd_corner;

typedef struct avd_cell {
    avd_corner *corners;
    size_t count;
    bool is_polygon; /* no side is curved */
} avd_cell;

/* A curve's function at a place on the border of a cell. */
typedef struct avd_probe {
    avd_point at;
    avd_sample sample;
    avd_point tangent; /* of a curved side, unless this is a corner */
    int sign;          /* 0 within the noise */
    uint32_t side;
    bool is_corner;
} avd_probe;

typedef struct avd_worker {
    const avd_problem *problem;
    const avd_element *elements;
    bool has_interiors, has_points_only;
    avd_ruler ruler;
    size_t number;
    avd_status status; /* once it is a failure, all work unwinds */

    avd_arena arena;
    avd_arena run_store;
    avd_run *spare_runs;
    AVD_ARRAY(avd_probe) probes;
    AVD_ARRAY(avd_run) stretches;
    avd_point_array bends;

    avd_id *chosen; /* the sites of the label being built; NULL at order 1 */
    avd_labels *labels;
    avd_strands strands;

    size_t cells, cell_allowance;
    size_t stuck_cells;          /* in which many cuts have not yet answered one question */
    atomic_size_t *points_drawn; /* by all workers */
    size_t points_reported;
    double progress;
    char padding[64]; /* so that threads share no cache line */
} avd_worker;

/* Whether a label is a list of sites. */
static inline bool avd_has_lists(const avd_problem *problem) {
    return problem->order > 1 && !problem->farthest;
}

/* Sets up a zeroed worker, which must be freed whatever the outcome. */
bool avd_worker_start(avd_worker *worker, const avd_problem *problem, const avd_ruler *ruler,
                      const avd_elements *elements);

static inline void *avd_worker_take(avd_worker *worker, size_t count, size_t item_size) {
    void *taken = avd_arena_take(&worker->arena, count, item_size);
    if (!taken) {
        worker->status = AVD_ERROR_MEMORY;
    }
    return taken;
}

/* Notes a failed allocation. */
static inline bool avd_worker_check(avd_worker *worker, bool allocated) {
    if (!allocated) {
        worker->status = AVD_ERROR_MEMORY;
    }
    return allocated;
}

/* Counts a cell, and now and then looks at the limits and the monitor. False to stop. */
bool avd_worker_step(avd_worker *worker);

/* Adds the points drawn so far to the job's count. False past the limit. */
bool avd_worker_report(avd_worker *worker);

/* Adds a task's labels to the job's count, lets go of them and its strands, and asks the monitor.
 */
avd_status avd_worker_end_task(avd_worker *worker);

void avd_worker_free(avd_worker *worker);

/* One for each of the problem's threads. NULL without memory. */
avd_worker *avd_workers_create(const avd_problem *problem, const avd_ruler *ruler,
                               const avd_elements *elements, atomic_size_t *points_drawn);
void avd_workers_free(avd_worker *workers, size_t count);

/* For a contest that starts with so many elements. */
size_t avd_cell_allowance(size_t element_count);

/* Gives the message to the status of workers. Returns the status for the caller. */
avd_status avd_workers_explain(avd_status status, const avd_problem *problem, avd_error *error);

#endif
