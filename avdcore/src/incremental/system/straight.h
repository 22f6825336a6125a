/* The systems whose bisectors are straight: plain points and power weights.
 *
 * Each predicate tries doubles with an error bound, then twofold, then exact numbers. An exact tie
 * goes by an infinitesimal weight, which is infinitely larger for each lower rank. */
#ifndef AVD_INCREMENTAL_SYSTEM_STRAIGHT_H
#define AVD_INCREMENTAL_SYSTEM_STRAIGHT_H

#include "base/predicates.h"
#include "incremental/system/points.h"

#include <avd/bisectors.h>

avd_bisectors avd_straight_bisectors(avd_points *points);

/* Whether t beats p, q and r at their vertex. Only r may be AVD_INFINITY. */
bool avd_straight_conflicts(void *points, avd_id p, avd_id q, avd_id r, avd_id t);

/* For finite sites that is whether the lifted determinant is positive. Here it is in doubles. */
static inline double avd_straight_estimate(const avd_points *points, avd_id p, avd_id q, avd_id r,
                                           avd_id t, double *error) {
    const avd_point *places = points->places.items;
    const avd_point a = avd_sub(places[p], places[t]), b = avd_sub(places[q], places[t]);
    const avd_point c = avd_sub(places[r], places[t]);
    const double aa = avd_dot(a, a), bb = avd_dot(b, b), cc = avd_dot(c, c);
    const double bc = avd_cross(b, c), ca = avd_cross(c, a), ab = avd_cross(a, b);
    const double bc_size = fabs(b.x * c.y) + fabs(b.y * c.x);
    const double ca_size = fabs(c.x * a.y) + fabs(c.y * a.x);
    const double ab_size = fabs(a.x * b.y) + fabs(a.y * b.x);
    double value = aa * bc + bb * ca + cc * ab, size = aa * bc_size + bb * ca_size + cc * ab_size;
    if (points->weighting == AVD_POWER) {
        const double *w = points->weights.items;
        const double wa = w[t] - w[p], wb = w[t] - w[q], wc = w[t] - w[r];
        value += wa * bc + wb * ca + wc * ab;
        size += fabs(wa) * bc_size + fabs(wb) * ca_size + fabs(wc) * ab_size;
    }
    *error = 13 * AVD_ROUNDOFF * size;
    return value;
}

/* The vertex of three finite sites is base + offset / scale. The scale is 0 if they lie on a line,
 * and negative if they turn right. */
typedef struct avd_straight_vertex {
    avd_point base, offset;
    double scale;
} avd_straight_vertex;

avd_straight_vertex avd_straight_solve(const avd_points *points, const avd_id sites[3],
                                       const avd_focus *focus);

/* The same as a point, for three sites that have a vertex. */
avd_point avd_straight_place(const avd_points *points, avd_id p, avd_id q, avd_id r,
                             const avd_focus *focus);

#endif
