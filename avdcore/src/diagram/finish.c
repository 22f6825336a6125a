/* From a sketch to stored regions: mend, clip, then write the rings out. The edges are freed
 * before the rings take their room, which keeps the peak of memory low. */
#include "diagram/diagram.h"

#include "base/ids.h"
#include "base/sort.h"
#include "diagram/draft.h"
#include "sites/sites.h"

#define LABELS_PER_TASK 8192
/* Regions lie in the order of their sites and points in any, so the memory of both is asked for
 * some labels ahead. */
#define LABELS_AHEAD 8
#define MOST_PREFETCHED 12

typedef struct writing {
    const avd_draft *draft;
    avd_diagram *diagram;
    uint32_t *region_of; /* each label of the draft, plus one; 0 if it has no region */
    size_t *room;        /* for each task: first how much of the pool it needs, then where */
} writing;

typedef struct label_lists {
    const avd_id *sites;
    size_t width;
} label_lists;

static inline bool list_precedes(const uint32_t *a, const uint32_t *b, const void *context) {
    const label_lists *lists = context;
    return avd_compare_lists(lists->sites + *a * lists->width, lists->sites + *b * lists->width,
                             lists->width) < 0;
}

AVD_DEFINE_SORT(sort_group, uint32_t, list_precedes)

/* Deals the labels into groups by their first sites, which leaves little to compare. */
static bool sort_labels(uint32_t *labels, size_t count, const label_lists *lists) {
    uint64_t end = 1;
    for (size_t i = 0; i < count; i++) {
        const uint64_t first = lists->sites[labels[i] * lists->width];
        end = first < end ? end : first + 1;
    }
    int shift = 0;
    while (end >> shift > count) {
        shift++;
    }
    const size_t group_count = (size_t)(end >> shift) + 1;
    avd_id_lists groups;
    bool ok = avd_id_lists_create(&groups, group_count);
    for (size_t i = 0; ok && i < count; i++) {
        avd_id_lists_count(&groups, (uint64_t)lists->sites[labels[i] * lists->width] >> shift);
    }
    ok = ok && avd_id_lists_open(&groups, group_count);
    for (size_t i = 0; ok && i < count; i++) {
        avd_id_lists_add(&groups, (uint64_t)lists->sites[labels[i] * lists->width] >> shift,
                         labels[i]);
    }
    for (size_t i = 0; ok && i < group_count; i++) {
        ok = sort_group(groups.ids + groups.start[i], avd_id_lists_get(&groups, i).count, lists);
    }
    if (ok) {
        memcpy(labels, groups.ids, count * sizeof *labels);
    }
    avd_id_lists_free(&groups);
    return ok;
}

/* Numbers the labels that have rings, in the order of their lists of sites. */
static bool number_regions(writing *w, const avd_sketch *sketch) {
    const avd_draft *draft = w->draft;
    avd_diagram *diagram = w->diagram;
    const label_lists lists = {sketch->label_sites.items, diagram->width};
    const bool listed = sketch->label_sites.count != 0;
    uint32_t *order = avd_allocate(draft->label_count, sizeof *order);
    size_t count = 0;
    for (uint32_t label = 0; order && label < draft->sketch_label_count; label++) {
        if (w->region_of[draft->label_of[label]]) {
            order[count++] = label;
        }
    }
    const bool ok = order && (!listed || sort_labels(order, count, &lists)) &&
                    avd_array_reserve(&diagram->shapes, count) &&
                    avd_array_reserve(&diagram->region_sites, count * lists.width);
    for (uint32_t region = 0; ok && region < count; region++) {
        const uint32_t label = order[region];
        w->region_of[draft->label_of[label]] = region + 1;
        for (size_t i = 0; i < lists.width; i++) {
            diagram->region_sites.items[diagram->region_sites.count++] =
                listed ? lists.sites[label * lists.width + i] : label;
        }
    }
    diagram->shapes.count = diagram->built_count = ok ? count : 0;
    free(order);
    return ok;
}

static size_t task_end(const writing *w, size_t task) {
    const size_t end = (task + 1) * LABELS_PER_TASK;
    return end < w->draft->label_count ? end : w->draft->label_count;
}

