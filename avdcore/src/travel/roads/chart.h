/* Lengths near one place: in the plane as they are, and on the ground at that place's scale. */
#ifndef AVD_TRAVEL_ROADS_CHART_H
#define AVD_TRAVEL_ROADS_CHART_H

#include "base/span.h"
#include "metric/ellipsoid.h"

typedef struct avd_local_chart {
    avd_point origin;
    avd_point scale;             /* the length of a unit of x, and of y */
    double flare;                /* by what share a unit of x grows per length north */
    const avd_ellipsoid *ground; /* NULL in the plane */
} avd_local_chart;

avd_local_chart avd_local_chart_at(const avd_metric *metric, avd_point origin);

/* How far east of the origin an x lies; on the ground, the short way round. */
static inline double avd_chart_east(const avd_local_chart *chart, double x) {
    const double east = x - chart->origin.x;
    return chart->ground && fabs(east) > 180 ? remainder(east, 360) : east;
}

/* A segment in lengths from the origin. */
static inline void avd_chart_segment(const avd_local_chart *chart, const avd_point ends[2],
                                     avd_point drawn[2]) {
    const double east = avd_chart_east(chart, ends[0].x);
    drawn[0] = (avd_point){east * chart->scale.x, (ends[0].y - chart->origin.y) * chart->scale.y};
    drawn[1] = (avd_point){(east + (ends[1].x - ends[0].x)) * chart->scale.x,
                           (ends[1].y - chart->origin.y) * chart->scale.y};
}

/* Meridians converge, so a way from the origin to (x, y) is measured at the scale of its middle:
 * its square is x^2 times this, plus y^2. That errs by the square of its share of the globe. */
static inline double avd_chart_widening(const avd_local_chart *chart, double y) {
    return avd_clamp(1 + chart->flare * y, 0.25, 4);
}

/* The least distance from a box to the one that reaches `half` to each side of the origin. */
static inline double avd_chart_box_distance(const avd_local_chart *chart, avd_point half,
                                            avd_box box) {
    const double width = (box.xmax - box.xmin) / 2, height = (box.ymax - box.ymin) / 2;
    const double x = fabs(avd_chart_east(chart, box.xmin + width)) - width - half.x;
    const double y = fabs(box.ymin + height - chart->origin.y) - height - half.y;
    const double east = avd_max(x, 0) * chart->scale.x, north = avd_max(y, 0) * chart->scale.y;
    const double narrowest = (chart->flare < 0 ? box.ymax : box.ymin) - chart->origin.y;
    return sqrt(east * east * avd_chart_widening(chart, narrowest * chart->scale.y) +
                north * north);
}

/* Exact at both ends. */
static inline avd_point avd_point_at_share(const avd_point ends[2], double share) {
    return share < 1 ? avd_lerp(ends[0], ends[1], share) : ends[1];
}

/* Where a segment is nearest to another: at one share, or along a run that is parallel to it. */
typedef struct avd_approach {
    double distance;
    double from, to;
} avd_approach;

/* Where a segment, in lengths from the origin, is nearest to the origin. */
avd_approach avd_approach_with_origin(const avd_local_chart *chart, const avd_point ends[2]);

/* Distances within `slack` are equal. */
avd_approach avd_approach_of(const avd_point own[2], const avd_point other[2], double slack);

/* Whether two segments cross at a point inside both, and at what share of the first. */
bool avd_segments_cross(const avd_point own[2], const avd_point other[2], double *share);

#endif
