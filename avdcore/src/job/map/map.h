/* Draws a study and its results as an SVG map, in the output's coordinates. */
#ifndef AVD_JOB_MAP_MAP_H
#define AVD_JOB_MAP_MAP_H

#include "job/result/result.h"
#include "job/study/study.h"

/* From the bottom up: the study area, the results in their order, the demand, the sites, and their
 * names if they are few. `write` is as for avd_job_draw. */
bool avd_map_draw(const avd_study *study, avd_results *results,
                  bool (*write)(void *user, const char *bytes, size_t size), void *user);

#endif
