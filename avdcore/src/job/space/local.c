#include "job/space/local.h"

#include "job/space/longitude.h"

/* Each step towards a latitude divides its error by 150 on the Earth. */
#define LATITUDE_STEPS 8

static double isometric(double e, double latitude) {
    return asinh(tan(latitude)) - e * atanh(e * sin(latitude));
}

static double squared_diameter(const avd_space *space) {
    const avd_point r = avd_space_radii(space, space->center.y);
    return 4 * r.x * r.y;
}

avd_local avd_local_of(const avd_space *space) {
    const double f = space->lonlat->flattening, e = sqrt(f * (2 - f));
    const double latitude = space->center.y * AVD_RADIANS, c2 = cos(latitude) * cos(latitude);
    const double bulge = e * e / (1 - e * e) * c2, stretch = sqrt(1 + bulge * c2);
    const double on_sphere = asinh(tan(latitude) / sqrt(1 + bulge));
    return (avd_local){.longitude = space->center.x,
                       .eccentricity = e,
                       .diameter = sqrt(squared_diameter(space)),
                       .stretch = stretch,
                       .shift = on_sphere - stretch * isometric(e, latitude),
                       .sine = tanh(on_sphere),
                       .cosine = 1 / cosh(on_sphere)};
}

avd_point avd_local_project(const avd_local *local, avd_point lonlat) {
    const double latitude = avd_clamp(lonlat.y, -90, 90) * AVD_RADIANS;
    const double psi = local->stretch * isometric(local->eccentricity, latitude) + local->shift;
    const double east = remainder(avd_one_name(lonlat).x - local->longitude, 360);
    const double turn = local->stretch * east * AVD_RADIANS;
    const double x = cos(turn) / cosh(psi), y = sin(turn) / cosh(psi), z = tanh(psi);
    return avd_scale((avd_point){y, z * local->cosine - x * local->sine},
                     local->diameter / (1 + z * local->sine + x * local->cosine));
}

avd_point avd_local_unproject(const avd_local *local, avd_point point) {
    const avd_point p = avd_scale(point, 1 / local->diameter);
    const double up = (1 - avd_dot(p, p)) / 2, e = local->eccentricity;
    const double x = up * local->cosine - p.y * local->sine;
    const double z = up * local->sine + p.y * local->cosine;
    const double psi = (asinh(z / hypot(x, p.x)) - local->shift) / local->stretch;
    double on_sphere = psi;
    for (int i = 0; i < LATITUDE_STEPS; i++) {
        on_sphere = psi + e * atanh(e * tanh(on_sphere));
    }
    return (avd_point){local->longitude + atan2(p.x, x) / local->stretch / AVD_RADIANS,
                       atan(sinh(on_sphere)) / AVD_RADIANS};
}

/* At distance r from its origin, a stereographic projection has the scale 1 + r^2 / 4R^2. */
double avd_space_local_scale(const avd_space *space, avd_point point) {
    return space->kind == AVD_SPACE_LOCAL ? 1 + avd_dot(point, point) / squared_diameter(space) : 1;
}

/* The true area is the integral of (x dy - y dx) / 2 scale around the ring; Simpson's rule sums
 * its difference from the plane's. */
double avd_space_area_correction(const avd_space *space, avd_part ring) {
    const double growth = 1 / squared_diameter(space);
    double correction = 0;
    for (size_t i = 0; i + 1 < ring.count; i++) {
        const avd_point a = ring.points[i], b = ring.points[i + 1];
        for (int k = 0; k < 3; k++) {
            const avd_point p = avd_lerp(a, b, k / 2.0);
            const double excess = growth * avd_dot(p, p);
            correction -= avd_cross(a, avd_sub(b, a)) / 2 * excess / (1 + excess) *
                          (k == 1 ? 4.0 / 6 : 1.0 / 6);
        }
    }
    return correction;
}
