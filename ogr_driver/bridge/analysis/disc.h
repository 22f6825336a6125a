/* Draws the places from which a site reaches a centre within a distance: a disc, under the study's
 * metric. */
#ifndef AVD_BRIDGE_ANALYSIS_DISC_H
#define AVD_BRIDGE_ANALYSIS_DISC_H

#include "bridge/study/study.h"

#include <avd/circle.h>

/* A new geometry in the study's space, which is empty at distance 0. NULL on failure. */
OGRGeometryH avd_draw_disc(const avd_study *study, avd_point center, avd_contact contact);

#endif
