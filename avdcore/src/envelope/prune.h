/* Thinning out a race by bounds on whole elements, without cutting the cell. */
#ifndef AVD_ENVELOPE_PRUNE_H
#define AVD_ENVELOPE_PRUNE_H

#include "envelope/race.h"

/* Points whose convex hull holds a cell, and a box around them. */
typedef struct avd_hull {
    const avd_point *points;
    size_t count;
    avd_point centre, half;
} avd_hull;

/* The points are in the worker's arena. */
bool avd_hull_of(avd_worker *worker, const avd_cell *cell, avd_hull *hull);

/* Drops the candidates that enough sites beat throughout the hull, chooses the sites that surely
 * are among the cheapest, and sets each `lead`. */
void avd_prune(avd_worker *worker, const avd_hull *hull, avd_race *race);

#endif
