/* Where the study area is cut at the seam, a border that runs along the seam is drawn as two pieces
 * of outline, one at each end of the map. This pairs them up again. */
#ifndef AVD_JOB_COMMANDS_SEAM_BORDERS_H
#define AVD_JOB_COMMANDS_SEAM_BORDERS_H

#include "base/span.h"
#include "job/study/study.h"

#include <avd/graph.h>

/* A segment of a region's outline that lies on the seam. */
typedef struct avd_shore {
    double south, north; /* in the study's space */
    avd_point ends[2];   /* as drawn, in that order */
    avd_id region;
} avd_shore;

/* Start from a zeroed one. */
typedef struct avd_seam_borders {
    AVD_ARRAY(avd_shore) shores[2]; /* those that run north, and those that run south */
    double slack;                   /* places along the seam that differ by less are one */
    AVD_ARRAY(avd_edge) edges;      /* drawn on the side of the first shores */
    avd_point_array points;
} avd_seam_borders;

bool avd_is_on_seam(const avd_study *study, avd_point place);

/* Adds an edge of the outline, with its points in the study's space. Like the next, false if memory
 * runs out. */
bool avd_seam_add_outline(avd_seam_borders *seam, const avd_study *study, avd_edge edge,
                          const avd_point *places);

/* Fills in the edges. */
bool avd_seam_pair_up(avd_seam_borders *seam, const avd_study *study);

/* The shores of one side that come within the slack of a place on the seam: how many, from which.
 */
size_t avd_seam_shores_at(const avd_seam_borders *seam, int side, double y,
                          const avd_shore **first);

void avd_seam_borders_free(avd_seam_borders *seam);

#endif
