/* A study area, indexed for clipping. */
#ifndef AVD_SKETCH_AREA_H
#define AVD_SKETCH_AREA_H

#include "base/box_tree.h"

typedef struct avd_area {
    avd_point_array points; /* closed rings with the interior on their left, one after another */
    avd_indices sides;      /* each runs from this point to the next */
    avd_box bounds;
    avd_box_tree tree; /* of the sides */
} avd_area;

/* Free the area whatever the outcome. */
avd_status avd_area_create(const avd_part *parts, size_t count, avd_area **area, avd_error *error);
void avd_area_free(avd_area *area);

bool avd_area_fills_bounds(const avd_area *area);

/* Whether the border of the area enters a box or touches it. */
bool avd_area_border_meets(const avd_area *area, avd_box box);

/* For a place that is not on the border. */
bool avd_area_holds(const avd_area *area, avd_point place);

/* Whether a place is inside the area or on its border. */
static inline bool avd_area_covers(const avd_area *area, avd_point place) {
    return avd_box_holds(area->bounds, place) &&
           (avd_area_fills_bounds(area) || avd_area_border_meets(area, avd_box_at(place)) ||
            avd_area_holds(area, place));
}

/* For an area in degrees: the same place, with a longitude between its sides if there is one. */
static inline avd_point avd_area_wrap(const avd_area *area, avd_point place) {
    if (place.x < area->bounds.xmin || place.x > area->bounds.xmax) {
        place.x -= 360 * floor((place.x - area->bounds.xmin) / 360);
    }
    return place;
}

#endif
