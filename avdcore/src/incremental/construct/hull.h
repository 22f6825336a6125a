/* Leaving out the sites that are nowhere the farthest. */
#ifndef AVD_INCREMENTAL_CONSTRUCT_HULL_H
#define AVD_INCREMENTAL_CONSTRUCT_HULL_H

#include "incremental/system/points.h"

/* Keeps, in their order, at least the sites that have a farthest region. Not for power weights. */
bool avd_points_keep_hull(avd_points *points, size_t threads);

#endif
