/* Ground distance. The ellipsoid is mapped to the unit sphere by conformal latitude, which keeps
 * angles. Seen from a place x, every arc of that sphere is scaled by the same local factor, so
 * the bisector of two unweighted points is exactly a great circle.
 *
 * The map is needed at every step along a border, so it is read from tables, one row a degree.
 * They are good to a few units in the last place. */
#ifndef AVD_METRIC_ELLIPSOID_H
#define AVD_METRIC_ELLIPSOID_H

#include "base/plane.h"

#include <avd/metric.h>

/* Degrees, about 0.01 mm. Unit vectors hardly tell the two sides of a narrower area apart. */
#define AVD_NARROWEST_GROUND 1e-10

/* The conformal latitude and the local scale at a latitude, and their change per radian of it. */
typedef struct avd_conformal {
    double sine, cosine, rate;
    double scale, scale_rate;
} avd_conformal;

/* Over one degree, so many terms give a sine to the last bit. */
#define AVD_CONFORMAL_TERMS 7

typedef struct avd_ellipsoid {
    double semi_major, eccentricity;
    /* For each whole latitude from 0 north, polynomials in the degrees from there. */
    avd_conformal parallels[91][AVD_CONFORMAL_TERMS];
    avd_point meridians[361]; /* the direction of each whole longitude from -180 */
} avd_ellipsoid;

typedef struct avd_vector {
    double x, y, z;
} avd_vector;

static inline avd_vector avd_vector_mix(avd_vector a, double s, avd_vector b, double t) {
    return (avd_vector){a.x * s + b.x * t, a.y * s + b.y * t, a.z * s + b.z * t};
}

static inline avd_vector avd_vector_sub(avd_vector a, avd_vector b) {
    return (avd_vector){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline avd_vector avd_vector_scale(avd_vector a, double factor) {
    return (avd_vector){a.x * factor, a.y * factor, a.z * factor};
}

static inline double avd_vector_dot(avd_vector a, avd_vector b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline double avd_vector_length(avd_vector a) {
    return sqrt(avd_vector_dot(a, a));
}

static inline avd_vector avd_vector_cross(avd_vector a, avd_vector b) {
    return (avd_vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

void avd_ellipsoid_init(avd_ellipsoid *ellipsoid, double semi_major, double flattening);

/* The ellipsoid of a ground metric; NULL for every other, and for NULL. */
const avd_ellipsoid *avd_metric_ellipsoid(const avd_metric *metric);

/* What the tables are made from. It also goes on past the poles. */
avd_conformal avd_conformal_by_formula(const avd_ellipsoid *ellipsoid, double latitude);

#define AVD_CONFORMAL_SUM(c, member, d, square)                                                    \
    ((c)[0].member + (d) * (((c)[1].member + (d) * (c)[2].member) +                                \
                            (square) * (((c)[3].member + (d) * (c)[4].member) +                    \
                                        (square) * ((c)[5].member + (d) * (c)[6].member))))

/* For a latitude from -90 to 90. Only the members that the caller reads cost time. */
AVD_INLINE avd_conformal avd_conformal_by_table(const avd_ellipsoid *ellipsoid, double latitude) {
    const int whole = (int)(fabs(latitude) + 0.5); /* NOLINT(bugprone-incorrect-roundings) */
    const avd_conformal *c = ellipsoid->parallels[whole];
    const double d = fabs(latitude) - whole, square = d * d, sign = copysign(1, latitude);
    return (avd_conformal){
        sign * AVD_CONFORMAL_SUM(c, sine, d, square), AVD_CONFORMAL_SUM(c, cosine, d, square),
        AVD_CONFORMAL_SUM(c, rate, d, square), AVD_CONFORMAL_SUM(c, scale, d, square),
        sign * AVD_CONFORMAL_SUM(c, scale_rate, d, square)};
}

AVD_INLINE avd_conformal avd_ellipsoid_conformal(const avd_ellipsoid *ellipsoid, double latitude) {
    return fabs(latitude) <= 90 ? avd_conformal_by_table(ellipsoid, latitude)
                                : avd_conformal_by_formula(ellipsoid, latitude);
}

/* The same longitude from -180 to 180; 0 if it is not finite. */
double avd_wrap_longitude(double longitude);

/* The cosine and sine of a longitude, the same to the bit for all its names. */
AVD_INLINE avd_point avd_ellipsoid_meridian(const avd_ellipsoid *ellipsoid, double longitude) {
    longitude = fabs(longitude) <= 180 ? longitude : avd_wrap_longitude(longitude);
    const int row = (int)(longitude + 180.5);
    const avd_point whole = ellipsoid->meridians[row];
    const double d = (longitude - (row - 180)) * AVD_RADIANS, u = d * d;
    const double sine = d + d * u * (-1. / 6 + u * (1. / 120));
    const double versine = u * (1. / 2 + u * (-1. / 24 + u * (1. / 720)));
    return (avd_point){whole.x - (whole.x * versine + whole.y * sine),
                       whole.y - (whole.y * versine - whole.x * sine)};
}

/* Longitude and latitude in degrees to the unit sphere, and back with longitude in [-180, 180]. */
avd_vector avd_ellipsoid_to_sphere(const avd_ellipsoid *ellipsoid, avd_point lonlat);
avd_point avd_ellipsoid_from_sphere(const avd_ellipsoid *ellipsoid, avd_vector v);

/* Ground length of one radian of the sphere at a latitude. */
double avd_ellipsoid_scale(const avd_ellipsoid *ellipsoid, double latitude);

/* A frame's margin, in degrees: 0.1 mm, far above the rounding of a vertex. */
#define AVD_GLOBE_MARGIN 1e-9

/* Along ten degrees a great circle turns by about as much at most. */
static inline bool avd_is_short_span(avd_point span) {
    return fabs(span.x) + fabs(span.y) <= 10;
}

/* A bound, in radians, on the acceleration of a path that is straight in longitude and latitude
 * and takes unit time. It strays from its great circle by an eighth of that. */
static inline double avd_swerve(avd_point span, double highest_latitude) {
    const double east = fabs(span.x) * AVD_RADIANS, north = fabs(span.y) * AVD_RADIANS;
    const double sine = avd_min(highest_latitude * AVD_RADIANS, 1);
    return east * (east * avd_min(sine, 0.5) + 2 * north * sine);
}

#endif
