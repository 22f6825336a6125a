/* The ellipsoid under a source, and how far its projections are from true. */
#include "bridge/space/space.h"

#include "base/plane.h"

#include <cpl_error.h>

static OGRSpatialReferenceH copy_crs(OGRSpatialReferenceH crs) {
    return crs ? OSRClone(crs) : NULL;
}

void avd_space_init(avd_space *space, OGRSpatialReferenceH source, OGRSpatialReferenceH output) {
    *space = (avd_space){.source = copy_crs(source), .output = copy_crs(output), .west = -180};
    if (source && OSRIsGeographic(source)) {
        space->lonlat = copy_crs(source);
    } else if (source && OSRIsProjected(source)) {
        space->lonlat = OSRCloneGeogCS(source);
    }
    if (space->lonlat) {
        OSRSetAxisMappingStrategy(space->lonlat, OAMS_TRADITIONAL_GIS_ORDER);
        const double inverse = OSRGetInvFlattening(space->lonlat, NULL);
        space->semi_major = OSRGetSemiMajor(space->lonlat, NULL);
        space->flattening = inverse > 0 ? 1 / inverse : 0;
    }
}

void avd_space_free(avd_space *space) {
    OSRDestroySpatialReference(space->source);
    OSRDestroySpatialReference(space->output);
    OSRDestroySpatialReference(space->lonlat);
    *space = (avd_space){0};
}

double avd_crs_degrees(OGRSpatialReferenceH crs) {
    if (!crs || !OSRIsGeographic(crs)) {
        return 0;
    }
    /* CRS definitions round the size of a degree, and coordinates in degrees must pass unchanged.
     */
    const double degrees = OSRGetAngularUnits(crs, NULL) / AVD_RADIANS;
    return fabs(degrees - 1) < 1e-6 ? 1 : degrees;
}

/* The radii of curvature across the meridian (x) and along it (y). */
static avd_point radii(const avd_space *space, double latitude) {
    const double e2 = space->flattening * (2 - space->flattening);
    const double sine = sin(latitude * AVD_RADIANS), w2 = 1 - e2 * sine * sine;
    const double across = space->semi_major / sqrt(w2);
    return (avd_point){across, across * (1 - e2) / w2};
}

avd_point avd_space_metres_per_degree(const avd_space *space, double latitude) {
    const avd_point r = radii(space, latitude);
    return avd_scale((avd_point){r.x * cos(latitude * AVD_RADIANS), r.y}, AVD_RADIANS);
}

/* At distance r from its origin, a stereographic projection has the scale 1 + r^2 / 4R^2. */
static double scale_growth(const avd_space *space) {
    const avd_point r = radii(space, space->center.y);
    return 1 / (4 * r.x * r.y);
}

double avd_space_local_scale(const avd_space *space, avd_point point) {
    return 1 + scale_growth(space) * avd_dot(point, point);
}

/* The true area is the integral of (x dy - y dx) / 2 scale around the ring; Simpson's rule sums
 * its difference from the plane's. */
double avd_space_area_correction(const avd_space *space, avd_part ring) {
    const double growth = scale_growth(space);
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

/* The axes of Tissot's ellipse at a point, from the ground under two steps of ten metres. */
static bool scale_at(const avd_space *space, OGRCoordinateTransformationH to_lonlat, avd_point p,
                     double *least, double *greatest) {
    const double metres = 10, step = metres / OSRGetLinearUnits(space->source, NULL);
    const double degrees = avd_crs_degrees(space->lonlat);
    double x[] = {p.x, p.x + step, p.x}, y[] = {p.y, p.y, p.y + step};
    int done[3];
    if (!OCTTransformEx(to_lonlat, 3, x, y, NULL, done) || !done[0] || !done[1] || !done[2] ||
        fabs(y[0] * degrees) > 89.9) {
        return false;
    }
    const avd_point size = avd_space_metres_per_degree(space, y[0] * degrees);
    avd_point ground[2];
    for (int i = 0; i < 2; i++) {
        ground[i] = (avd_point){remainder((x[i + 1] - x[0]) * degrees, 360) * size.x,
                                (y[i + 1] - y[0]) * degrees * size.y};
    }
    const double squares = avd_dot(ground[0], ground[0]) + avd_dot(ground[1], ground[1]);
    const double area = fabs(avd_cross(ground[0], ground[1]));
    const double sum = sqrt(squares + 2 * area), difference = sqrt(avd_max(squares - 2 * area, 0));
    *least = avd_min(*least, 2 * metres / (sum + difference));
    *greatest = avd_max(*greatest, 2 * metres / (sum - difference));
    return true;
}

bool avd_space_scale_range(const avd_space *space, avd_box box, double *least, double *greatest) {
    if (!space->lonlat || !OSRIsProjected(space->source)) {
        return false;
    }
    CPLPushErrorHandler(CPLQuietErrorHandler);
    OGRCoordinateTransformationH to_lonlat =
        OCTNewCoordinateTransformation(space->source, space->lonlat);
    *least = INFINITY;
    *greatest = 0;
    bool measured = false;
    for (int row = 0; to_lonlat && row <= 2; row++) {
        for (int column = 0; column <= 2; column++) {
            const avd_point p = {box.xmin + (box.xmax - box.xmin) * column / 2,
                                 box.ymin + (box.ymax - box.ymin) * row / 2};
            measured |= scale_at(space, to_lonlat, p, least, greatest);
        }
    }
    OCTDestroyCoordinateTransformation(to_lonlat);
    CPLPopErrorHandler();
    CPLErrorReset();
    return measured;
}
