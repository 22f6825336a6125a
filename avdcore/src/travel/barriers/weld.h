/* Nodes segments so that what touches but for rounding touches exactly.
 *
 * A fence that was snapped to a slanting wall ends a hair before it as often as behind it, and
 * exact predicates would let ways through. So the wall is bent through the end of the fence. */
#ifndef AVD_TRAVEL_BARRIERS_WELD_H
#define AVD_TRAVEL_BARRIERS_WELD_H

#include "sketch/overlay.h"

/* Adds the points of a line or ring to an overlay, and its segments as copies of `like`. */
bool avd_lay_part(avd_overlay *overlay, avd_part part, avd_overlay_piece like);

/* Moves each point to an earlier one below `anchor_count` that lies within
 * `gap`, and then bends each piece through the points within `gap` of it. Fails only for lack of
 * memory. */
bool avd_weld(avd_overlay *overlay, size_t anchor_count, double gap);

#endif
