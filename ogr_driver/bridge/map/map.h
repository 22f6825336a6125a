/* Draws a study and its results as an SVG map, in the output's coordinates. */
#ifndef AVD_BRIDGE_MAP_MAP_H
#define AVD_BRIDGE_MAP_MAP_H

#include "bridge/result/result.h"
#include "bridge/study/study.h"

/* From the bottom up: the study area, the results in their order, the demand, the sites, and their
 * names if they are few. `path` comes from avd_output_plan_file, which makes the file all or
 * nothing. */
bool avd_map_write(const char *path, const avd_study *study, const avd_results *results,
                   avd_report *report);

#endif
