#include "metric/outline.h"

#define EDGES_PER_LEAF 8

size_t avd_outline_box_count(size_t edge_count) {
    size_t leaves = 1;
    while (leaves * EDGES_PER_LEAF < edge_count) {
        leaves *= 2;
    }
    return 2 * leaves - 1;
}

static avd_box index_node(const avd_outline *outline, size_t node, size_t from, size_t to) {
    avd_box box = avd_box_empty();
    if (to - from <= EDGES_PER_LEAF) {
        for (size_t i = from; i < to; i++) {
            avd_box_include(&box, outline->edges[i].a);
            avd_box_include(&box, outline->edges[i].b);
        }
    } else {
        const avd_box second = index_node(outline, 2 * node + 2, (from + to) / 2, to);
        box = index_node(outline, 2 * node + 1, from, (from + to) / 2);
        avd_box_include(&box, (avd_point){second.xmin, second.ymin});
        avd_box_include(&box, (avd_point){second.xmax, second.ymax});
    }
    return outline->boxes[node] = box;
}

void avd_outline_index(const avd_outline *outline) {
    index_node(outline, 0, 0, outline->count);
}

typedef struct search {
    const avd_outline *outline;
    avd_box box;
    avd_edge_test *accept;
    void *context;
} search;

static const avd_element *find_in(const search *s, size_t node, size_t from, size_t to) {
    const avd_box *box = &s->outline->boxes[node];
    if (box->xmin > s->box.xmax || box->xmax < s->box.xmin || box->ymin > s->box.ymax ||
        box->ymax < s->box.ymin) {
        return NULL;
    }
    if (to - from > EDGES_PER_LEAF) {
        const avd_element *found = find_in(s, 2 * node + 1, from, (from + to) / 2);
        return found ? found : find_in(s, 2 * node + 2, (from + to) / 2, to);
    }
    for (size_t i = from; i < to; i++) {
        if (s->accept(&s->outline->edges[i], s->context)) {
            return &s->outline->edges[i];
        }
    }
    return NULL;
}

const avd_element *avd_outline_find(const avd_outline *outline, avd_box box, avd_edge_test *accept,
                                    void *context) {
    const search s = {outline, box, accept, context};
    return find_in(&s, 0, 0, outline->count);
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
    if (x.x >= outline->boxes[0].xmin) {
        avd_outline_find(outline, (avd_box){x.x, x.y, INFINITY, x.y}, count_crossing, &r);
    }
    return r.inside;
}
