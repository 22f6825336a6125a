/* Ground distance. The ellipsoid is mapped to the unit sphere by conformal latitude, which keeps
 * angles. Seen from a place x, every arc of that sphere is scaled by the same local factor, so
 * the bisector of two unweighted points is exactly a great circle. */
#ifndef AVD_METRIC_ELLIPSOID_H
#define AVD_METRIC_ELLIPSOID_H

#include <avd/metric.h>

/* Degrees, about 0.01 mm. Unit vectors hardly tell the two sides of a narrower area apart. */
#define AVD_NARROWEST_GROUND 1e-10

typedef struct avd_ellipsoid {
    double semi_major, eccentricity;
} avd_ellipsoid;

typedef struct avd_vector {
    double x, y, z;
} avd_vector;

static inline avd_vector avd_vector_mix(avd_vector a, double s, avd_vector b, double t) {
    return (avd_vector){a.x * s + b.x * t, a.y * s + b.y * t, a.z * s + b.z * t};
}

static inline double avd_vector_dot(avd_vector a, avd_vector b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline avd_vector avd_vector_cross(avd_vector a, avd_vector b) {
    return (avd_vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/* The ellipsoid of a ground metric; NULL for every other, and for NULL. */
const avd_ellipsoid *avd_metric_ellipsoid(const avd_metric *metric);

/* The conformal latitude and the local scale at a latitude, and their change per radian of it. */
typedef struct avd_conformal {
    double sine, cosine, rate;
    double scale, scale_rate;
} avd_conformal;

avd_conformal avd_ellipsoid_conformal(const avd_ellipsoid *ellipsoid, double latitude);

/* The cosine and sine of a longitude, the same to the bit for all its names. */
avd_point avd_meridian(double longitude);

/* Longitude and latitude in degrees to the unit sphere, and back with longitude in [-180, 180]. */
avd_vector avd_ellipsoid_to_sphere(const avd_ellipsoid *ellipsoid, avd_point lonlat);
avd_point avd_ellipsoid_from_sphere(const avd_ellipsoid *ellipsoid, avd_vector v);

/* Ground length of one radian of the sphere at a latitude. */
double avd_ellipsoid_scale(const avd_ellipsoid *ellipsoid, double latitude);

#endif
