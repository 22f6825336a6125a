/* Redraws the part of a diagram that an edit changed: has an engine draw a patch, and splices that
 * in. The incremental engine knows whose regions changed. Otherwise the patch is all of a window,
 * which grows if the drawings do not fit, at last to the whole frame. */
#include "edit/editor.h"

#include "build/engines.h"
#include "diagram/graph.h"
#include "metric/measure.h"
#include "sites/sites.h"

#define SPLICE_ATTEMPTS 3
#define SMALL_DIAGRAM 1000
/* Two drawings of one edge lie within this many tolerances of each other. */
#define MARGIN 2
/* For fewer sites, starting threads takes longer than drawing. */
#define SITES_FOR_THREADS 1000

static avd_box grown(const avd_diagram *d, avd_box box) {
    const double margin = MARGIN * avd_coordinate_tolerance(&d->problem);
    return avd_box_common(avd_box_grown(box, margin), d->problem.frame);
}

/* Splicing costs more than drawing, so it does not pay for most of a large diagram. */
static bool covers_most(const avd_diagram *d, const avd_patch *patch) {
    return patch->regions.count > SMALL_DIAGRAM + d->shapes.count / 2;
}

/* Finds a window that holds the whole of every edge near the change, and the regions in it. An
 * edge of the rim may seem longer than it is, for want of the regions that end it. */
static bool choose_window(const avd_diagram *d, avd_patch *patch, avd_box *window) {
    const avd_box nearby = grown(d, patch->change);
    if (!avd_find_entering(d, nearby, &patch->regions)) {
        return false;
    }
    if (covers_most(d, patch)) {
        return true;
    }
    avd_excerpt old = {0};
    const bool ok = avd_excerpt_take(d, &patch->regions, nearby, &old);
    avd_graph *graph = ok ? avd_graph_of_shapes(old.shapes.items, old.shapes.count) : NULL;
    avd_excerpt_free(&old);
    if (!graph) {
        return false;
    }
    *window = nearby;
    for (size_t i = 0; i < graph->edges.count; i++) {
        const avd_edge edge = avd_graph_edge(graph, i);
        if (avd_line_enters(edge.points, edge.point_count, nearby)) {
            *window = avd_box_union(*window, avd_box_of(edge.points, edge.point_count));
        }
    }
    avd_graph_free(graph);
    *window = grown(d, *window);
    return avd_find_entering(d, *window, &patch->regions);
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
    members->count = avd_ids_sort_unique(members->items, members->count);
    ok = ok && (!removed[site] || avd_add_rivals(d, window, members));
    /* An engine needs more sites than the order, even if one of them owns nothing. */
    const size_t needed = d->width > 1 ? d->width + 1 : 1;
    for (avd_id other = 0; ok && members->count < needed; other++) {
        ok = removed[other] || avd_array_push(members, other);
        members->count = avd_ids_sort_unique(members->items, members->count);
    }
    return ok;
}

/* Each of the draw_ functions leaves a diagram to be freed whatever the outcome. */
static avd_status draw_sites(const avd_diagram *d, avd_id_list sites, avd_box window,
                             avd_diagram **drawn, avd_error *error) {
    avd_problem problem = avd_edit_problem(d);
    problem.frame = window;
    problem.members = sites.ids;
    problem.member_count = sites.count;
    problem.threads =
        sites.count < SITES_FOR_THREADS && !avd_is_travel(&problem) ? 1 : problem.threads;
    avd_status status = avd_diagram_create(&problem, d->width, drawn, error);
    if (status == AVD_OK) {
        /* An inserted site may have brought a cost that the diagram's engine cannot take. */
        avd_engine *engine = &(*drawn)->engine;
        if (avd_engine_choose(&problem, d->engine, engine, NULL) != AVD_OK) {
            status = avd_engine_choose(&problem, AVD_ENGINE_AUTO, engine, error);
        }
        status = status == AVD_OK ? avd_diagram_draw(*drawn, d->area, error) : status;
        (*drawn)->problem.members = NULL;
    }
    return status;
}

static avd_status draw_from_engine(const avd_diagram *d, avd_box window, avd_diagram **drawn,
                                   avd_error *error) {
    avd_problem problem = avd_edit_problem(d);
    problem.frame = window;
    avd_sketch sketch = {0};
    avd_status status = avd_diagram_create(&problem, d->width, drawn, error);
    if (status == AVD_OK) {
        status = avd_incremental_sketch_frame(d->editor->engine, &problem, &sketch, error);
    }
    status = status == AVD_OK ? avd_diagram_finish(*drawn, &sketch, d->area, error) : status;
    avd_sketch_free(&sketch);
    return status;
}

static avd_status draw_window(const avd_diagram *d, avd_patch *patch, avd_box window, avd_id site,
                              avd_error *error) {
    if (d->editor->engine) {
        return draw_from_engine(d, window, &patch->drawn, error);
    }
    avd_indices members = {0};
    const avd_status status = list_members(d, &patch->regions, window, site, &members)
                                  ? draw_sites(d, (avd_id_list){members.items, members.count},
                                               window, &patch->drawn, error)
                                  : avd_fail_memory(error);
    avd_array_free(&members);
    return status;
}

