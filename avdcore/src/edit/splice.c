/* Replaces whole edges, from vertex to vertex, so the window leaves no trace in the diagram. An
 * edge that both drawings have stays as it was, and so do the regions that have only such edges.
 * The result is a sketch of the regions around the window, and is mended like any other. */
#include "edit/editor.h"

#include "base/sort.h"
#include "diagram/graph.h"
#include "edit/stitch.h"
#include "metric/measure.h"

/* An edge of either drawing, turned so that its lower label is on the left. */
typedef struct candidate {
    uint32_t left, right;
    uint32_t edge;
    bool fresh, reversed;
    bool is_suspect; /* it may have changed */
    bool matched;
    avd_box box;
} candidate;

typedef struct splicer {
    const avd_diagram *diagram;
    const avd_patch *patch;
    avd_graph *graphs[2];   /* old and fresh */
    uint32_t *fresh_labels; /* each region of the patch; an old label is a place in its list */
    AVD_ARRAY(candidate) candidates;
    avd_seam seam;
    avd_sketch sketch;
} splicer;

static bool add_label(avd_sketch *sketch, const avd_diagram *diagram, size_t region) {
    bool ok = true;
    for (size_t i = 0; ok && i < diagram->width; i++) {
        ok = avd_array_push(&sketch->label_sites, avd_region_sites(diagram, region)[i]);
    }
    return ok;
}

static bool number_labels(splicer *s) {
    const avd_indices *regions = &s->patch->regions;
    const avd_diagram *drawn = s->patch->drawn;
    s->fresh_labels = calloc(drawn->shapes.count + 1, sizeof *s->fresh_labels);
    bool ok = s->fresh_labels != NULL;
    for (size_t i = 0; ok && i < regions->count; i++) {
        ok = add_label(&s->sketch, s->diagram, regions->items[i]);
    }
    for (size_t i = 0, place; ok && i < drawn->shapes.count; i++) {
        const avd_id region = avd_diagram_lookup(s->diagram, avd_region_sites(drawn, i), &place);
        if (region == AVD_NONE) {
            s->fresh_labels[i] = (uint32_t)(s->sketch.label_sites.count / drawn->width);
            ok = add_label(&s->sketch, drawn, i);
        } else {
            s->fresh_labels[i] = avd_ids_find(regions->items, regions->count, region);
        }
    }
    return ok;
}

static inline bool candidate_precedes(const candidate *a, const candidate *b, const void *context) {
    (void)context;
    return a->left != b->left ? a->left < b->left : a->right < b->right;
}

AVD_DEFINE_SORT(sort_candidates, candidate, candidate_precedes)

/* True also of the outside and of a new region. */
static bool may_have_changed(const splicer *s, uint32_t label) {
    const avd_id_list sites = s->patch->sites;
    const avd_indices *regions = &s->patch->regions;
    return sites.count == 0 || label >= regions->count ||
           avd_ids_find(sites.ids, sites.count,
                        *avd_region_sites(s->diagram, regions->items[label])) != AVD_NONE;
}

static bool list_candidates(splicer *s) {
    for (int fresh = 0; fresh < 2; fresh++) {
        for (uint32_t i = 0; i < s->graphs[fresh]->edges.count; i++) {
            const avd_edge e = avd_graph_edge(s->graphs[fresh], i);
            const uint32_t left = fresh ? s->fresh_labels[e.left] : e.left;
            const uint32_t right =
                fresh && e.right != AVD_NONE ? s->fresh_labels[e.right] : e.right;
            const candidate c = {.left = left < right ? left : right,
                                 .right = left < right ? right : left,
                                 .edge = i,
                                 .fresh = fresh,
                                 .reversed = left > right,
                                 .is_suspect =
                                     may_have_changed(s, left) && may_have_changed(s, right) &&
                                     avd_line_enters(e.points, e.point_count, s->patch->change),
                                 .box = avd_box_of(e.points, e.point_count)};
            if (!avd_array_push(&s->candidates, c)) {
                return false;
            }
        }
    }
    return sort_candidates(s->candidates.items, s->candidates.count, NULL);
}

static bool boxes_agree(avd_box a, avd_box b, double slack) {
    return fabs(a.xmin - b.xmin) <= slack && fabs(a.ymin - b.ymin) <= slack &&
           fabs(a.xmax - b.xmax) <= slack && fabs(a.ymax - b.ymax) <= slack;
}

static bool same_edge(const splicer *s, const candidate *old, const candidate *fresh) {
    if (!boxes_agree(old->box, fresh->box, 2 * s->seam.tolerance)) {
        return false;
    }
    const avd_edge a = avd_graph_edge(s->graphs[0], old->edge);
    const avd_edge b = avd_graph_edge(s->graphs[1], fresh->edge);
    if (a.from == AVD_NONE || b.from == AVD_NONE) {
        /* The rim of a lone region is a loop too, and is the same only if it has every corner. */
        return a.from == b.from && (a.right != AVD_NONE || a.point_count == b.point_count);
    }
    const avd_point ends[] = {b.points[0], b.points[b.point_count - 1]};
    return avd_length(avd_sub(a.points[0], ends[fresh->reversed])) <= s->seam.rounding &&
           avd_length(avd_sub(a.points[a.point_count - 1], ends[!fresh->reversed])) <=
               s->seam.rounding;
}

