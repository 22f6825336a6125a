/* Draws the regions around barriers: the envelope engine's contest in each triangle of the frame,
 * with the triangle's views as its elements.
 *
 * Each triangle paints its three sides, and where the two sides of an edge disagree, that becomes a
 * border, as on any cut. Threads take batches of triangles, which are joined in a fixed order. */
#include "envelope/cell.h"
#include "envelope/contest.h"
#include "travel/barriers/field.h"

#define HALVES_PER_BATCH 8192

/* A place on a half from which it has another label. */
typedef struct relabelling {
    avd_point at;
    avd_id half;
    uint32_t label;
} relabelling;

typedef struct batch {
    avd_strands strands;
    avd_labels labels;
    uint32_t *numbers;              /* of those labels in the whole job; NULL at order 1 */
    AVD_ARRAY(relabelling) changes; /* those of one half follow each other */
} batch;

typedef struct painted_half {
    uint32_t label;      /* at its tail */
    avd_id first_change; /* in the batch of its triangle, or AVD_NONE */
} painted_half;

typedef struct drawing {
    const avd_problem *problem;
    avd_terrain terrain;
    avd_view_field field;
    avd_box frame; /* local, and wider by what rounding may have moved it */
    avd_worker *workers;
    batch *batches;
    size_t batch_count;
    painted_half *halves;
    avd_labels labels;
    atomic_size_t points_drawn;
} drawing;

static bool is_in_frame(const drawing *d, avd_id half) {
    const avd_cdt *cdt = &d->terrain.cdt;
    return avd_box_holds(d->frame, avd_tail(cdt, half)) &&
           avd_box_holds(d->frame, avd_head(cdt, half)) &&
           avd_box_holds(d->frame, avd_apex(cdt, half));
}

/* Makes the views the worker's elements, and lists them all. */
static bool list_views(const drawing *d, avd_worker *worker, avd_id_list views,
                       avd_shortlist *shortlist) {
    avd_view_gate *gates = avd_worker_take(worker, views.count, sizeof *gates);
    avd_element *elements = avd_worker_take(worker, views.count, sizeof *elements);
    avd_candidate *list = avd_worker_take(worker, views.count, sizeof *list);
    if (!gates || !elements || !list) {
        return false;
    }
    *shortlist = (avd_shortlist){.list = list, .count = views.count};
    size_t sites = 0;
    for (uint32_t i = 0; i < views.count; i++) {
        elements[i] = avd_view_element(&d->terrain, d->field.roots.items,
                                       &d->field.views.items[views.ids[i]], &gates[i]);
        const bool covers = elements[i].kind == AVD_ELEMENT_INTERIOR;
        list[i] = (avd_candidate){.element = i, .site = elements[i].site};
        list[i].flags = covers ? AVD_IS_INTERIOR | AVD_IS_PIECE | AVD_IN_REACH : 0;
        if (i == 0 || list[i].site != list[i - 1].site) {
            sites++;
            shortlist->label ^= d->problem->farthest ? list[i].site : 0;
        }
    }
    shortlist->need = d->problem->farthest ? sites - 1 : d->problem->order;
    worker->elements = elements;
    return true;
}

/* Notes what has been painted on a half, and gives its runs back. */
static void keep_runs(drawing *d, avd_worker *worker, batch *p, avd_id half, avd_run *run) {
    const size_t first = p->changes.count;
    avd_run *last = run;
    for (; last->next; last = last->next) {
        const relabelling change = {last->next->at, half, last->next->label};
        avd_worker_check(worker,
                         change.label == last->label || avd_array_push(&p->changes, change));
    }
    d->halves[half] =
        (painted_half){run->label, p->changes.count > first ? (avd_id)first : AVD_NONE};
    last->next = worker->spare_runs;
    worker->spare_runs = run;
}

