/* What ground.c shares with ground_lanes.h. */
#ifndef AVD_METRIC_GROUND_H
#define AVD_METRIC_GROUND_H

#include "metric/ellipsoid.h"
#include "metric/metric.h"

/* A segment's avd_element.data. */
typedef struct avd_ground_arc {
    avd_vector a; /* all that a point has */
    avd_vector b, normal;
    avd_vector leave, arrive; /* its directions at a and b */
    double length;            /* of the chord; 0 if the ends coincide, as they do at a pole */
} avd_ground_arc;

/* A box of longitudes and latitudes, as every element's bounds over it need it. */
typedef struct avd_ground_view {
    avd_vector at, east, north; /* of the centre; all of length 1 */
    avd_point rate;             /* metres per degree east and north */
    double scale, scale_change; /* metres per radian, and its change per degree north */
    double radius;              /* the greatest scale */
    double reach;               /* radians from the centre to a corner, at most */
    double bend;                /* radians: twice the sag that the chart and the scale give */
} avd_ground_view;

/* Within a radian of a great circle, the distance d from it curves by less than this times d. */
#define AVD_ARC_CURVING 1.6

/* asin(s) / s - 1 for u = s^2, a little short: the series has no negative term. */
#define AVD_ARCSINE_TAIL(u)                                                                        \
    ((u) *                                                                                         \
     (1. / 6 + (u) * (3. / 40 + (u) * (15. / 336 + (u) * (105. / 3456 + (u) * (945. / 42240))))))

extern const avd_metric_ops avd_ground_ops;

void avd_ground_view_of(const avd_ruler *ruler, avd_point centre, avd_point half,
                        avd_ground_view *view);

#endif
