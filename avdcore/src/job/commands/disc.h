/* Draws the places from which a site reaches a centre within a distance: a disc, under the study's
 * metric. */
#ifndef AVD_JOB_COMMANDS_DISC_H
#define AVD_JOB_COMMANDS_DISC_H

#include "job/study/study.h"

#include <avd/circle.h>

/* Fills an empty shape in the study's space, which stays empty at distance 0. It fails as
 * avd_operate does. */
bool avd_draw_disc(const avd_study *study, avd_point center, avd_contact contact, avd_shape *disc);

#endif
