/* Finding where a new site conflicts with a mesh: by walking if the system has coordinates, else by
 * trying every edge. */
#ifndef AVD_INCREMENTAL_MESH_LOCATE_H
#define AVD_INCREMENTAL_MESH_LOCATE_H

#include "incremental/mesh/cavity.h"

typedef struct avd_mesh_location {
    avd_conflict conflict; /* none: the site is hidden */
    /* Sites that suffice to hide it, padded with AVD_NO_SITE. The first is AVD_INFINITY if they are
     * not known. */
    avd_id hiders[3];
    avd_id hint; /* a site with an edge, near which the search ended */
} avd_mesh_location;

/* Starts at the site `hint`, which has an edge and is in the range. */
avd_status avd_locate(const avd_mesh *mesh, avd_id t, avd_id hint, avd_range range,
                      avd_mesh_location *location);

/* Finds the hiders of a site that is known to be hidden. `hint` is AVD_NO_SITE beside a lone site.
 */
avd_status avd_locate_hiders(const avd_mesh *mesh, avd_id t, avd_id hint,
                             avd_mesh_location *location);

/* For a mesh that has a lone site: t takes all, or nothing, or they share the plane. */
typedef enum avd_duel_result {
    AVD_DUEL_WON,
    AVD_DUEL_LOST,
    AVD_DUEL_SHARED
} avd_duel_result;

avd_duel_result avd_duel_with_lone(const avd_mesh *mesh, avd_id t);

/* The site whose region holds a place, for a system with coordinates. */
avd_id avd_locate_place(const avd_mesh *mesh, avd_point place, avd_id hint);

#endif
