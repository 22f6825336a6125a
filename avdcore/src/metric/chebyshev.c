/* max(|dx|, |dy|): the convex distance of a square. */
#include <avd/metric.h>

avd_status avd_metric_chebyshev(double rotation, avd_metric **metric, avd_error *error) {
    static const avd_point square[] = {{1, 1}, {-1, 1}, {-1, -1}, {1, -1}};
    return avd_metric_convex(square, 4, rotation, metric, error);
}
