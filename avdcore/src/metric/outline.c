#include "metric/outline.h"

#define RUN 8 /* edges */

static size_t run_end(const avd_outline *outline, size_t run) {
    return (run + 1) * RUN < outline->count ? (run + 1) * RUN : outline->count;
}

static avd_box box_of_edges(const avd_outline *outline, size_t from, size_t to) {
    avd_box box = avd_box_empty();
    for (size_t i = from; i < to; i++) {
        avd_box_include(&box, outline->edges[i].a);
        avd_box_include(&box, outline->edges[i].b);
    }
    return box;
}

static avd_box box_of_run(const void *outline, size_t run) {
    return box_of_edges(outline, run * RUN, run_end(outline, run));
}

bool avd_outline_index(avd_outline *outline) {
    outline->box = box_of_edges(outline, 0, outline->count);
    outline->runs = outline->count > RUN ? malloc(sizeof *outline->runs) : NULL;
    return outline->runs ? avd_box_tree_build_in_order(
                               outline->runs, (outline->count + RUN - 1) / RUN, box_of_run, outline)
                         : outline->count <= RUN;
}

void avd_outline_free(avd_outline *outline) {
    if (outline->runs) {
        avd_box_tree_free(outline->runs);
        free(outline->runs);
    }
}

static const avd_element *find_in_run(const avd_outline *outline, size_t run, avd_edge_test *accept,
                                      void *context) {
    for (size_t i = run * RUN, end = run_end(outline, run); i < end; i++) {
        if (accept(&outline->edges[i], context)) {
            return &outline->edges[i];
        }
    }
    return NULL;
}

const avd_element *avd_outline_find(const avd_outline *outline, avd_box box, avd_edge_test *accept,
                                    void *context) {
    if (!avd_boxes_meet(outline->box, box)) {
        return NULL;
    }
    if (!outline->runs) {
        return find_in_run(outline, 0, accept, context);
    }
    const avd_element *found = NULL;
    avd_box_search search = avd_box_tree_search(outline->runs, box, NULL, NULL);
    for (uint32_t run; !found && (run = avd_box_search_next(&search)) != AVD_NONE;) {
        found = find_in_run(outline, run, accept, context);
    }
    return found;
}

typedef struct ray {
    avd_point from;
    bool inside;
} ray;

static bool count_crossing(const avd_element *edge, void *context) {
    ray *r = context;
    const bool rises = edge->b.y > r->from.y;
    if ((edge->a.y > r->from.y) != rises &&
        (avd_cross(avd_sub(edge->b, edge->a), avd_sub(r->from, edge->a)) > 0) == rises) {
        r->inside = !r->inside;
    }
    return false;
}

bool avd_outline_contains(const avd_outline *outline, avd_point x) {
    ray r = {x, false};
    if (x.x >= outline->box.xmin) {
        avd_outline_find(outline, (avd_box){x.x, x.y, INFINITY, x.y}, count_crossing, &r);
    }
    return r.inside;
}
