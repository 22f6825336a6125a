/* Redraws the part of a diagram that an edit changed: chooses a window, has an engine draw it,
 * and splices that in. If the drawings do not fit, the window grows, at last to the whole frame. */
#include "edit/editor.h"

#include "diagram/build.h"
#include "diagram/graph.h"
#include "diagram/measure.h"
#include "sites/sites.h"

#define SPLICE_ATTEMPTS 3
/* Two drawings of one edge lie within this many tolerances of each other. */
#define MARGIN 2
/* For fewer sites, starting threads takes longer than drawing. */
#define SITES_FOR_THREADS 1000

static avd_box grown(const avd_diagram *d, avd_box box, double margin) {
    const avd_box frame = d->problem.frame;
    return (avd_box){avd_max(box.xmin - margin, frame.xmin), avd_max(box.ymin - margin, frame.ymin),
                     avd_min(box.xmax + margin, frame.xmax),
                     avd_min(box.ymax + margin, frame.ymax)};
}

static bool shape_enters(const avd_shape *shape, avd_box box) {
    for (size_t i = 0; i < shape->ring_count; i++) {
        const avd_part ring = avd_shape_part(shape, i);
        if (avd_line_enters(ring.points, ring.count, box)) {
            return true;
        }
    }
    return avd_shape_holds(shape, (avd_point){box.xmin, box.ymin});
}

static bool find_entering(const avd_diagram *d, avd_box box, avd_indices *regions) {
    regions->count = 0;
    const bool ok = avd_find_regions(d, box, SIZE_MAX, regions);
    size_t kept = 0;
    for (size_t i = 0; i < regions->count; i++) {
        if (shape_enters(&d->shapes.items[regions->items[i]], box)) {
            regions->items[kept++] = regions->items[i];
        }
    }
    regions->count = kept;
    return ok;
}

/* Finds a window that holds the whole of every edge near the change, and the regions in it. An
 * edge of the rim may seem longer than it is, for want of the regions that end it. */
static bool choose_window(const avd_diagram *d, avd_patch *patch, avd_box *window) {
    const double margin = MARGIN * avd_coordinate_tolerance(&d->problem);
    const avd_box near = grown(d, patch->change, margin);
    avd_excerpt old = {0};
    const bool ok =
        find_entering(d, near, &patch->regions) && avd_excerpt_take(d, &patch->regions, near, &old);
    avd_graph *graph = ok ? avd_graph_of_shapes(old.shapes.items, old.shapes.count) : NULL;
    avd_excerpt_free(&old);
    if (!graph) {
        return false;
    }
    *window = near;
    for (size_t i = 0; i < graph->edges.count; i++) {
        const avd_edge edge = avd_graph_edge(graph, i);
        if (avd_line_enters(edge.points, edge.point_count, near)) {
            *window = avd_box_union(*window, avd_box_of(edge.points, edge.point_count));
        }
    }
    avd_graph_free(graph);
    *window = grown(d, *window, margin);
    return find_entering(d, *window, &patch->regions);
}

/* After an insertion, only the new site can join the owners in the window. */
static bool list_members(const avd_diagram *d, const avd_indices *regions, avd_box window,
                         avd_id site, avd_indices *members) {
    const bool *removed = d->editor->removed.items;
    bool ok = removed[site] || avd_array_push(members, site);
    for (size_t i = 0; ok && i < regions->count; i++) {
        const avd_id *owners = avd_region_sites(d, regions->items[i]);
        for (size_t j = 0; ok && j < d->width; j++) {
            ok = removed[owners[j]] || avd_array_push(members, owners[j]);
        }
    }
    ok = ok && avd_ids_sort_unique(members->items, &members->count) &&
         (!removed[site] || avd_add_rivals(d, window, members));
    /* An engine needs more sites than the order, even if one of them owns nothing. */
    const size_t needed = d->width > 1 ? d->width + 1 : 1;
    for (avd_id other = 0; ok && members->count < needed; other++) {
        ok = removed[other] || (avd_array_push(members, other) &&
                                avd_ids_sort_unique(members->items, &members->count));
    }
    return ok;
}

