#include "metric/ellipsoid.h"

#include "base/plane.h"

/* With s = sin(latitude) and q = ((1 - es) / (1 + es))^e, the conformal latitude has the sine
 * (a - b) / (a + b), where a = q (1 + s) and b = 1 - s. This form has no pole at the poles. */
static double conformal_factor(double e, double sine) {
    return pow((1 - e * sine) / (1 + e * sine), e);
}

avd_vector avd_ellipsoid_to_sphere(const avd_ellipsoid *ellipsoid, avd_point lonlat) {
    const double sine = sin(lonlat.y * AVD_RADIANS);
    const double cosine = fabs(lonlat.y) == 90 ? 0 : cos(lonlat.y * AVD_RADIANS);
    const double q = conformal_factor(ellipsoid->eccentricity, sine);
    const double a = q * (1 + sine), b = 1 - sine;
    const double parallel = 2 * sqrt(q) * cosine / (a + b);
    const double wrapped = remainder(lonlat.x, 360);
    const double longitude = (wrapped == -180 ? 180 : wrapped) * AVD_RADIANS;
    return (avd_vector){parallel * cos(longitude), parallel * sin(longitude), (a - b) / (a + b)};
}

avd_point avd_ellipsoid_from_sphere(const avd_ellipsoid *ellipsoid, avd_vector v) {
    const double parallel = sqrt(v.x * v.x + v.y * v.y), e = ellipsoid->eccentricity;
    if (parallel == 0) {
        return (avd_point){0, copysign(90, v.z)};
    }
    /* Each round gains a factor of e^2 on the isometric latitude. */
    const double conformal = asinh(v.z / parallel);
    double isometric = conformal, before = INFINITY;
    for (int i = 0; i < 64 && fabs(isometric - before) > 1e-14; i++) {
        before = isometric;
        isometric = conformal + e * atanh(e * tanh(isometric));
    }
    return (avd_point){atan2(v.y, v.x) / AVD_RADIANS, atan(sinh(isometric)) / AVD_RADIANS};
}

double avd_ellipsoid_scale(const avd_ellipsoid *ellipsoid, double latitude) {
    const double sine = sin(latitude * AVD_RADIANS), e = ellipsoid->eccentricity;
    const double q = conformal_factor(e, sine);
    return ellipsoid->semi_major * (q * (1 + sine) + 1 - sine) /
           (2 * sqrt(q * (1 - e * e * sine * sine)));
}
