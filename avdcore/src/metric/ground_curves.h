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

/* Below this square of a chord, some 700 km, the series is good to the last bit. */
#define AVD_SHORT_SQUARE 0.012

AVD_INLINE double avd_vector_taxicab(avd_vector v) {
    return fabs(v.x) + fabs(v.y) + fabs(v.z);
}

/* The square of an angle, its gradient in space, and a bound on its error in roundings. */
typedef struct avd_squared_angle {
    double value;
    avd_vector rise;
    double blur;
} avd_squared_angle;

AVD_INLINE avd_squared_angle avd_square_of_chord(avd_vector chord, double factor) {
    const double u = avd_vector_dot(chord, chord), uu = u * u;
    double value, growth;
    if (u < AVD_SHORT_SQUARE) {
        value = u + uu * ((1. / 12 + u * (1. / 90)) +
                          uu * (1. / 560 + u * (1. / 3150) + uu * (1. / 16632)));
        growth = 2 + u * (1. / 3) + uu * (1. / 15 + u * (1. / 70));
    } else {
        const double angle = 2 * asin(avd_min(sqrt(u) / 2, 1));
        value = angle * angle;
        growth = 2 * angle / sqrt(u * avd_max(1 - u / 4, AVD_ROUNDING));
    }
    return (avd_squared_angle){factor * value, avd_vector_scale(chord, factor * growth),
                               fabs(factor) * 2 * avd_vector_taxicab(chord)};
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