static avd_status measure_task(void *context, size_t task, size_t worker) {
    (void)worker;
    const writing *w = context;
    size_t room = 0;
    for (size_t label = task ? task * LABELS_PER_TASK : 1; label < task_end(w, task); label++) {
        avd_multipolygon shape;
        room += avd_multipolygon_measure(&shape, w->draft->outlines[label]);
        w->region_of[label] = shape.ring_count != 0;
    }
    w->room[task] = room;
    return AVD_OK;
}

static avd_status write_task(void *context, size_t task, size_t worker) {
    (void)worker;
    const writing *w = context;
    avd_point *next = w->diagram->pool + w->room[task];
    for (size_t label = task * LABELS_PER_TASK; label < task_end(w, task); label++) {
        const size_t ahead = label + LABELS_AHEAD;
        if (ahead < task_end(w, task) && w->region_of[ahead]) {
            const uint32_t *outline = w->draft->outlines[ahead];
            __builtin_prefetch(&w->diagram->shapes.items[w->region_of[ahead] - 1], 1);
            for (uint32_t i = 0; i < outline[1] && i < MOST_PREFETCHED; i++) {
                __builtin_prefetch(&w->draft->points.items[outline[2 + i]]);
            }
        }
        if (w->region_of[label]) {
            avd_multipolygon shape = {.points = next};
            next += avd_multipolygon_measure(&shape, w->draft->outlines[label]);
            avd_multipolygon_write(&shape, w->draft->outlines[label], w->draft->points.items);
            w->diagram->shapes.items[w->region_of[label] - 1] = shape;
        }
    }
    return AVD_OK;
}

static bool write_regions(const avd_draft *draft, const avd_sketch *sketch, avd_diagram *diagram) {
    const size_t tasks = draft->label_count / LABELS_PER_TASK + 1,
                 threads = draft->problem->threads;
    writing w = {draft, diagram, avd_allocate_zeroed(draft->label_count, sizeof *w.region_of),
                 calloc(tasks, sizeof *w.room)};
    bool ok = w.region_of && w.room;
    if (ok) {
        avd_parallel_for(threads, tasks, measure_task, &w);
        size_t total = 0;
        for (size_t task = 0; task < tasks; task++) {
            const size_t needed = w.room[task];
            w.room[task] = total;
            total += needed;
        }
        diagram->pool = avd_allocate(total, sizeof *diagram->pool);
        ok = diagram->pool && number_regions(&w, sketch);
    }
    if (ok) {
        avd_parallel_for(threads, tasks, write_task, &w);
    }
    free(w.region_of);
    free(w.room);
    return ok;
}

static size_t count_labels(const avd_diagram *diagram, const avd_sketch *sketch) {
    if (sketch->label_sites.count || !diagram->problem.sites) {
        return sketch->label_sites.count / diagram->width;
    }
    return diagram->problem.sites->count;
}

avd_status avd_diagram_finish(avd_diagram *diagram, avd_sketch *sketch, const avd_area *area,
                              avd_error *error) {
    avd_draft draft;
    avd_status status =
        avd_draft_create(&draft, &diagram->problem, sketch, count_labels(diagram, sketch), error);
    if (status == AVD_OK && sketch->outlines.lack_edges) {
        status = avd_draft_trace(&draft, error);
        status = status == AVD_OK && draft.invalid_count ? AVD_NEEDS_EDGES : status;
    }
    status = status == AVD_OK ? avd_draft_mend(&draft, error) : status;
    status = status == AVD_OK && area ? avd_draft_clip(&draft, area, error) : status;
    avd_array_free(&draft.edges);
    if (status == AVD_OK && !write_regions(&draft, sketch, diagram)) {
        status = avd_fail_memory(error);
    }
    avd_draft_free(&draft);
    avd_sketch_free(sketch);
    return status;
}

avd_status avd_diagram_derive(const avd_diagram *source, const avd_problem *problem, size_t width,
                              avd_sketch *sketch, const avd_area *area, avd_diagram **derived,
                              avd_error *error) {
    avd_status status = avd_diagram_create(problem, width, derived, error);
    if (status != AVD_OK) {
        return status;
    }
    (*derived)->engine = source->engine;
    (*derived)->problem.sites = NULL;
    (*derived)->problem.members = NULL;
    status = avd_diagram_finish(*derived, sketch, area, error);
    if (status != AVD_OK) {
        avd_diagram_free(*derived);
        *derived = NULL;
    }
    return status;
}
