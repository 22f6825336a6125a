/* The borders of the regions on both sides of a seam, as directed sides with their region on the
 * left. Two regions that meet have one side each, between the same two points. */
#ifndef AVD_TILES_SEAM_H
#define AVD_TILES_SEAM_H

#include "base/hash.h"
#include "sketch/overlay.h"

#include <avd/tiles.h>

typedef struct avd_seam_sides {
    avd_seam seam;
    avd_point_set set;
    size_t stop_count; /* the first points are the stops: those on the seam, in order along it */
    avd_edges sides;   /* one whose `left` is AVD_NONE is dead */
} avd_seam_sides;

/* How far a point lies past the seam. */
static inline double avd_past_seam(avd_seam seam, avd_point point) {
    return (seam.horizontal ? point.y : point.x) - seam.at;
}

/* Takes away the traces of the seam from the borders that cross it. False without memory. */
bool avd_smooth_seam(avd_seam_sides *sides);

#endif
