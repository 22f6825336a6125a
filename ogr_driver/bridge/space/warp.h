/* Carries coordinates into a study's space and out of it. A warp serves one thread, and is good
 * while its space does not change. */
#ifndef AVD_BRIDGE_SPACE_WARP_H
#define AVD_BRIDGE_SPACE_WARP_H

#include "bridge/space/parts.h"
#include "bridge/space/space.h"

typedef struct avd_warp avd_warp;

/* From `crs`, or from the source's CRS if that is NULL, into the space. NULL on failure. */
avd_warp *avd_warp_into(const avd_space *space, OGRSpatialReferenceH crs, avd_report *report);
/* From degrees into a LOCAL space. */
avd_warp *avd_warp_from_degrees(const avd_space *space, avd_report *report);
/* From the space to the output's CRS. Neighbouring longitudes never come out a turn apart. */
avd_warp *avd_warp_out(const avd_space *space, avd_report *report);
void avd_warp_free(avd_warp *warp);

bool avd_warp_is_identity(const avd_warp *warp);

/* In place. False if a point lies outside what either CRS can hold. */
bool avd_warp_points(avd_warp *warp, avd_point *points, size_t count);

/* The longer side of the image of a box, roughly; 0 if it has none. Longitudes count for their
 * length on the ground, in degrees of latitude. */
double avd_warp_side(avd_warp *warp, avd_box box);

/* Fills `image`, with points added until its segments lie within `slack` of the true image. Into
 * a GROUND space, longitudes run on past the antimeridian, and a ring around a pole is closed
 * through the pole. False if a point has no image, a segment is torn or memory runs out. */
bool avd_warp_parts(avd_warp *warp, const avd_part *parts, size_t count, double slack,
                    avd_shape *image);

#endif
