/* |dx| + |dy|: the convex distance of a diamond. */
#include <avd/metric.h>

avd_status avd_metric_manhattan(double rotation, avd_metric **metric, avd_error *error) {
    static const avd_point diamond[] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    return avd_metric_convex(diamond, 4, rotation, metric, error);
}
