/* Exact questions about points whose coordinates are doubles. The answers are exact as long as
 * no product of two coordinates underflows, which avd_flush() ensures. */
#ifndef AVD_BASE_PREDICATES_H
#define AVD_BASE_PREDICATES_H

#include "base/exact.h"
#include "base/plane.h"

#include <float.h>

/* Coordinates nearer to zero than this are zero. */
#define AVD_SMALLEST_COORDINATE 1e-120

/* Also turns -0 into 0, so that equal points have equal bytes. */
static inline double avd_flush(double coordinate) {
    return fabs(coordinate) < AVD_SMALLEST_COORDINATE ? 0 : coordinate;
}

/* Twice the signed area of a triangle, with the exact sign and nearly all digits right. */
double avd_twice_area(avd_point a, avd_point b, avd_point c);

/* 1, 0 or -1. */
static inline int avd_sign(double value) {
    return (value > 0) - (value < 0);
}

/* The sign of (b - a) x (d - c). */
int avd_turn_exactly(avd_point a, avd_point b, avd_point c, avd_point d);

static inline int avd_turn(avd_point a, avd_point b, avd_point c, avd_point d) {
    const double left = (b.x - a.x) * (d.y - c.y), right = (b.y - a.y) * (d.x - c.x);
    /* Three roundings in each product and one in the difference. */
    if (fabs(left - right) < 4 * AVD_ROUNDOFF * (fabs(left) + fabs(right))) {
        return avd_same(a, c) && avd_same(b, d) ? 0 : avd_turn_exactly(a, b, c, d);
    }
    return avd_sign(left - right);
}

/* 1 if c lies left of the line from a to b, -1 if right, 0 if on it. */
static inline int avd_side(avd_point a, avd_point b, avd_point c) {
    return avd_turn(a, b, a, c);
}

/* The order of a sweep: by x, then by y. */
static inline bool avd_before(avd_point a, avd_point b) {
    return a.x < b.x || (a.x == b.x && a.y < b.y);
}

#endif
