#include "metric/measure.h"

#include "base/plane.h"
#include "metric/ellipsoid.h"

/* Three-point Gauss quadrature over this many degrees of latitude is right to twelve digits. */
#define LATITUDE_STEP 2.0

/* Within so many degrees, so many terms of a series are right to twelve digits too. */
#define ZONE_REACH 2.0
#define ZONE_TERMS 8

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

/* The zone's area near one latitude, less that there, as a polynomial in the radians from it. Its
 * derivative is (1 - e^2) cos / (1 - e^2 sin^2)^2, whose series follows from that of the sine. */
static void expand_zone(double e, double latitude, double terms[ZONE_TERMS]) {
    double sine[ZONE_TERMS + 1] = {sin(latitude), cos(latitude)}, w[ZONE_TERMS], rate[ZONE_TERMS];
    for (int n = 2; n <= ZONE_TERMS; n++) {
        sine[n] = -sine[n - 2] / (n * (n - 1));
    }
    for (int n = 0; n < ZONE_TERMS; n++) {
        w[n] = n == 0;
        for (int i = 0; i <= n; i++) {
            w[n] -= e * e * sine[i] * sine[n - i];
        }
        rate[n] = (1 - e * e) * (n + 1) * sine[n + 1];
    }
    for (int division = 0; division < 2; division++) {
        for (int n = 0; n < ZONE_TERMS; n++) {
            for (int i = 1; i <= n; i++) {
                rate[n] -= w[i] * rate[n - i];
            }
            rate[n] /= w[0];
        }
    }
    for (int n = 0; n < ZONE_TERMS; n++) {
        terms[n] = rate[n] / (n + 1);
    }
}

/* The mean of that polynomial from a to b. That of x^n is the sum of all a^i b^(n - i), over n + 1.
 */
static double mean_of_zone(const double terms[ZONE_TERMS], double a, double b) {
    double mean = 0, sum = 1, power = 1;
    for (int n = 1; n <= ZONE_TERMS; n++) {
        power *= b;
        sum = sum * a + power;
        mean += terms[n - 1] * (1.0 / (n + 1)) * sum;
    }
    return mean;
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
    double terms[ZONE_TERMS];
    expand_zone(ground->eccentricity, points[0].y * AVD_RADIANS, terms);
    for (size_t i = 1; i < count; i++) {
        const double from = points[i - 1].y - points[0].y, to = points[i].y - points[0].y;
        area +=
            (points[i - 1].x - points[i].x) *
            (avd_max(fabs(from), fabs(to)) <= ZONE_REACH
                 ? mean_of_zone(terms, from * AVD_RADIANS, to * AVD_RADIANS)
                 : mean_along(zone_area, ground->eccentricity, points[i - 1], points[i]) - base);
    }
    return area * AVD_RADIANS * ground->semi_major * ground->semi_major;
}

double avd_unit_length(const avd_metric *metric) {
    const avd_ellipsoid *ground = avd_metric_ellipsoid(metric);
    return ground ? ground->semi_major * AVD_RADIANS : 1;
}
