/* Carries coordinates into a study's space and out of it. A warp owns nothing, serves the job's
 * thread, and is good while its space does not change. */
#ifndef AVD_JOB_SPACE_WARP_H
#define AVD_JOB_SPACE_WARP_H

#include "job/space/local.h"

typedef struct avd_warp {
    const avd_caller *caller;
    const avd_crs *from, *to; /* NULL if the CRS does not change */
    bool outward, gives_angles, is_local;
    double degrees; /* in one unit of the space's geographic CRS; 1 in a PLANE */
    avd_local local;
    double west;
    double turn;   /* 360 degrees in the image's unit, or 0 if it has no longitudes */
    double anchor; /* outward: longitudes come out within half a turn of this; NAN: of their own */
} avd_warp;

/* From `crs`, or from the source's CRS if that is NULL, into the space. */
bool avd_warp_into(const avd_space *space, const avd_crs *crs, avd_warp *warp);
/* From degrees into a LOCAL space. */
avd_warp avd_warp_from_degrees(const avd_space *space);
/* From the space to the output's CRS. Neighbouring longitudes never come out a turn apart. */
bool avd_warp_out(const avd_space *space, avd_warp *warp);

bool avd_warp_is_identity(const avd_warp *warp);

/* In place. False if a point lies outside what either CRS can hold. */
bool avd_warp_points(const avd_warp *warp, avd_point *points, size_t count);

/* The longer side of the image of a box, roughly; 0 if it has none. Longitudes count for their
 * length on the ground, in degrees of latitude. */
double avd_warp_side(const avd_warp *warp, avd_box box);

/* Fills `image`, with points added until its segments lie within `slack` of the true image. Into
 * a GROUND space, longitudes run on past the antimeridian, and a ring around a pole is closed
 * through the pole. False if a point has no image, a segment is torn or memory runs out. */
bool avd_warp_geometry(const avd_warp *warp, avd_geometry geometry, double slack, avd_shape *image);

/* The same, and points the geometry at its image; or at nothing, if it has none. */
bool avd_warp_view(const avd_warp *warp, avd_geometry *geometry, double slack, avd_shape *image);

/* The same, outward. Where the seam would tear the geometry, its longitudes run on past it. */
bool avd_warp_across_seam(const avd_warp *warp, avd_geometry *geometry, double slack,
                          avd_shape *image);

#endif
