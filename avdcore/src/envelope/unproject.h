/* From a sketch on the gnomonic map to one in lon/lat. */
#ifndef AVD_ENVELOPE_UNPROJECT_H
#define AVD_ENVELOPE_UNPROJECT_H

#include "metric/gnomonic.h"
#include "sketch/sketch.h"

/* Sets up the map if it can take a problem, which is then faster to solve on it. */
bool avd_gnomonic_takes(avd_gnomonic *map, const avd_problem *problem);

/* Fills the vertices, bends and edges of a zeroed sketch for the problem's frame. */
avd_status avd_unproject(const avd_gnomonic *map, const avd_problem *problem,
                         const avd_sketch *flat, avd_sketch *sketch);

#endif
