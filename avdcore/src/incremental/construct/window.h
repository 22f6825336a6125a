/* Leaving out the sites that cannot matter inside the frame. */
#ifndef AVD_INCREMENTAL_CONSTRUCT_WINDOW_H
#define AVD_INCREMENTAL_CONSTRUCT_WINDOW_H

#include "incremental/system/points.h"

/* Keeps, in their order, at least the sites that are among the `order` cheapest somewhere in the
 * frame. For the plane. */
bool avd_points_keep_window(avd_points *points, avd_box frame, size_t order, size_t threads);

#endif
