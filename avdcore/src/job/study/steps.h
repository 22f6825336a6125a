/* The parts of avd_study_read. */
#ifndef AVD_JOB_STUDY_STEPS_H
#define AVD_JOB_STUDY_STEPS_H

#include "job/study/study.h"

/* Chooses the space, and brings the sites and the study area into it. */
bool avd_study_frame(avd_study *study, const char *needs_plane);

/* The option whose distance needs a plane, or NULL. */
const char *avd_planar_option(const avd_settings *settings);

/* Makes the metric for the space; NULL is Euclidean. */
bool avd_study_make_metric(avd_study *study);

#endif
