/* Curves of the sphere, as functions of longitude and latitude.
 *
 * Each is the true curve, with no flat map in between, so neighbouring cells agree on it. What is
 * borrowed from the plane is its shape: in a small box away from the poles it is one gentle branch,
 * and the engine may treat it as it does a conic. */
#ifndef AVD_METRIC_GROUND_CURVES_H
#define AVD_METRIC_GROUND_CURVES_H

#include "metric/ground.h"

/* Degrees. Nearer to a pole, longitude and latitude can bend any curve sharply. */
#define AVD_HIGHEST_OVAL 72

static inline bool avd_has_ovals(const avd_ruler *ruler) {
    return fabs(ruler->focus.y) < AVD_HIGHEST_OVAL;
}

/* Where normal . (x - base) + constant is zero. Returns AVD_CONTESTED, as does the next. */
avd_outcome avd_great_circle(avd_curve *curve, const avd_ruler *ruler, avd_vector normal,
                             avd_vector base, double constant);

/* The bisector of two points on a parallel. As a plane it would blur towards the poles. */
avd_outcome avd_meridians_between(avd_curve *curve, const avd_ruler *ruler, double first,
                                  double second);

/* The rest are ovals, without seeds, for places within some 70 degrees of what they measure. */

/* Positive where the angle from `first` is less than `ratio` times that from `second`. */
void avd_ground_apollonius(avd_curve *curve, const avd_ruler *ruler, avd_vector first,
                           avd_vector second, double ratio);

/* Has this sign where a point is nearer than the great circle with this unit normal. */
void avd_ground_parabola(avd_curve *curve, const avd_ruler *ruler, double sign, avd_vector point,
                         avd_vector normal);

/* Has this sign within a ground distance of a point. */
void avd_ground_circle(avd_curve *curve, const avd_ruler *ruler, double sign, avd_vector point,
                       double distance);

#endif
