#include "travel/barriers/weld.h"

#include "base/box_tree.h"
#include "base/sort.h"

typedef struct bend {
    double along;
    uint32_t point;
} bend;

AVD_DEFINE_SORT_BY(sort_bends, bend, along)

typedef struct welder {
    avd_overlay *overlay;
    avd_box_tree tree; /* of the points */
    double gap;
    avd_span span; /* of the piece at hand */
    AVD_ARRAY(bend) bends;
} welder;

bool avd_lay_part(avd_overlay *overlay, avd_part part, avd_overlay_piece like) {
    bool ok = true;
    for (size_t i = 0; ok && i < part.count; i++) {
        like.from = like.to;
        like.to = (uint32_t)overlay->points->count;
        const avd_point p = {avd_flush(part.points[i].x), avd_flush(part.points[i].y)};
        ok = avd_array_push(overlay->points, p) &&
             (i == 0 || avd_array_push(&overlay->pieces, like));
    }
    return ok;
}

static avd_box point_box(const void *points, size_t item) {
    return avd_box_at(((const avd_point *)points)[item]);
}

static void merge_point(const welder *w, uint32_t point, size_t anchor_count) {
    avd_point *points = w->overlay->points->items;
    avd_box_search search =
        avd_box_tree_search(&w->tree, avd_box_grown(avd_box_at(points[point]), w->gap), NULL, NULL);
    uint32_t anchor = point;
    for (uint32_t other; (other = avd_box_search_next(&search)) != AVD_NONE;) {
        anchor = other < anchor && other < anchor_count ? other : anchor;
    }
    points[point] = points[anchor];
}

static bool is_beside_span(const void *context, size_t node, avd_box box) {
    (void)node;
    const welder *w = context;
    return avd_line_meets_box(&w->span, avd_box_grown(box, w->gap));
}

static bool find_bends(welder *w, avd_point a, avd_point b) {
    w->span = avd_span_between(a, b);
    w->bends.count = 0;
    avd_box_search search = avd_box_tree_search(
        &w->tree, avd_box_grown(avd_span_box(&w->span), w->gap), is_beside_span, w);
    for (uint32_t point; (point = avd_box_search_next(&search)) != AVD_NONE;) {
        const avd_point p = w->overlay->points->items[point];
        if (!avd_same(p, a) && !avd_same(p, b) && avd_distance_to_segment(p, a, b) <= w->gap &&
            !avd_array_push(&w->bends, (bend){avd_dot(avd_sub(p, a), avd_sub(b, a)), point})) {
            return false;
        }
    }
    return sort_bends(w->bends.items, w->bends.count, NULL);
}

/* Each bend takes the front off the piece. */
static bool bend_piece(welder *w, size_t index) {
    avd_overlay *overlay = w->overlay;
    const avd_point *points = overlay->points->items;
    avd_overlay_piece front = overlay->pieces.items[index];
    bool ok = find_bends(w, points[front.from], points[front.to]);
    for (size_t i = 0; ok && i < w->bends.count; i++) {
        front.from = overlay->pieces.items[index].from;
        front.to = overlay->pieces.items[index].from = w->bends.items[i].point;
        ok = avd_same(points[front.from], points[front.to]) ||
             avd_array_push(&overlay->pieces, front);
    }
    return ok;
}

bool avd_weld(avd_overlay *overlay, size_t anchor_count, double gap) {
    welder w = {.overlay = overlay, .gap = gap};
    bool ok =
        avd_box_tree_build(&w.tree, overlay->points->count, point_box, overlay->points->items);
    for (size_t i = 0; ok && i < overlay->points->count; i++) {
        merge_point(&w, (uint32_t)i, anchor_count);
    }
    for (size_t i = 0, count = overlay->pieces.count; ok && i < count; i++) {
        ok = bend_piece(&w, i);
    }
    avd_box_tree_free(&w.tree);
    avd_array_free(&w.bends);
    return ok;
}
