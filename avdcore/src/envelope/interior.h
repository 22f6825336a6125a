/* Whether the interiors of polygons cover a convex cell. */
#ifndef AVD_ENVELOPE_INTERIOR_H
#define AVD_ENVELOPE_INTERIOR_H

#include "envelope/shortlist.h"

/* Drops the interiors that miss the cell and flags those that cover it. True if the outline of
 * any other crosses it; `wall` is then the line of such an edge. */
bool avd_place_interiors(avd_worker *worker, const avd_cell *cell, avd_shortlist *shortlist,
                         avd_curve *wall);

#endif