static void hold_contest(drawing *d, avd_worker *worker, batch *p, const avd_id sides[3],
                         avd_id_list views) {
    avd_corner corners[3];
    for (int i = 0; i < 3; i++) {
        const avd_point at = avd_tail(&d->terrain.cdt, sides[i]);
        corners[i] = (avd_corner){.at = at, .run = avd_run_add(worker, NULL, at, AVD_NONE)};
    }
    avd_shortlist shortlist;
    worker->arena.top = (avd_arena_mark){0, NULL, 0};
    worker->cells = worker->stuck_cells = 0;
    worker->cell_allowance = avd_cell_allowance(views.count);
    if (worker->status == AVD_OK && list_views(d, worker, views, &shortlist)) {
        avd_contest(worker, &(avd_cell){corners, 3, true}, shortlist);
        for (int i = 0; i < 3; i++) {
            keep_runs(d, worker, p, sides[i], corners[i].run);
        }
    }
}

/* Most triangles are seen by one site alone, which then owns them. */
static void draw_triangle(drawing *d, avd_worker *worker, batch *p, avd_id half,
                          avd_id_list views) {
    const avd_problem *problem = d->problem;
    const avd_id sides[3] = {half, avd_next(&d->terrain.cdt, half),
                             avd_previous(&d->terrain.cdt, half)};
    const avd_id site = avd_site_of_view(&d->field, views.ids[0]);
    if (site != avd_site_of_view(&d->field, views.ids[views.count - 1]) || problem->order > 1 ||
        problem->max_distance > 0 || problem->band_count) {
        hold_contest(d, worker, p, sides, views);
        return;
    }
    for (int i = 0; i < 3; i++) {
        d->halves[sides[i]].label = site;
    }
}

static avd_status draw_batch(void *context, size_t index, size_t number) {
    drawing *d = context;
    avd_worker *worker = &d->workers[number];
    batch *p = &d->batches[index];
    worker->labels = &p->labels;
    worker->progress = (double)index / (double)d->batch_count;
    worker->strands.own = p->strands.own = avd_box_empty();
    const size_t first = index * HALVES_PER_BATCH, count = d->terrain.cdt.halves.count;
    for (size_t half = first; half < first + HALVES_PER_BATCH && half < count; half++) {
        const avd_id_list views = avd_id_lists_get(&d->field.by_triangle, half);
        if (views.count && worker->status == AVD_OK &&
            avd_next(&d->terrain.cdt, (avd_id)half) != AVD_NONE && is_in_frame(d, (avd_id)half)) {
            draw_triangle(d, worker, p, (avd_id)half, views);
        }
    }
    if (avd_worker_report(worker)) {
        avd_worker_check(worker,
                         avd_strands_chain(&worker->strands, worker->ruler.grain, &p->strands));
    }
    return avd_worker_end_task(worker);
}

static const batch *batch_of(const drawing *d, avd_id half) {
    return &d->batches[avd_triangle_of(&d->terrain.cdt, half) / HALVES_PER_BATCH];
}

static uint32_t job_label(const drawing *d, avd_id half, uint32_t label) {
    return d->labels.sites.count && label != AVD_NONE ? batch_of(d, half)->numbers[label] : label;
}

static avd_run *runs_of(const drawing *d, avd_worker *worker, avd_id half) {
    const batch *p = batch_of(d, half);
    const painted_half painted = d->halves[half];
    avd_run *first = avd_run_add(worker, NULL, avd_tail(&d->terrain.cdt, half),
                                 job_label(d, half, painted.label));
    avd_run *last = first;
    for (size_t i = painted.first_change;
         last && i < p->changes.count && p->changes.items[i].half == half; i++) {
        const relabelling *change = &p->changes.items[i];
        last = avd_run_add(worker, last, change->at, job_label(d, half, change->label));
    }
    return first;
}

/* Draws the borders that run along edges, the coast among them, into the first worker's strands. */
static avd_status draw_seams(drawing *d) {
    avd_worker *worker = &d->workers[0];
    worker->strands.own = avd_box_empty();
    for (size_t i = 0; d->problem->order > 1 && i < d->batch_count; i++) {
        batch *p = &d->batches[i];
        p->numbers = avd_labels_merge(&d->labels, &p->labels, d->problem->order, &p->strands);
        avd_worker_check(worker, p->numbers != NULL);
    }
    for (avd_id half = 0; worker->status == AVD_OK && half < d->terrain.cdt.halves.count;
         half += 2) {
        const painted_half *sides = &d->halves[half];
        if (sides[0].first_change != AVD_NONE || sides[1].first_change != AVD_NONE ||
            job_label(d, half, sides[0].label) != job_label(d, half + 1, sides[1].label)) {
            avd_run *left = runs_of(d, worker, half), *right = runs_of(d, worker, half + 1);
            if (left && right) {
                avd_runs_join(worker, NULL, left, right);
            }
        }
    }
    return worker->status;
}

