#include "analysis/measures.h"

#include "metric/measure.h"

#include <math.h>

double avd_length_of(const avd_metric *metric, const avd_point *points, size_t count) {
    return avd_line_length(metric, points, count);
}

double avd_area_inside(const avd_metric *metric, avd_part ring) {
    return fabs(avd_ring_area(metric, ring.points, ring.count));
}
