/* Some regions without their rings that stay clear of a box. A heavy site's region has a hole for
 * each of thousands of light ones, and an edit should not pay for those. */
#ifndef AVD_EDIT_EXCERPT_H
#define AVD_EDIT_EXCERPT_H

#include "diagram/diagram.h"

/* Whatever lies in a ring that is left out is left out too, so the shapes do not overlap. */
typedef struct avd_excerpt {
    avd_box box;
    AVD_ARRAY(avd_multipolygon) shapes;
    AVD_ARRAY(avd_multipolygon) copies; /* the shapes that are not the diagram's own */
} avd_excerpt;

/* Fills a zeroed excerpt, which the caller frees whatever the outcome. All that is declared here
 * fails only for lack of memory. */
bool avd_excerpt_take(const avd_diagram *diagram, const avd_indices *regions, avd_box box,
                      avd_excerpt *excerpt);

/* The same, for shapes that will be changed within the box and then restored. */
bool avd_excerpt_take_to_edit(const avd_diagram *diagram, const avd_indices *regions, avd_box box,
                              avd_excerpt *excerpt);
void avd_excerpt_free(avd_excerpt *excerpt);

/* Allocates the shape that has the rings of `edited` and those that were left out of `whole`. */
bool avd_excerpt_restore(const avd_excerpt *excerpt, const avd_multipolygon *whole,
                         const avd_multipolygon *edited, avd_multipolygon *restored);

#endif
