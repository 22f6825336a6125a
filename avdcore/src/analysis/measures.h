/* The measures of a diagram, for callers that must not see how diagrams are built. */
#ifndef AVD_ANALYSIS_MEASURES_H
#define AVD_ANALYSIS_MEASURES_H

#include <avd/metric.h>

/* In units of the coordinates, or on the ground under a ground metric. `metric` may be NULL. */
double avd_length_of(const avd_metric *metric, const avd_point *points, size_t count);
double avd_area_inside(const avd_metric *metric, avd_part ring);

#endif