/* The changed regions are true in a diagram of their sites and their neighbours alone, and cover
 * together what they did before. */
static avd_status draw_changed_regions(const avd_diagram *d, avd_patch *patch, avd_error *error) {
    patch->sites.ids = avd_incremental_changed(d->editor->engine, &patch->sites.count);
    size_t count, kept = 0;
    avd_id *sites = avd_incremental_surroundings(d->editor->engine, &count);
    avd_box window = patch->change;
    bool ok = sites != NULL;
    for (size_t i = 0; ok && i < count; i++) {
        const avd_id site = sites[i], region = avd_diagram_find_region(d, &site, 1);
        ok = region == AVD_NONE || avd_array_push(&patch->regions, region);
        if (region != AVD_NONE &&
            avd_ids_find(patch->sites.ids, patch->sites.count, site) != AVD_NONE) {
            window = avd_box_union(window, avd_multipolygon_box(&d->shapes.items[region]));
        }
        sites[kept] = site;
        kept += !d->editor->removed.items[site];
    }
    const avd_status status =
        ok ? draw_sites(d, (avd_id_list){sites, kept}, grown(d, window), &patch->drawn, error)
           : avd_fail_memory(error);
    free(sites);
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
    patch->regions.count = avd_ids_sort_unique(patch->regions.items, patch->regions.count);
    return avd_excerpt_take_to_edit(d, &patch->regions, patch->drawn->problem.frame, &patch->old);
}

static void free_patch(avd_patch *patch) {
    avd_diagram_free(patch->drawn);
    avd_array_free(&patch->regions);
    avd_excerpt_free(&patch->old);
}

static avd_status splice_in(avd_diagram *d, avd_patch *patch, bool *done, avd_error *error) {
    avd_diagram *spliced = NULL;
    avd_status status =
        take_old_regions(d, patch) ? avd_splice(d, patch, &spliced, error) : avd_fail_memory(error);
    *done = spliced != NULL;
    if (spliced && !avd_commit(d, patch, spliced)) {
        status = avd_fail_memory(error);
    }
    avd_diagram_free(spliced);
    return status;
}

static avd_status try_changed_regions(avd_diagram *d, avd_box change, bool *done,
                                      avd_error *error) {
    avd_patch patch = {.change = grown(d, change)};
    avd_status status = draw_changed_regions(d, &patch, error);
    status = status == AVD_OK ? splice_in(d, &patch, done, error) : status;
    free_patch(&patch);
    return status;
}

/* Leaves the window in `change` for the next attempt. Does nothing if it covers most regions. */
static avd_status try_window(avd_diagram *d, avd_id site, avd_box *change, bool *done,
                             avd_error *error) {
    avd_patch patch = {.change = grown(d, *change)};
    avd_status status = choose_window(d, &patch, change) ? AVD_OK : avd_fail_memory(error);
    if (status == AVD_OK && !covers_most(d, &patch)) {
        status = draw_window(d, &patch, *change, site, error);
        status = status == AVD_OK ? splice_in(d, &patch, done, error) : status;
    }
    free_patch(&patch);
    return status;
}

avd_status avd_redraw_frame(avd_diagram *d, avd_error *error) {
    avd_patch patch = {.change = d->problem.frame};
    avd_indices live = {0};
    bool ok = avd_find_regions(d, patch.change, SIZE_MAX, &patch.regions);
    for (avd_id site = 0; ok && !d->editor->engine && site < d->sites->count; site++) {
        ok = d->editor->removed.items[site] || avd_array_push(&live, site);
    }
    const avd_id_list sites = {live.items, live.count};
    avd_status status = !ok ? avd_fail_memory(error)
                        : d->editor->engine
                            ? draw_from_engine(d, patch.change, &patch.drawn, error)
                            : draw_sites(d, sites, patch.change, &patch.drawn, error);
    if (status == AVD_OK && !(take_old_regions(d, &patch) && avd_commit(d, &patch, patch.drawn))) {
        status = avd_fail_memory(error);
    }
    avd_array_free(&live);
    free_patch(&patch);
    return status;
}

avd_status avd_redraw(avd_diagram *diagram, avd_id site, avd_box change, avd_error *error) {
    if (change.xmin > change.xmax) {
        diagram->editor->touched.count = 0;
        return AVD_OK;
    }
    bool done = false;
    avd_status status =
        diagram->editor->engine ? try_changed_regions(diagram, change, &done, error) : AVD_OK;
    for (int attempt = 0; status == AVD_OK && !done && attempt < SPLICE_ATTEMPTS; attempt++) {
        const avd_box before = change;
        status = try_window(diagram, site, &change, &done, error);
        if (change.xmin == before.xmin && change.ymin == before.ymin &&
            change.xmax == before.xmax && change.ymax == before.ymax) {
            break;
        }
    }
    return status == AVD_OK && !done ? avd_redraw_frame(diagram, error) : status;
}
