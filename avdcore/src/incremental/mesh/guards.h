/* Three more sites, so far out that their regions stay clear of the frame.
 *
 * They cut off the far vertices, whose triangles are the slivers along the hull. Among sites on a
 * line or a circle those are most, need the finest arithmetic, and reach across all threads. */
#ifndef AVD_INCREMENTAL_MESH_GUARDS_H
#define AVD_INCREMENTAL_MESH_GUARDS_H

#include "incremental/mesh/cavity.h"

/* Appends the guards to the sites of a nearest diagram with straight bisectors. */
bool avd_points_add_guards(avd_points *points, const avd_focus *focus);

/* Makes the mesh of the guards, which take the triangles after those of the sites that it allows,
 * and finds the conflict of any other site. */
avd_status avd_mesh_start_guarded(avd_mesh *mesh, avd_cavity *cavity, avd_conflict *conflict);

#endif
