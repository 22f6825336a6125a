/* Vector arithmetic in the plane. */
#ifndef AVD_BASE_PLANE_H
#define AVD_BASE_PLANE_H

#include <avd/base.h>

#include <float.h>
#include <math.h>

#define AVD_RADIANS (M_PI / 180)

#define AVD_INLINE static inline __attribute__((always_inline))

/* Unlike fmin and fmax, these compile to one instruction. */
static inline double avd_min(double a, double b) {
    return a < b ? a : b;
}

static inline double avd_max(double a, double b) {
    return a > b ? a : b;
}

static inline double avd_clamp(double value, double low, double high) {
    return avd_min(avd_max(value, low), high);
}

static inline avd_point avd_add(avd_point a, avd_point b) {
    return (avd_point){a.x + b.x, a.y + b.y};
}

static inline avd_point avd_sub(avd_point a, avd_point b) {
    return (avd_point){a.x - b.x, a.y - b.y};
}

static inline avd_point avd_scale(avd_point a, double factor) {
    return (avd_point){a.x * factor, a.y * factor};
}

static inline avd_point avd_lerp(avd_point a, avd_point b, double t) {
    return (avd_point){a.x + (b.x - a.x) * t, a.y + (b.y - a.y) * t};
}

static inline double avd_dot(avd_point a, avd_point b) {
    return a.x * b.x + a.y * b.y;
}

static inline double avd_cross(avd_point a, avd_point b) {
    return a.x * b.y - a.y * b.x;
}

static inline double avd_length(avd_point a) {
    return sqrt(avd_dot(a, a));
}

static inline bool avd_same(avd_point a, avd_point b) {
    return a.x == b.x && a.y == b.y;
}

/* How far along a segment the point nearest to p lies, from 0 to 1. */
static inline double avd_foot_share(avd_point p, avd_point a, avd_point b) {
    const avd_point run = avd_sub(b, a);
    return avd_clamp(avd_dot(avd_sub(p, a), run) / avd_max(avd_dot(run, run), DBL_MIN), 0, 1);
}

static inline double avd_distance_to_segment(avd_point p, avd_point a, avd_point b) {
    return avd_length(avd_sub(avd_sub(p, a), avd_scale(avd_sub(b, a), avd_foot_share(p, a, b))));
}

static inline avd_box avd_box_empty(void) {
    return (avd_box){INFINITY, INFINITY, -INFINITY, -INFINITY};
}

/* A box in the coordinates that start at `origin`. */
static inline avd_box avd_box_from(avd_box box, avd_point origin) {
    return (avd_box){box.xmin - origin.x, box.ymin - origin.y, box.xmax - origin.x,
                     box.ymax - origin.y};
}

static inline void avd_box_include(avd_box *box, avd_point p) {
    *box = (avd_box){avd_min(box->xmin, p.x), avd_min(box->ymin, p.y), avd_max(box->xmax, p.x),
                     avd_max(box->ymax, p.y)};
}

static inline bool avd_boxes_meet(avd_box a, avd_box b) {
    return a.xmin <= b.xmax && b.xmin <= a.xmax && a.ymin <= b.ymax && b.ymin <= a.ymax;
}

static inline avd_box avd_box_union(avd_box a, avd_box b) {
    return (avd_box){avd_min(a.xmin, b.xmin), avd_min(a.ymin, b.ymin), avd_max(a.xmax, b.xmax),
                     avd_max(a.ymax, b.ymax)};
}

static inline avd_box avd_box_common(avd_box a, avd_box b) {
    return (avd_box){avd_max(a.xmin, b.xmin), avd_max(a.ymin, b.ymin), avd_min(a.xmax, b.xmax),
                     avd_min(a.ymax, b.ymax)};
}

static inline avd_box avd_box_grown(avd_box box, double margin) {
    return (avd_box){box.xmin - margin, box.ymin - margin, box.xmax + margin, box.ymax + margin};
}

static inline avd_box avd_box_at(avd_point p) {
    return (avd_box){p.x, p.y, p.x, p.y};
}

static inline avd_box avd_box_of(const avd_point *points, size_t count) {
    avd_box box = avd_box_empty();
    for (size_t i = 0; i < count; i++) {
        avd_box_include(&box, points[i]);
    }
    return box;
}

static inline avd_box avd_parts_bounds(const avd_part *parts, size_t count) {
    avd_box box = avd_box_empty();
    for (size_t i = 0; i < count; i++) {
        box = avd_box_union(box, avd_box_of(parts[i].points, parts[i].count));
    }
    return box;
}

/* It stands for the dimension: a polygon's kinds come after a line's, and that after a point's. */
static inline avd_part_kind avd_highest_kind(const avd_part *parts, size_t count) {
    avd_part_kind highest = AVD_PART_POINTS;
    for (size_t i = 0; i < count; i++) {
        highest = parts[i].kind > highest ? parts[i].kind : highest;
    }
    return highest;
}

/* The largest coordinate. */
static inline double avd_box_magnitude(avd_box box) {
    return avd_max(avd_max(-box.xmin, box.xmax), avd_max(-box.ymin, box.ymax));
}

static inline avd_point avd_box_centre(avd_box box) {
    return (avd_point){(box.xmin + box.xmax) / 2, (box.ymin + box.ymax) / 2};
}

static inline bool avd_box_is_wide(avd_box box) {
    return box.xmax - box.xmin > box.ymax - box.ymin;
}

static inline double avd_box_longer_side(avd_box box) {
    return avd_max(box.xmax - box.xmin, box.ymax - box.ymin);
}

/* Its border included. */
static inline bool avd_box_holds(avd_box box, avd_point p) {
    return p.x >= box.xmin && p.x <= box.xmax && p.y >= box.ymin && p.y <= box.ymax;
}

#endif
