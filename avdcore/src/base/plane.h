/* Vector arithmetic in the plane. */
#ifndef AVD_BASE_PLANE_H
#define AVD_BASE_PLANE_H

#include <avd/base.h>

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

#endif
