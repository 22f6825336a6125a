#include "metric/ellipsoid.h"

#include "metric/metric.h"

/* Radians. Newton's method squares its error, so after a step this small only rounding is left. */
#define LAST_STEP 4e-8
#define MOST_STEPS 8

/* With s = sin(latitude) and q = ((1 - es) / (1 + es))^e, the conformal latitude has the sine
 * (a - b) / (a + b), where a = q (1 + s) and b = 1 - s. This form has no pole at the poles. */
avd_conformal avd_conformal_by_formula(const avd_ellipsoid *ellipsoid, double latitude) {
    const avd_point turn = avd_direction(latitude);
    const double c = turn.x, s = turn.y, e = ellipsoid->eccentricity;
    const double root = exp(-e * atanh(e * s)), q = root * root, a = q * (1 + s), b = 1 - s;
    const double shrink = 2 * root / (a + b), w = 1 - e * e * s * s;
    const double prime_vertical = ellipsoid->semi_major / sqrt(w);
    const double meridian = prime_vertical * (1 - e * e) / w, scale = prime_vertical / shrink;
    return (avd_conformal){(a - b) / (a + b), shrink * c, meridian / scale, scale,
                           meridian * c * (q - 1) / (2 * root)};
}

/* (a - b * factor) / divisor */
static avd_conformal reduced(avd_conformal a, avd_conformal b, double factor, double divisor) {
    return (avd_conformal){
        (a.sine - b.sine * factor) / divisor, (a.cosine - b.cosine * factor) / divisor,
        (a.rate - b.rate * factor) / divisor, (a.scale - b.scale * factor) / divisor,
        (a.scale_rate - b.scale_rate * factor) / divisor};
}

/* Interpolates by divided differences, near Chebyshev's points. The middle is among them, so the
 * equator and the poles are exact, and so are the ends, so that neighbouring rows meet. */
static void fit_parallel(avd_ellipsoid *ellipsoid, int latitude) {
    static const double nodes[AVD_CONFORMAL_TERMS] = {0, 0.5, -0.5, 0.25, -0.25, 0.4375, -0.4375};
    avd_conformal *terms = ellipsoid->parallels[latitude];
    for (int i = 0; i < AVD_CONFORMAL_TERMS; i++) {
        terms[i] = avd_conformal_by_formula(ellipsoid, latitude + nodes[i]);
        for (int j = 0; j < i; j++) {
            terms[i] = reduced(terms[i], terms[j], 1, nodes[i] - nodes[j]);
        }
    }
    for (int i = AVD_CONFORMAL_TERMS - 2; i > 0; i--) {
        for (int j = i; j < AVD_CONFORMAL_TERMS - 1; j++) {
            terms[j] = reduced(terms[j], terms[j + 1], nodes[i], 1);
        }
    }
}

void avd_ellipsoid_init(avd_ellipsoid *ellipsoid, double semi_major, double flattening) {
    ellipsoid->semi_major = semi_major;
    ellipsoid->eccentricity = sqrt(flattening * (2 - flattening));
    for (int latitude = 0; latitude <= 90; latitude++) {
        fit_parallel(ellipsoid, latitude);
    }
    for (int row = 0; row <= 360; row++) {
        ellipsoid->meridians[row] = avd_direction(row % 360 - 180);
    }
}

double avd_wrap_longitude(double longitude) {
    if (fabs(longitude) > 180 && fabs(longitude) <= 540) {
        return longitude - copysign(360, longitude);
    }
    return isfinite(longitude) ? remainder(longitude, 360) : 0;
}

avd_vector avd_ellipsoid_to_sphere(const avd_ellipsoid *ellipsoid, avd_point lonlat) {
    const avd_conformal c = avd_ellipsoid_conformal(ellipsoid, lonlat.y);
    const avd_point meridian = avd_ellipsoid_meridian(ellipsoid, lonlat.x);
    return (avd_vector){c.cosine * meridian.x, c.cosine * meridian.y, c.sine};
}

avd_point avd_ellipsoid_from_sphere(const avd_ellipsoid *ellipsoid, avd_vector v) {
    const double parallel = sqrt(v.x * v.x + v.y * v.y), length = avd_vector_length(v);
    if (parallel == 0) {
        return (avd_point){0, copysign(90, v.z)};
    }
    /* The ratio of the two tangents up to e^4, which on the Earth leaves one step to take. */
    const double ee = ellipsoid->eccentricity * ellipsoid->eccentricity;
    const double ratio = 1 - ee + ee * ee / 6 * (v.z * v.z / avd_vector_dot(v, v));
    double latitude = atan(v.z / (parallel * ratio)) / AVD_RADIANS, step = INFINITY;
    for (int i = 0; i < MOST_STEPS && fabs(step) > LAST_STEP; i++) {
        const avd_conformal c = avd_ellipsoid_conformal(ellipsoid, latitude);
        step = (v.z * c.cosine - parallel * c.sine) / (length * c.rate);
        latitude = avd_clamp(latitude + step * (1 / AVD_RADIANS), -90, 90);
    }
    return (avd_point){atan2(v.y, v.x) / AVD_RADIANS, latitude};
}

double avd_ellipsoid_scale(const avd_ellipsoid *ellipsoid, double latitude) {
    return avd_ellipsoid_conformal(ellipsoid, latitude).scale;
}
