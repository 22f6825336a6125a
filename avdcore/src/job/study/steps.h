/* The parts of avd_study_read. */
#ifndef AVD_JOB_STUDY_STEPS_H
#define AVD_JOB_STUDY_STEPS_H

#include "job/study/study.h"

/* Chooses the space, and brings the sites and the study area into it. */
bool avd_study_frame(avd_study *study, const char *needs_plane);

/* Gives the options the barriers, if there are any. The space must be chosen. */
bool avd_study_read_barriers(avd_study *study);

/* How far a site lies from free space: 0 unless all of it is inside barriers. */
double avd_study_depth(const avd_study *study, avd_id site);

/* Warns of rows that lie inside a barrier. `what` names one. */
void avd_study_warn_of_depth(const avd_study *study, const char *what, const avd_tally *rows,
                             double deepest);

/* The option whose distance needs a plane, or NULL. */
const char *avd_planar_option(const avd_settings *settings);

/* Makes the metric for the space; NULL is Euclidean. */
bool avd_study_make_metric(avd_study *study);

#endif
