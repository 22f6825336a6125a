/* The layer of regions. */
#ifndef AVD_JOB_RESULT_REGIONS_H
#define AVD_JOB_RESULT_REGIONS_H

#include "job/result/result.h"
#include "job/study/study.h"

/* Adds one row for each region of the study's diagram, drawn from its image if it has one.
 * `demand` is NULL, or a number for each region of the diagram, which the layer takes over and
 * frees, whatever the outcome. */
bool avd_results_add_regions(avd_results *results, const avd_study *study, double *demand);

#endif
