#include "analysis/borders.h"

#include "base/sort.h"

static avd_box box_of(const void *context, size_t item) {
    return avd_span_box(&((const avd_borders *)context)->list.items[item].span);
}

bool avd_borders_index(avd_borders *borders, const avd_graph *graph) {
    bool ok = true;
    for (size_t i = 0; ok && i < avd_graph_edge_count(graph); i++) {
        const avd_edge edge = avd_graph_edge(graph, i);
        for (size_t k = 1; ok && k < edge.point_count; k++) {
            const avd_span span = avd_span_between(edge.points[k - 1], edge.points[k]);
            ok = avd_array_push(&borders->list, (avd_border){span, {edge.left, edge.right}});
        }
    }
    return ok && (borders->list.count == 0 ||
                  avd_box_tree_build(&borders->tree, borders->list.count, box_of, borders));
}

void avd_borders_free(avd_borders *borders) {
    avd_box_tree_free(&borders->tree);
    avd_array_free(&borders->list);
}

bool avd_borders_cross(const avd_borders *borders, avd_point a, avd_point b, avd_shares *shares) {
    if (borders->list.count == 0) {
        return true;
    }
    const avd_span way = avd_span_between(a, b);
    avd_box_search search =
        avd_box_tree_search(&borders->tree, avd_span_box(&way), avd_box_on_line, &way);
    bool ok = true;
    for (uint32_t i; ok && (i = avd_box_search_next(&search)) != AVD_NONE;) {
        const avd_span s = borders->list.items[i].span;
        if (avd_side(a, b, s.low) != avd_side(a, b, s.high)) {
            const double start = avd_twice_area(s.low, s.high, a);
            const double share = start / (start - avd_twice_area(s.low, s.high, b));
            ok = !(share > 0 && share < 1) || avd_array_push(shares, share);
        }
    }
    return ok;
}

bool avd_shares_finish(avd_shares *shares) {
    return avd_array_push(shares, 1) && avd_sort_doubles(shares->items, shares->count);
}
