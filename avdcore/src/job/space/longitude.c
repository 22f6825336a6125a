/* Polygons on a circle of longitudes. */
#include "job/space/longitude.h"

#include <stdio.h>

/* Degrees: a metre, so that the two sides of the seam can still be told apart in doubles there. */
#define POLE_INSET 1e-5

/* Degrees by which rounding has carried published world layers past a pole. */
#define POLE_OVERSHOOT 1e-6

bool avd_lonlat_fault(avd_box box, double degrees, avd_phrase *fault) {
    const double latitude = (-box.ymin > box.ymax ? box.ymin : box.ymax) * degrees;
    const double longitude = (-box.xmin > box.xmax ? box.xmin : box.xmax) * degrees;
    if (fabs(latitude) > 90 + POLE_OVERSHOOT) {
        (void)snprintf(fault->text, sizeof fault->text, "the latitude %.10g is beyond 90 degrees",
                       latitude);
        return true;
    }
    if (fabs(longitude) > 540) {
        (void)snprintf(fault->text, sizeof fault->text,
                       "the longitude %.10g is far beyond 180 degrees", longitude);
        return true;
    }
    return false;
}

bool avd_fit_window(const avd_caller *caller, avd_shape *polygons, double west, bool inset) {
    const double seam = inset ? AVD_SEAM_INSET : 0, pole = inset ? 90 - POLE_INSET : 90;
    const avd_box bounds = avd_shape_bounds(polygons);
    avd_shape window = {0}, piece = {0}, pieces = {0};
    bool ok = avd_shape_set_box(&window, (avd_box){west + seam, -pole, west + 360 - seam, pole}) ||
              avd_report_memory(caller->report);
    const int first = polygons->parts.count ? (int)floor((bounds.xmin - west) / 360) : 0;
    for (int turn = first; ok && west + 360.0 * turn < bounds.xmax; turn++) {
        ok = (avd_shape_set_moved(&piece, avd_shape_get(polygons), -360.0 * turn) ||
              avd_report_memory(caller->report)) &&
             avd_combine(caller, AVD_OPERATION_INTERSECT, &piece, avd_shape_get(&window)) &&
             (avd_shape_append(&pieces, avd_shape_get(&piece), AVD_PART_SHELL) ||
              avd_report_memory(caller->report));
    }
    avd_shape_finish(&pieces);
    avd_shape_free(polygons);
    *polygons = pieces;
    avd_shape_free(&piece);
    avd_shape_free(&window);
    return ok && avd_unite(caller, polygons);
}

avd_point avd_close_inset(avd_point point, double west) {
    const double seam = point.x < west + 180 ? west : west + 360;
    return (avd_point){fabs(point.x - seam) < 2 * AVD_SEAM_INSET ? seam : point.x,
                       fabs(point.y) > 90 - 2 * POLE_INSET ? copysign(90, point.y) : point.y};
}