static bool assemble(drawing *d, avd_sketch *sketch) {
    const avd_strands **sets = avd_allocate(d->batch_count + 1, sizeof(const avd_strands *));
    for (size_t i = 0; sets && i <= d->batch_count; i++) {
        sets[i] = i < d->batch_count ? &d->batches[i].strands : &d->workers[0].strands;
    }
    const bool ok = sets && avd_strands_sketch(sets, d->batch_count + 1, d->terrain.ruler.grain,
                                               d->terrain.ruler.origin, d->problem->frame,
                                               d->problem->threads, sketch);
    free((void *)sets);
    avd_labels_hand_over(&d->labels, sketch);
    return ok;
}

static avd_status draw(drawing *d, avd_sketch *sketch) {
    const avd_problem *problem = d->problem;
    const avd_ruler *ruler = &d->terrain.ruler;
    const size_t halves = d->terrain.cdt.halves.count;
    d->frame = avd_box_grown(avd_box_from(problem->frame, ruler->origin), ruler->grain);
    d->batch_count = halves / HALVES_PER_BATCH + 1;
    d->batches = calloc(d->batch_count, sizeof *d->batches);
    d->halves = avd_allocate(halves, sizeof *d->halves);
    const avd_elements none_yet = {.kinds =
                                       d->terrain.has_polygons ? 1U << AVD_ELEMENT_INTERIOR : 0};
    d->workers = avd_workers_create(problem, ruler, &none_yet, &d->points_drawn);
    if (!d->batches || !d->halves || !d->workers) {
        return AVD_ERROR_MEMORY;
    }
    memset(d->halves, 0xff, halves * sizeof *d->halves);
    avd_status status = avd_parallel_for(problem->threads, d->batch_count, draw_batch, d);
    avd_field_free(&d->field);
    status = status == AVD_OK ? draw_seams(d) : status;
    return status != AVD_OK || assemble(d, sketch) ? status : AVD_ERROR_MEMORY;
}

static void free_drawing(drawing *d) {
    for (size_t i = 0; d->batches && i < d->batch_count; i++) {
        avd_strands_free(&d->batches[i].strands);
        avd_labels_free(&d->batches[i].labels);
        avd_array_free(&d->batches[i].changes);
        free(d->batches[i].numbers);
    }
    avd_workers_free(d->workers, d->problem->threads);
    free(d->batches);
    free(d->halves);
    avd_labels_free(&d->labels);
    avd_field_free(&d->field);
    avd_terrain_free(&d->terrain);
}

/* The three steps show as equal parts of the stage at hand. */
avd_status avd_barriers_sketch(const avd_problem *problem, avd_sketch *sketch, avd_error *error) {
    avd_monitor *monitor = problem->monitor;
    const double from = monitor ? monitor->from : 0, third = monitor ? (monitor->to - from) / 3 : 0;
    const avd_field_plan plan = {.depth = problem->farthest ? AVD_DEAREST : problem->order,
                                 .site = AVD_NONE,
                                 .reach =
                                     problem->max_distance > 0 ? problem->max_distance : INFINITY,
                                 .threads = problem->threads,
                                 .max_points = problem->max_points,
                                 .monitor = monitor};
    drawing d = {.problem = problem};
    avd_monitor_stage(monitor, from, from + third);
    avd_status status = avd_terrain_build(&d.terrain, problem, error);
    avd_monitor_stage(monitor, from + third, from + 2 * third);
    status = status == AVD_OK ? avd_field_build(&d.field, &d.terrain, &plan, error) : status;
    avd_monitor_stage(monitor, from + 2 * third, from + 3 * third);
    status = status == AVD_OK ? avd_workers_explain(draw(&d, sketch), problem, error) : status;
    free_drawing(&d);
    return status;
}
