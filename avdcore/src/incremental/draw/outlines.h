/* The rings of convex regions, read straight from a mesh. */
#ifndef AVD_INCREMENTAL_DRAW_OUTLINES_H
#define AVD_INCREMENTAL_DRAW_OUTLINES_H

#include "incremental/mesh/mesh.h"

/* `places` and `numbers` are of each triangle's vertex: where it is, and which of the sketch's it
 * will be, or AVD_NONE. Fills zeroed outlines but for their sites. Lets them lack edges if nearly
 * all regions have one, and only the frame has kept the others from it. Fails only for lack of
 * memory. */
bool avd_outline_mesh(const avd_mesh *mesh, const avd_point *places, const avd_id *numbers,
                      size_t threads, avd_outlines *outlines);

#endif
