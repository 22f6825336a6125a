#include "metric/measure.h"

#include "base/plane.h"
#include "metric/ellipsoid.h"

/* Three-point Gauss quadrature over this many degrees of latitude is right to twelve digits. */
#define LATITUDE_STEP 2.0

typedef double integrand(double eccentricity, double latitude, avd_point run);

/* The mean along a segment. The integrand gets radians. */
static double mean_along(integrand *f, double eccentricity, avd_point a, avd_point b) {
    const avd_point run = avd_scale(avd_sub(b, a), AVD_RADIANS);
    const int steps = 1 + (int)(avd_min(fabs(b.y - a.y), 180) / LATITUDE_STEP);
    const double step = run.y / steps, spread = step * sqrt(0.15);
    double sum = 0;
    for (int i = 0; i < steps; i++) {
        const double middle = a.y * AVD_RADIANS + (i + 0.5) * step;
        sum += 8 * f(eccentricity, middle, run) +
               5 * (f(eccentricity, middle - spread, run) + f(eccentricity, middle + spread, run));
    }
    return sum / (18 * steps);
}

/* From the radii of curvature of the parallel and the meridian, for a semi-major axis of 1. */
static double speed(double e, double latitude, avd_point run) {
    const double sine = sin(latitude), w = 1 - e * e * sine * sine;
    return avd_length((avd_point){run.x * cos(latitude), run.y * (1 - e * e) / w}) / sqrt(w);
}

/* The area between the equator and a latitude, per radian of longitude. */
static double zone_area(double e, double latitude, avd_point run) {
    (void)run;
    const double sine = sin(latitude);
    return (1 - e * e) / 2 *
           (sine / (1 - e * e * sine * sine) + (e > 0 ? atanh(e * sine) / e : sine));
}

double avd_line_length(const avd_metric *metric, const avd_point *points, size_t count) {
    const avd_ellipsoid *ground = avd_metric_ellipsoid(metric);
    double length = 0;
    for (size_t i = 1; i < count; i++) {
        length += ground ? ground->semi_major *
                               mean_along(speed, ground->eccentricity, points[i - 1], points[i])
                         : avd_length(avd_sub(points[i], points[i - 1]));
    }
    return length;
}

double avd_ring_area(const avd_metric *metric, const avd_point *points, size_t count) {
    const avd_ellipsoid *ground = avd_metric_ellipsoid(metric);
    double area = 0;
    if (!ground) {
        for (size_t i = 2; i < count; i++) {
            area += avd_cross(avd_sub(points[i - 1], points[0]), avd_sub(points[i], points[0]));
        }
        return area / 2;
    }
    const double base = zone_area(ground->eccentricity, points[0].y * AVD_RADIANS, points[0]);
    for (size_t i = 1; i < count; i++) {
        area += (points[i - 1].x - points[i].x) *
                (mean_along(zone_area, ground->eccentricity, points[i - 1], points[i]) - base);
    }
    return area * AVD_RADIANS * ground->semi_major * ground->semi_major;
}

double avd_unit_length(const avd_metric *metric) {
    const avd_ellipsoid *ground = avd_metric_ellipsoid(metric);
    return ground ? ground->semi_major * AVD_RADIANS : 1;
}
