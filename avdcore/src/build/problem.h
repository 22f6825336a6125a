/* Checking a caller's options and filling in their defaults. */
#ifndef AVD_BUILD_PROBLEM_H
#define AVD_BUILD_PROBLEM_H

#include "sketch/area.h"
#include "sketch/sketch.h"

/* The problem borrows the sites and the metric. `area` is NULL where the frame is the study area;
 * the caller frees it whatever the outcome. */
avd_status avd_problem_create(const avd_sites *sites, const avd_options *options,
                              avd_problem *problem, avd_area **area, avd_error *error);

/* Whether the problem's sites from `first` on suit its metric and costs. */
avd_status avd_problem_check_sites(const avd_problem *problem, avd_id first, avd_error *error);

#endif
