/* Shares the frame out among threads and puts their results together.
 *
 * The frame is halved into tiles by a rule that depends on the input alone. Each tile is finished
 * apart and hands back its edges and the labels along its border. These are joined in a fixed
 * order, so the result does not depend on the threads. */
#include "envelope/envelope.h"

#include "base/error.h"
#include "envelope/cell.h"
#include "envelope/descent.h"
#include "envelope/unproject.h"
#include "metric/elements.h"

#include <string.h>

/* A tile is halved while it has more than this share of the elements, and more than a few. */
#define TILE_SHARE 48
#define SMALLEST_TILE 200
#define LARGEST_TILE 2000

typedef struct tile {
    avd_descent step;
    avd_id *chosen;
    bool is_surveyed; /* it then owns its list and `chosen`, until it is finished */
    bool is_halved;
    avd_halving halving;
    size_t first_half;

    avd_strands strands;
    avd_labels labels;
    AVD_ARRAY(avd_run) border; /* counter-clockwise from the lower left corner */
    size_t side_end[4];
} tile;

typedef struct job {
    const avd_problem *problem;
    avd_ruler ruler;
    avd_elements elements;
    avd_worker *workers;
    AVD_ARRAY(tile) tiles; /* breadth first */
    size_t first_new;      /* the tiles from here on are not yet surveyed */
    size_t tile_size;
    AVD_ARRAY(size_t) leaves;
    avd_labels labels;
    atomic_size_t points_drawn;
} job;

static avd_box local_frame(const job *j) {
    return avd_box_from(j->problem->frame, j->ruler.origin);
}

static bool add_first_tile(job *j) {
    tile first = {.step = {.box = local_frame(j), .earlier = {SIZE_MAX, SIZE_MAX}}};
    if (!avd_array_reserve(&j->tiles, 1) ||
        !avd_shortlist_start(&first.step.shortlist, j->problem, &j->elements)) {
        return false;
    }
    j->tiles.items[j->tiles.count++] = first;
    return true;
}

static void resume(avd_worker *worker, const tile *t) {
    if (t->step.shortlist.chosen) {
        memcpy(worker->chosen, t->chosen, t->step.shortlist.chosen * sizeof *t->chosen);
    }
    worker->arena.top = (avd_arena_mark){0, NULL, 0};
}

/* A new tile borrows its parent's list and chosen sites, and leaves with its own. */
static avd_status survey_tile(void *context, size_t index, size_t number) {
    job *j = context;
    avd_worker *worker = &j->workers[number];
    tile *t = &j->tiles.items[j->first_new + index];
    avd_shortlist *shortlist = &t->step.shortlist;
    avd_candidate *owned = j->first_new == 0 ? shortlist->list : NULL;
    resume(worker, t);
    if (owned || avd_shortlist_detach(worker, shortlist)) {
        t->is_halved =
            avd_descent_survey(worker, &t->step, &t->halving) && shortlist->count > j->tile_size;
    }
    shortlist->list = avd_duplicate(shortlist->list, shortlist->count, sizeof *shortlist->list);
    t->chosen = avd_duplicate(worker->chosen, shortlist->chosen, sizeof *t->chosen);
    t->is_surveyed = true;
    free(owned);
    avd_worker_check(worker, shortlist->list && t->chosen);
    return avd_monitor_continue(j->problem->monitor, number, 0) ? worker->status
                                                                : AVD_ERROR_CANCELLED;
}

static void free_shortlist(tile *t) {
    if (t->is_surveyed) {
        free(t->step.shortlist.list);
        free(t->chosen);
        t->is_surveyed = false;
    }
}

static bool add_halves(job *j, size_t index) {
    if (!j->tiles.items[index].is_halved) {
        return avd_array_push(&j->leaves, index);
    }
    if (!avd_array_reserve(&j->tiles, j->tiles.count + 2)) {
        return false;
    }
    tile *whole = &j->tiles.items[index];
    whole->first_half = j->tiles.count;
    for (int side = 0; side < 2; side++) {
        j->tiles.items[j->tiles.count++] = (tile){
            .step = avd_descent_half(&whole->step, whole->halving, side), .chosen = whole->chosen};
    }
    return true;
}

