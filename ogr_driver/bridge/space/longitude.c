/* Polygons on a circle of longitudes. */
#include "bridge/space/longitude.h"

#include "base/plane.h"
#include "bridge/space/parts.h"

#include <cpl_string.h>

/* Degrees: a millimetre at the seam, and a metre at the poles, where the two sides of the seam
 * must still be told apart in doubles. */
#define SEAM_INSET 1e-8
#define POLE_INSET 1e-5

/* Degrees by which rounding has carried published world layers past a pole. */
#define POLE_OVERSHOOT 1e-6

const char *avd_lonlat_fault(avd_box box, double degrees) {
    const double latitude = (-box.ymin > box.ymax ? box.ymin : box.ymax) * degrees;
    const double longitude = (-box.xmin > box.xmax ? box.xmin : box.xmax) * degrees;
    if (fabs(latitude) > 90 + POLE_OVERSHOOT) {
        return CPLSPrintf("the latitude %.10g is beyond 90 degrees", latitude);
    }
    if (fabs(longitude) > 540) {
        return CPLSPrintf("the longitude %.10g is far beyond 180 degrees", longitude);
    }
    return NULL;
}

/* Adds to `pieces` what lies in the window of the polygons moved east by `shift`. */
static bool add_piece(OGRGeometryH pieces, avd_shape *shape, OGRGeometryH polygons, double shift,
                      OGRGeometryH window) {
    if (avd_shape_read(shape, polygons) != AVD_SHAPE_OK) {
        return false;
    }
    for (size_t i = 0; i < shape->points.count; i++) {
        shape->points.items[i].x += shift;
    }
    OGRGeometryH moved = OGR_G_CreateGeometry(wkbMultiPolygon);
    avd_add_polygons(moved, shape->parts.items, shape->parts.count);
    OGRGeometryH piece = OGR_G_Intersection(moved, window);
    const bool ok = piece && avd_shape_read(shape, piece) == AVD_SHAPE_OK;
    if (ok) {
        avd_add_polygons(pieces, shape->parts.items, shape->parts.count);
    }
    OGR_G_DestroyGeometry(piece);
    OGR_G_DestroyGeometry(moved);
    return ok;
}

OGRGeometryH avd_fit_window(OGRGeometryH polygons, double west, bool inset) {
    const double seam = inset ? SEAM_INSET : 0, pole = inset ? 90 - POLE_INSET : 90;
    OGRGeometryH window = avd_box_polygon((avd_box){west + seam, -pole, west + 360 - seam, pole});
    OGRGeometryH pieces = OGR_G_CreateGeometry(wkbMultiPolygon);
    const avd_box bounds = avd_geometry_bounds(polygons);
    avd_shape shape = {0};
    bool ok = true;
    const int first = (int)floor((bounds.xmin - west) / 360);
    for (int turn = first; ok && west + 360.0 * turn < bounds.xmax; turn++) {
        ok = add_piece(pieces, &shape, polygons, -360.0 * turn, window);
    }
    OGRGeometryH fitted = ok && !OGR_G_IsEmpty(pieces) ? OGR_G_UnionCascaded(pieces) : NULL;
    avd_shape_clear(&shape);
    OGR_G_DestroyGeometry(pieces);
    OGR_G_DestroyGeometry(window);
    return fitted;
}

avd_point avd_close_inset(avd_point point, double west) {
    const double seam = point.x < west + 180 ? west : west + 360;
    return (avd_point){fabs(point.x - seam) < 2 * SEAM_INSET ? seam : point.x,
                       fabs(point.y) > 90 - 2 * POLE_INSET ? copysign(90, point.y) : point.y};
}
