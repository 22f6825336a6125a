/* Longitude is periodic: areas in degrees, cut at a seam or joined across one. */
#ifndef AVD_BRIDGE_SPACE_LONGITUDE_H
#define AVD_BRIDGE_SPACE_LONGITUDE_H

#include <avd/base.h>
#include <ogr_api.h>

/* Why a box cannot be in longitudes and latitudes with `degrees` to their unit, or NULL. The text
 * is GDAL's scratch space, to be used at once. */
const char *avd_lonlat_fault(avd_box box, double degrees);

/* The same polygons as a new geometry within [west, west + 360]: cut where they pass the seam,
 * and joined where they met at another. With `inset`, they keep a hair's breadth from the seam and
 * the poles, so that they stay valid in a projection that closes those up. NULL on failure. */
OGRGeometryH avd_fit_window(OGRGeometryH polygons, double west, bool inset);

/* Puts a point of an inset edge back on the seam or the pole. */
avd_point avd_close_inset(avd_point point, double west);

#endif