/* Among edges with the same labels, the old ones come first. */
static void match_edges(splicer *s) {
    candidate *items = s->candidates.items;
    for (size_t i = 0, first = 0; i < s->candidates.count; i++) {
        first = candidate_precedes(&items[first], &items[i], NULL) ? i : first;
        for (size_t j = first; items[i].fresh && !items[i].matched && !items[j].fresh; j++) {
            if (!items[j].matched && same_edge(s, &items[j], &items[i])) {
                items[i].matched = items[j].matched = true;
            }
        }
    }
}

/* Whether a box stays off those sides of the window that cut through the diagram. */
static bool within_window(const splicer *s, avd_box box) {
    const avd_box window = s->patch->drawn->problem.frame, frame = s->diagram->problem.frame;
    return (box.xmin > window.xmin || window.xmin == frame.xmin) &&
           (box.ymin > window.ymin || window.ymin == frame.ymin) &&
           (box.xmax < window.xmax || window.xmax == frame.xmax) &&
           (box.ymax < window.ymax || window.ymax == frame.ymax);
}

static bool add_candidate(splicer *s, const candidate *c) {
    avd_sketch *sketch = &s->sketch;
    const avd_edge e = avd_graph_edge(s->graphs[c->fresh], c->edge);
    const uint32_t shift = c->fresh ? (uint32_t)s->seam.old_vertex_count : 0;
    avd_sketch_edge edge = {e.from + shift,
                            e.to + shift,
                            c->reversed ? c->right : c->left,
                            c->reversed ? c->left : c->right,
                            (uint32_t)sketch->bends.count,
                            (uint32_t)e.point_count - 2};
    bool ok = true;
    if (e.from == AVD_NONE) {
        edge.from = edge.to = (uint32_t)sketch->vertices.count;
        ok = avd_array_push(&sketch->vertices, e.points[0]);
    }
    for (size_t i = 1; ok && i + 1 < e.point_count; i++) {
        ok = avd_array_push(&sketch->bends, e.points[i]);
    }
    return ok && avd_array_push(&sketch->edges, edge);
}

static bool merge_drawings(splicer *s, bool *fits) {
    bool ok = true;
    for (int fresh = 0; fresh < 2; fresh++) {
        const avd_point_array *vertices = &s->graphs[fresh]->vertices;
        for (size_t i = 0; ok && i < vertices->count; i++) {
            ok = avd_array_push(&s->sketch.vertices, vertices->items[i]);
        }
    }
    s->seam.old_vertex_count = s->graphs[0]->vertices.count;
    *fits = true;
    for (size_t i = 0; ok && i < s->candidates.count; i++) {
        const candidate *c = &s->candidates.items[i];
        const bool changed = c->is_suspect && !c->matched;
        *fits = *fits && (!changed || within_window(s, c->box));
        ok = changed != c->fresh || add_candidate(s, c);
    }
    return ok && (!*fits || avd_stitch(&s->sketch, &s->seam, fits));
}

static avd_status splice(splicer *s, avd_diagram **spliced, avd_error *error) {
    const avd_diagram *d = s->diagram, *drawn = s->patch->drawn;
    s->graphs[0] = avd_graph_of_shapes(s->patch->old.shapes.items, s->patch->old.shapes.count);
    s->graphs[1] = avd_graph_of_shapes(drawn->shapes.items, drawn->shapes.count);
    if (!s->graphs[0] || !s->graphs[1] || !number_labels(s) || !list_candidates(s)) {
        return avd_fail_memory(error);
    }
    match_edges(s);
    bool fits = false;
    if (!merge_drawings(s, &fits)) {
        return avd_fail_memory(error);
    }
    avd_status status = AVD_OK;
    if (fits) {
        const avd_problem problem = avd_edit_problem(d);
        status = avd_diagram_derive(d, &problem, d->width, &s->sketch, NULL, spliced, error);
    }
    if (*spliced) {
        status = avd_check_rim(d, s->patch, s->graphs[0], *spliced, &fits) ? AVD_OK
                                                                           : avd_fail_memory(error);
    }
    if (!fits) {
        avd_diagram_free(*spliced);
        *spliced = NULL;
    }
    return status;
}

avd_status avd_splice(const avd_diagram *diagram, const avd_patch *patch, avd_diagram **spliced,
                      avd_error *error) {
    *spliced = NULL;
    splicer s = {.diagram = diagram, .patch = patch};
    s.seam.tolerance = avd_coordinate_tolerance(&diagram->problem);
    s.seam.rounding = avd_min(avd_rounding_slack(diagram->problem.frame), s.seam.tolerance / 4);
    const avd_status status = splice(&s, spliced, error);
    avd_graph_free(s.graphs[0]);
    avd_graph_free(s.graphs[1]);
    free(s.fresh_labels);
    avd_array_free(&s.candidates);
    avd_sketch_free(&s.sketch);
    return status;
}
