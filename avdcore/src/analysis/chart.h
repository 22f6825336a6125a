/* A plane for work on a small part of the ground: the stereographic projection of the conformal
 * sphere, which keeps circles round. Under any other metric it changes nothing. */
#ifndef AVD_ANALYSIS_CHART_H
#define AVD_ANALYSIS_CHART_H

#include "metric/ellipsoid.h"

typedef struct avd_chart {
    const avd_ellipsoid *ellipsoid; /* NULL in the plane */
    double longitude, sine, cosine; /* of the centre */
    double diameter;                /* of the sphere that is true to scale there */
} avd_chart;

avd_chart avd_chart_around(const avd_metric *metric, avd_box box);
avd_point avd_chart_enter(const avd_chart *chart, avd_point lonlat);
avd_point avd_chart_leave(const avd_chart *chart, avd_point point);

/* How much the chart enlarges lengths at one of its points. */
double avd_chart_scale(const avd_chart *chart, avd_point point);

#endif
