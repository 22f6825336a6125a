/* Sites cut into points, segments and polygon interiors, in a ruler's local coordinates.
 * The elements of a site are consecutive, and sites ascend. */
#ifndef AVD_METRIC_ELEMENTS_H
#define AVD_METRIC_ELEMENTS_H

#include "base/array.h"
#include "metric/outline.h"

typedef struct avd_elements {
    AVD_ARRAY(avd_element) list;
    unsigned kinds; /* a bit for each kind in the list */
    void *data;
    AVD_ARRAY(avd_outline) outlines;
} avd_elements;

/* `members` are the sites to take, or NULL for the first `count`. Where x repeats, an interior is
 * listed once for each of its copies that meets `frame`; without a frame, once where it is.
 * The caller frees the zeroed `elements` whatever the outcome. */
avd_status avd_elements_build(avd_elements *elements, const avd_ruler *ruler,
                              const avd_sites *sites, const avd_id *members, size_t count,
                              const avd_box *frame, avd_error *error);
void avd_elements_free(avd_elements *elements);

#endif
