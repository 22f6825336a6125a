/* Geometry in degrees that meets the seam, where longitudes start anew. Files hold it in three
 * ways, and each command must give the same answer for all:
 *
 *     whole   179 -- 181
 *     cut     179 -- 180   -180 -- -179     as GeoJSON asks
 *     jumping 179 -- -179                   as GPS tracks have it
 *
 * Calls that take the caller fail as avd_operate does. */
#ifndef AVD_JOB_SPACE_SEAM_H
#define AVD_JOB_SPACE_SEAM_H

#include "job/caller.h"

/* Degrees. A longer step may be a jump, or be meant as it is drawn; one beyond the second, whose
 * ends both lie close to the seam, is hardly ever meant so. */
#define AVD_DOUBTFUL_JUMP 180
#define AVD_SURE_JUMP 340

/* Whether a line or ring has a step that is longer than `least`. The rim of a world map, which runs
 * from seam to seam, does not count, nor does a ring that would no longer close. */
bool avd_jumps(avd_geometry geometry, double least);

/* Makes such lines and rings whole, and returns the seam that they jumped at. */
double avd_undo_jumps(avd_shape *shape, double least);

/* Cuts whole lines and valid polygons, and moves all into [west, west + 360]. */
bool avd_cut_at_seam(const avd_caller *caller, avd_shape *shape, double west);

/* Whether parts lie on both sides of a seam, and close together across it. */
bool avd_straddles_seam(avd_geometry geometry);

/* Makes such a geometry whole. It must not be the shape's own. */
bool avd_join_at_seam(const avd_caller *caller, avd_geometry geometry, avd_shape *whole);

#endif
