/* Points on a curved arc, and drawing it. */
#ifndef AVD_ENVELOPE_ARC_H
#define AVD_ENVELOPE_ARC_H

#include "envelope/worker.h"

/* A point of an arc and the unit tangent there. */
typedef struct avd_station {
    avd_point at, tangent;
    double blur; /* how far rounding may have moved it off the curve */
} avd_station;

/* Whether x is at one of the curve's seeds, where it may have no gradient. */
bool avd_is_at_seed(const avd_ruler *ruler, const avd_curve *curve, avd_point x);

/* The station at a point of the curve. Where the curve has no direction it takes `chord`'s. */
avd_station avd_station_at(const avd_ruler *ruler, const avd_curve *curve, double sense,
                           avd_point x, avd_point chord);

/* The station above the point at share t of the chord between two others. False if the curve does
 * not pass there; `found` is then a smooth guess. */
bool avd_station_between(const avd_ruler *ruler, const avd_curve *curve, double sense,
                         avd_station from, avd_station to, double t, avd_station *found);

/* Whether the curve between two stations is close to the cubic that they define. */
bool avd_is_cubic(const avd_ruler *ruler, const avd_curve *curve, avd_station from, avd_station to);

/* Adds a strand along a line, or along a curve in its own direction, true to the tolerance. */
void avd_draw(avd_worker *worker, const avd_curve *curve, avd_point from, avd_point to,
              uint32_t left, uint32_t right);

#endif