static avd_status lay_tiles(job *j) {
    j->tile_size = j->elements.list.count / TILE_SHARE + SMALLEST_TILE;
    j->tile_size = j->tile_size < LARGEST_TILE ? j->tile_size : LARGEST_TILE;
    avd_status status = add_first_tile(j) ? AVD_OK : AVD_ERROR_MEMORY;
    for (size_t parents = 0; status == AVD_OK && j->first_new < j->tiles.count;) {
        const size_t end = j->tiles.count;
        status = avd_parallel_for(j->problem->threads, end - j->first_new, survey_tile, j);
        for (; parents < j->first_new; parents++) {
            if (j->tiles.items[parents].is_halved) {
                free_shortlist(&j->tiles.items[parents]);
            }
        }
        for (; status == AVD_OK && j->first_new < end; j->first_new++) {
            status = add_halves(j, j->first_new) ? AVD_OK : AVD_ERROR_MEMORY;
        }
    }
    return status;
}

static bool keep_border(tile *t, avd_run *const sides[4]) {
    for (int side = 0; side < 4; side++) {
        for (const avd_run *run = sides[side], *last = NULL; run; last = run, run = run->next) {
            if ((!last || run->label != last->label) && !avd_array_push(&t->border, *run)) {
                return false;
            }
        }
        t->side_end[side] = t->border.count;
    }
    return true;
}

static avd_status finish_tile(void *context, size_t index, size_t number) {
    job *j = context;
    avd_worker *worker = &j->workers[number];
    tile *t = &j->tiles.items[j->leaves.items[index]];
    resume(worker, t);
    worker->run_store.top = (avd_arena_mark){0, NULL, 0};
    worker->spare_runs = NULL;
    worker->labels = &t->labels;
    worker->strands.own = t->strands.own = t->step.box;
    worker->cells = worker->stuck_cells = 0;
    worker->cell_allowance = avd_cell_allowance(t->step.shortlist.count);
    worker->progress = (double)index / (double)j->leaves.count;
    avd_corner corners[4];
    avd_cell cell;
    if (avd_cell_of_box(worker, t->step.box, corners, &cell)) {
        avd_run *const sides[4] = {corners[0].run, corners[1].run, corners[2].run, corners[3].run};
        avd_descend(worker, &cell, t->step);
        if (avd_worker_report(worker)) {
            avd_worker_check(worker,
                             keep_border(t, sides) &&
                                 avd_strands_chain(&worker->strands, j->ruler.grain, &t->strands));
        }
    }
    free_shortlist(t);
    return avd_worker_end_task(worker);
}

/* Gives the labels of a tile their numbers in the whole job. */
static bool renumber(job *j, tile *t) {
    uint32_t *numbers = avd_labels_merge(&j->labels, &t->labels, j->problem->order, &t->strands);
    const bool ok = numbers != NULL;
    for (size_t i = 0; ok && i < t->border.count; i++) {
        t->border.items[i].label = numbers[t->border.items[i].label];
    }
    free(numbers);
    return ok;
}

static void paint_border(avd_worker *worker, const avd_cell *cell, const tile *t) {
    for (size_t side = 0; side < 4; side++) {
        const size_t first = side ? t->side_end[side - 1] : 0;
        size_t corner = 0;
        while (!avd_same(cell->corners[corner].at, t->border.items[first].at)) {
            corner++;
        }
        avd_run *run = cell->corners[corner].run;
        run->label = t->border.items[first].label;
        for (size_t i = first + 1; run && i < t->side_end[side]; i++) {
            run = avd_run_add(worker, run, t->border.items[i].at, t->border.items[i].label);
        }
    }
}

static void join_tiles(job *j, avd_worker *worker, const avd_cell *cell, tile *t) {
    if (!t->is_halved) {
        if (avd_worker_check(worker, !avd_has_lists(j->problem) || renumber(j, t))) {
            paint_border(worker, cell, t);
        }
        return;
    }
    const avd_chord chord = avd_box_chord(cell, t->halving.along_x, t->halving.value);
    avd_cut cut;
    if (avd_cell_cut(worker, cell, &chord, &cut)) {
        join_tiles(j, worker, &cut.halves[0], &j->tiles.items[t->first_half]);
        join_tiles(j, worker, &cut.halves[1], &j->tiles.items[t->first_half + 1]);
        avd_cut_join(worker, &cut);
    }
}