static avd_status draw_members(const avd_diagram *d, const avd_indices *regions, avd_id site,
                               avd_diagram *drawn, avd_error *error) {
    avd_problem *problem = &drawn->problem;
    avd_indices members = {0};
    avd_status status =
        list_members(d, regions, problem->frame, site, &members) ? AVD_OK : avd_fail_memory(error);
    problem->members = members.items;
    problem->member_count = members.count;
    problem->threads = members.count < SITES_FOR_THREADS ? 1 : problem->threads;
    drawn->engine = AVD_ENGINE_ENVELOPE;
    if (status == AVD_OK && d->engine == AVD_ENGINE_INCREMENTAL &&
        avd_incremental_applies(problem, NULL)) {
        drawn->engine = AVD_ENGINE_INCREMENTAL;
    }
    status = status == AVD_OK ? avd_diagram_draw(drawn, d->area, error) : status;
    problem->members = NULL;
    avd_array_free(&members);
    return status;
}

/* Free `drawn` whatever the outcome. */
static avd_status draw_window(const avd_diagram *d, const avd_indices *regions, avd_box window,
                              avd_id site, avd_diagram **drawn, avd_error *error) {
    avd_problem problem = d->problem;
    problem.frame = window;
    avd_status status = avd_diagram_create(&problem, d->width, drawn, error);
    if (status != AVD_OK || !d->editor->engine) {
        return status == AVD_OK ? draw_members(d, regions, site, *drawn, error) : status;
    }
    avd_sketch sketch = {0};
    status = avd_incremental_sketch_frame(d->editor->engine, &problem, &sketch, error);
    status = status == AVD_OK ? avd_diagram_finish(*drawn, &sketch, d->area, error) : status;
    avd_sketch_free(&sketch);
    return status;
}

/* Adds the regions that the drawing names, since one far away may gain an island in the window. */
static bool take_old_regions(const avd_diagram *d, avd_patch *patch) {
    for (size_t i = 0, place; i < patch->drawn->shapes.count; i++) {
        const avd_id region = avd_diagram_lookup(d, avd_region_sites(patch->drawn, i), &place);
        if (region != AVD_NONE && !avd_array_push(&patch->regions, region)) {
            return false;
        }
    }
    return avd_ids_sort_unique(patch->regions.items, &patch->regions.count) &&
           avd_excerpt_take_to_edit(d, &patch->regions, patch->drawn->problem.frame, &patch->old);
}

/* Leaves the window in `change` for the next attempt. */
static avd_status try_splice(avd_diagram *d, avd_id site, avd_box *change, bool *done,
                             avd_error *error) {
    avd_patch patch = {.change = grown(d, *change, MARGIN * avd_coordinate_tolerance(&d->problem))};
    avd_diagram *drawn = NULL, *spliced = NULL;
    avd_status status = choose_window(d, &patch, change)
                            ? draw_window(d, &patch.regions, *change, site, &drawn, error)
                            : avd_fail_memory(error);
    patch.drawn = drawn;
    if (status == AVD_OK) {
        status = take_old_regions(d, &patch) ? avd_splice(d, &patch, &spliced, error)
                                             : avd_fail_memory(error);
    }
    *done = spliced != NULL;
    if (spliced && !avd_commit(d, &patch, spliced)) {
        status = avd_fail_memory(error);
    }
    avd_diagram_free(drawn);
    avd_diagram_free(spliced);
    avd_array_free(&patch.regions);
    avd_excerpt_free(&patch.old);
    return status;
}

static avd_status redraw_all(avd_diagram *d, avd_id site, avd_error *error) {
    avd_patch patch = {.change = d->problem.frame};
    avd_diagram *drawn = NULL;
    avd_status status = avd_find_regions(d, patch.change, SIZE_MAX, &patch.regions)
                            ? draw_window(d, &patch.regions, patch.change, site, &drawn, error)
                            : avd_fail_memory(error);
    patch.drawn = drawn;
    if (status == AVD_OK && !(take_old_regions(d, &patch) && avd_commit(d, &patch, drawn))) {
        status = avd_fail_memory(error);
    }
    avd_diagram_free(drawn);
    avd_array_free(&patch.regions);
    avd_excerpt_free(&patch.old);
    return status;
}

avd_status avd_redraw(avd_diagram *diagram, avd_id site, avd_box change, avd_error *error) {
    if (change.xmin > change.xmax) {
        diagram->editor->touched.count = 0;
        return AVD_OK;
    }
    for (int attempt = 0; attempt < SPLICE_ATTEMPTS; attempt++) {
        bool done = false;
        const avd_status status = try_splice(diagram, site, &change, &done, error);
        if (status != AVD_OK || done) {
            return status;
        }
    }
    return redraw_all(diagram, site, error);
}
