/* Lengths and areas, in the plane or on the ground. Under a ground metric a segment is straight
 * in longitude and latitude. `metric` may be NULL. */
#ifndef AVD_METRIC_MEASURE_H
#define AVD_METRIC_MEASURE_H

#include <avd/metric.h>

double avd_line_length(const avd_metric *metric, const avd_point *points, size_t count);

/* Of a closed ring; negative if it runs clockwise. */
double avd_ring_area(const avd_metric *metric, const avd_point *points, size_t count);

/* The length of one unit of the coordinates: 1, or a degree of the equator. */
double avd_unit_length(const avd_metric *metric);

#endif
