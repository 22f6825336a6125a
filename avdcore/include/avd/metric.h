/* Distances. Wherever a metric is asked for, NULL means the Euclidean one.
 * A rotation turns the axes counter-clockwise, in degrees. */
#ifndef AVD_METRIC_H
#define AVD_METRIC_H

#include <avd/base.h>

typedef struct avd_metric avd_metric;

AVD_API avd_status avd_metric_manhattan(double rotation, avd_metric **metric, avd_error *error);
AVD_API avd_status avd_metric_chebyshev(double rotation, avd_metric **metric, avd_error *error);

/* (|dx|^p + |dy|^p)^(1/p), for p >= 1. */
AVD_API avd_status avd_metric_lp(double p, double rotation, avd_metric **metric, avd_error *error);

/* The factor by which a convex polygon, its origin on the site, must grow to reach a place. */
AVD_API avd_status avd_metric_convex(const avd_point *corners, size_t count, double rotation,
                                     avd_metric **metric, avd_error *error);

/* Each site measures with its own ellipse; see avd_site. */
AVD_API avd_status avd_metric_ellipse(avd_metric **metric, avd_error *error);

/* Travel along rays from the centre and circles around it. For point sites. */
AVD_API avd_status avd_metric_karlsruhe(avd_point center, avd_metric **metric, avd_error *error);

/* Ground distance on an ellipsoid. x is longitude and y latitude, in degrees, and segments are
 * straight in those coordinates. Longitude is periodic, so a study area may pass 180. Lengths
 * (tolerance, offsets, reach) and areas are in the unit of `semi_major`. */
AVD_API avd_status avd_metric_ground(double semi_major, double flattening, avd_metric **metric,
                                     avd_error *error);

/* A distance of your own. It must be continuous, and sites should tie along curves only. */
typedef struct avd_distance {
    size_t size;

    /* The distance, zero or more, from a site to a place. Several threads call it at once. */
    double (*measure)(avd_id site, avd_point place, void *user);
    void *user; /* must outlive every diagram and finder that uses the metric */

    double steepness; /* the most that a distance changes when the place moves by one unit */

    /* The width of the smallest ripple or hollow in a distance, in coordinate units. A smaller
     * island is found only if it surrounds the first point of a site. */
    double detail;
} avd_distance;

static inline avd_distance avd_default_distance(void) {
    avd_distance distance = {sizeof(avd_distance), NULL, NULL, 1, 0};
    return distance;
}

AVD_API avd_status avd_metric_custom(const avd_distance *distance, avd_metric **metric,
                                     avd_error *error);

AVD_API void avd_metric_free(avd_metric *metric);

#endif
