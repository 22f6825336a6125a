/* The common case of an insertion: straight bisectors, and a small cavity that hides no site and
 * stays clear of infinity. */
#ifndef AVD_INCREMENTAL_MESH_QUICK_H
#define AVD_INCREMENTAL_MESH_QUICK_H

#include "incremental/mesh/cavity.h"

/* Inserts t into a mesh that has no domain, starting from the site `hint`, which has an edge, and
 * using the unused triangles `spare` and `spare` + 1. In any other case it returns false and
 * changes nothing. */
bool avd_insert_quickly(avd_mesh *mesh, avd_id t, avd_id hint, avd_range range, avd_id spare);

#endif
