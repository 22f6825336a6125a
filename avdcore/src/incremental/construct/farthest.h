/* The farthest diagram from its faces at infinity. */
#ifndef AVD_INCREMENTAL_CONSTRUCT_FARTHEST_H
#define AVD_INCREMENTAL_CONSTRUCT_FARTHEST_H

#include "incremental/construct/construct.h"

/* Fills an empty mesh of a reversed system in which every farthest region is unbounded. The mesh
 * does not list a side for each site. */
avd_status avd_construct_farthest(avd_mesh *mesh, const avd_batch *batch);

#endif
