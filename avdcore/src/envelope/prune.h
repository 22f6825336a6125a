/* Thinning out a shortlist by bounds on whole elements, without cutting the cell. */
#ifndef AVD_ENVELOPE_PRUNE_H
#define AVD_ENVELOPE_PRUNE_H

#include "envelope/shortlist.h"

/* Points whose convex hull holds a cell, and a box around them. */
typedef struct avd_hull {
    const avd_point *points;
    size_t count;
    avd_point centre, half;
} avd_hull;

/* The points are in the worker's arena. */
bool avd_hull_of(avd_worker *worker, const avd_cell *cell, avd_hull *hull);

/* An interior has none until it is known to cover the cell. */
static inline bool avd_has_ceiling(const avd_candidate *candidate) {
    return (candidate->flags & (AVD_IS_INTERIOR | AVD_IS_PIECE)) != AVD_IS_INTERIOR;
}

/* The plane below the cost `cost + shift`, which grows `factor` times as fast as the distance d.
 * It is lowered by the rounding of the cost and of the input, so that it never parts elements that
 * the rule for ties should part. */
static inline avd_plane avd_floor_of(avd_plane d, double factor, double cost, double shift,
                                     double grain) {
    const double rounding = 4 * grain * factor * avd_taxicab(d.gradient) +
                            32 * AVD_ROUNDING * (fabs(cost) + fabs(shift));
    return (avd_plane){cost + shift - rounding, avd_scale(d.gradient, factor)};
}

/* Drops the candidates that enough sites beat throughout the hull, chooses the sites that surely
 * are among the cheapest, and sets each `lead`. */
void avd_prune(avd_worker *worker, const avd_hull *hull, avd_shortlist *shortlist);

#endif