/* Draws the edges between tiles and along the frame, into the first worker's strands. */
static avd_status draw_seams(job *j) {
    avd_worker *worker = &j->workers[0];
    worker->strands.own = avd_box_empty();
    avd_corner corners[4];
    avd_cell cell;
    if (avd_cell_of_box(worker, local_frame(j), corners, &cell)) {
        join_tiles(j, worker, &cell, &j->tiles.items[0]);
    }
    for (int side = 0; side < 4 && worker->status == AVD_OK; side++) {
        avd_run *outside = avd_run_add(worker, NULL, corners[(side + 1) % 4].at, AVD_NONE);
        if (outside) {
            avd_runs_join(worker, NULL, corners[side].run, outside);
        }
    }
    return worker->status;
}

static avd_status assemble(job *j, avd_sketch *sketch) {
    const size_t count = j->leaves.count;
    const avd_strands **sets = avd_allocate(count + 1, sizeof(const avd_strands *));
    if (!sets) {
        return AVD_ERROR_MEMORY;
    }
    for (size_t i = 0; i < count; i++) {
        sets[i] = &j->tiles.items[j->leaves.items[i]].strands;
    }
    sets[count] = &j->workers[0].strands;
    const bool ok = avd_strands_sketch(sets, count + 1, j->ruler.grain, j->ruler.origin,
                                       j->problem->frame, j->problem->threads, sketch);
    free((void *)sets);
    avd_labels_hand_over(&j->labels, sketch);
    return ok ? AVD_OK : AVD_ERROR_MEMORY;
}

static void free_job(job *j) {
    for (size_t i = 0; i < j->tiles.count; i++) {
        tile *t = &j->tiles.items[i];
        free_shortlist(t);
        avd_strands_free(&t->strands);
        avd_labels_free(&t->labels);
        avd_array_free(&t->border);
    }
    avd_workers_free(j->workers, j->problem->threads);
    avd_array_free(&j->tiles);
    avd_array_free(&j->leaves);
    avd_labels_free(&j->labels);
    avd_elements_free(&j->elements);
}

static avd_status solve(const avd_problem *problem, avd_sketch *sketch, avd_error *error) {
    job j = {.problem = problem};
    avd_ruler_init(&j.ruler, problem->metric, problem->power, problem->max_distance,
                   problem->tolerance, problem->frame);
    avd_status status = avd_elements_build(&j.elements, &j.ruler, problem->sites, problem->members,
                                           problem->member_count, &problem->frame, error);
    if (status == AVD_OK) {
        j.workers = avd_workers_create(problem, &j.ruler, &j.elements, &j.points_drawn);
        status = j.workers ? lay_tiles(&j) : AVD_ERROR_MEMORY;
        if (status == AVD_OK) {
            status = avd_parallel_for(problem->threads, j.leaves.count, finish_tile, &j);
        }
        status = status == AVD_OK ? draw_seams(&j) : status;
        status =
            avd_workers_explain(status == AVD_OK ? assemble(&j, sketch) : status, problem, error);
    }
    free_job(&j);
    return status;
}

avd_status avd_envelope_sketch(const avd_problem *problem, avd_sketch *sketch, avd_error *error) {
    avd_gnomonic map;
    if (!avd_gnomonic_takes(&map, problem)) {
        return solve(problem, sketch, error);
    }
    avd_problem on_map = *problem;
    on_map.metric = &map.base;
    on_map.frame = map.frame;
    on_map.tolerance = map.tolerance * (1 - AVD_SEGMENT_SHARE - AVD_UNPROJECTING_SHARE);
    avd_sketch flat = {0};
    avd_status status = solve(&on_map, &flat, error);
    if (status == AVD_OK) {
        status = avd_workers_explain(avd_unproject(&map, problem, &flat, sketch), problem, error);
        sketch->label_sites = flat.label_sites;
        flat.label_sites.items = NULL;
    }
    avd_sketch_free(&flat);
    return status;
}
