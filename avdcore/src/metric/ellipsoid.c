#include "metric/ellipsoid.h"

#include "base/plane.h"

/* Up to this eccentricity, which takes in the Earth's, the series below are good to the last bit.
 */
#define SERIES_ECCENTRICITY 0.09

/* exp(-e atanh(es)), which is ((1 - es) / (1 + es))^(e / 2). */
static double root_of_q(double e, double s) {
    if (e > SERIES_ECCENTRICITY) {
        return exp(-e * atanh(e * s));
    }
    const double u = e * e * s * s;
    const double y =
        -e * e * s *
        (1 + u * (1. / 3 + u * (1. / 5 + u * (1. / 7 + u * (1. / 9 + u * (1. / 11 + u / 13))))));
    return 1 +
           y * (1 + y * (1. / 2 + y * (1. / 6 + y * (1. / 24 + y * (1. / 120 + y * (1. / 720))))));
}

/* With s = sin(latitude) and q = ((1 - es) / (1 + es))^e, the conformal latitude has the sine
 * (a - b) / (a + b), where a = q (1 + s) and b = 1 - s. This form has no pole at the poles. */
avd_conformal avd_ellipsoid_conformal(const avd_ellipsoid *ellipsoid, double latitude) {
    const double s = sin(latitude * AVD_RADIANS), e = ellipsoid->eccentricity;
    const double c = fabs(latitude) == 90 ? 0 : cos(latitude * AVD_RADIANS);
    const double root = root_of_q(e, s), q = root * root, a = q * (1 + s), b = 1 - s;
    const double shrink = 2 * root / (a + b), w = 1 - e * e * s * s;
    const double prime_vertical = ellipsoid->semi_major / sqrt(w);
    const double meridian = prime_vertical * (1 - e * e) / w, scale = prime_vertical / shrink;
    return (avd_conformal){(a - b) / (a + b), shrink * c, meridian / scale, scale,
                           meridian * c * (q - 1) / (2 * root)};
}

avd_point avd_meridian(double longitude) {
    const double wrapped = fabs(longitude) <= 180 ? longitude : remainder(longitude, 360);
    const double angle = (wrapped == -180 ? 180 : wrapped) * AVD_RADIANS;
    return (avd_point){cos(angle), sin(angle)};
}

avd_vector avd_ellipsoid_to_sphere(const avd_ellipsoid *ellipsoid, avd_point lonlat) {
    const avd_conformal c = avd_ellipsoid_conformal(ellipsoid, lonlat.y);
    const avd_point meridian = avd_meridian(lonlat.x);
    return (avd_vector){c.cosine * meridian.x, c.cosine * meridian.y, c.sine};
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
    return avd_ellipsoid_conformal(ellipsoid, latitude).scale;
}
