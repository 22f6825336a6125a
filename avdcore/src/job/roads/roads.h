/* The roads of a study: reading them, and telling the user what state they are in. */
#ifndef AVD_JOB_ROADS_ROADS_H
#define AVD_JOB_ROADS_ROADS_H

#include "job/result/result.h"
#include "job/study/study.h"

/* Gives the study's options the roads, if there are any. The rest of the study must be read. */
bool avd_study_read_roads(avd_study *study);

/* Fills in the account, and warns of what it shows. Fails if the sites lie far from all roads.
 * `rules` are those that the roads were joined by, or NULL if the user cannot change that. */
bool avd_study_review_roads(avd_study *study, const avd_road_rules *rules);

/* Adds the account to the summary, if there are roads. */
void avd_results_note_roads(avd_results *results, const avd_study *study);

/* The layer of -with roads, if it is asked for. */
bool avd_results_add_roads(avd_results *results, const avd_study *study);

#endif
