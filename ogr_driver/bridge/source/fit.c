/* Verdicts go by the majority, so that a few bad rows stay bad rows and change no choice. */
#include "bridge/source/fit.h"

#include <math.h>

/* Filled rows that are tried. A reading is given up early if none can be read, and geometries are
 * few because they can be large. */
#define TRIED_POINTS 1000
#define TRIED_AT_LEAST 100
/* In the units of the table. Copies of a column differ by their rounding. */
#define SAME_PLACE 1e-6
/* Points along each side of an area when it is projected. */
#define SIDE_POINTS 21

avd_expectation avd_expect(OGRSpatialReferenceH crs) {
    avd_expectation expected = {.crs = crs, .projected = crs && !OSRIsGeographic(crs)};
    OGREnvelope *from = &expected.area_in_degrees, *to = &expected.area;
    if (!crs || !OSRGetAreaOfUse(crs, &from->MinX, &from->MinY, &from->MaxX, &from->MaxY, NULL)) {
        return expected;
    }
    OGRSpatialReferenceH earth = OSRNewSpatialReference(SRS_WKT_WGS84_LAT_LONG);
    OSRSetAxisMappingStrategy(earth, OAMS_TRADITIONAL_GIS_ORDER);
    CPLPushErrorHandler(CPLQuietErrorHandler);
    OGRCoordinateTransformationH onto = OCTNewCoordinateTransformation(earth, crs);
    expected.has_area =
        onto && OCTTransformBounds(onto, from->MinX, from->MinY, from->MaxX, from->MaxY, &to->MinX,
                                   &to->MinY, &to->MaxX, &to->MaxY, SIDE_POINTS);
    CPLPopErrorHandler();
    OCTDestroyCoordinateTransformation(onto);
    OSRRelease(earth);
    return expected;
}

/* A box across the antimeridian starts east of its end. */
static bool contains(const OGREnvelope *box, const double point[2]) {
    const bool after = point[0] >= box->MinX, before = point[0] <= box->MaxX;
    return (box->MinX <= box->MaxX ? after && before : after || before) && point[1] >= box->MinY &&
           point[1] <= box->MaxY;
}

bool avd_fit_locate(const avd_reading *reading, const avd_grid *grid, size_t row, double point[2]) {
    OGRGeometryH geometry = avd_reading_geometry(reading, grid, row);
    if (!geometry) {
        return false;
    }
    OGREnvelope box;
    OGR_G_GetEnvelope(geometry, &box);
    OGR_G_DestroyGeometry(geometry);
    point[0] = box.MaxX;
    point[1] = box.MaxY;
    return true;
}

typedef struct votes {
    size_t filled, read, in_degree_range, in_area, in_area_as_degrees, fractional[2];
} votes;

static votes count_votes(const avd_reading *reading, const avd_grid *grid, size_t header,
                         const avd_expectation *expected) {
    static const OGREnvelope EARTH = {.MinX = -360, .MaxX = 360, .MinY = -90, .MaxY = 90};
    const size_t most = reading->layout == AVD_LAYOUT_GEOMETRY ? TRIED_AT_LEAST : TRIED_POINTS;
    votes count = {0};
    for (size_t row = header + 1; row < grid->rows.count && row < AVD_FIT_ROWS &&
                                  count.filled < (count.read ? most : TRIED_AT_LEAST);
         row++) {
        double point[2];
        const bool filled = *avd_grid_cell(grid, row, avd_reading_column(reading, 0));
        count.filled += filled;
        if (filled && avd_fit_locate(reading, grid, row, point)) {
            count.read++;
            count.in_degree_range += contains(&EARTH, point);
            count.in_area += !expected->has_area || contains(&expected->area, point);
            count.in_area_as_degrees +=
                expected->has_area && contains(&expected->area_in_degrees, point);
            count.fractional[0] += point[0] != floor(point[0]);
            count.fractional[1] += point[1] != floor(point[1]);
        }
    }
    return count;
}

avd_fit avd_fit_measure(const avd_reading *reading, const avd_grid *grid, size_t header,
                        const avd_expectation *expected) {
    const votes count = count_votes(reading, grid, header, expected);
    const size_t half = count.read / 2;
    /* In a list of the world, a pair in the wrong order is out of range only here and there. */
    const bool is_pair = reading->layout == AVD_LAYOUT_XY || reading->layout == AVD_LAYOUT_YX;
    avd_fit fit = {.in_degree_range =
                       count.in_degree_range > (is_pair ? count.read * 9 / 10 : half),
                   .fractional = count.fractional[0] > half && count.fractional[1] > half};
    const bool degrees = fit.in_degree_range &&
                         (reading->lon_lat || (fit.fractional && count.in_area_as_degrees > half));
    fit.degrees_for_metres = expected->projected && degrees;
    fit.too_small = expected->projected && fit.in_degree_range && fit.fractional && !count.in_area;
    const bool wrong_units =
        expected->projected ? degrees : (reading->lon_lat || expected->crs) && !fit.in_degree_range;
    const bool lopsided = degrees && !count.fractional[0] != !count.fractional[1];
    fit.grade = !count.read                                    ? AVD_GRADE_UNREADABLE
                : wrong_units || 2 * count.read < count.filled ? AVD_GRADE_WRONG
                : !count.in_area || (lopsided && !is_pair)     ? AVD_GRADE_ODD
                                                               : AVD_GRADE_GOOD;
    return fit;
}

bool avd_fit_agree(const avd_reading *a, const avd_reading *b, const avd_grid *grid,
                   size_t header) {
    for (size_t row = header + 1; row < grid->rows.count && row < AVD_FIT_ROWS; row++) {
        double p[2] = {0}, q[2] = {0};
        if (avd_fit_locate(a, grid, row, p) != avd_fit_locate(b, grid, row, q) ||
            fabs(p[0] - q[0]) > SAME_PLACE || fabs(p[1] - q[1]) > SAME_PLACE) {
            return false;
        }
    }
    return true;
}
