/* Checking a caller's options and filling in their defaults. */
#ifndef AVD_DIAGRAM_PROBLEM_H
#define AVD_DIAGRAM_PROBLEM_H

#include "diagram/area.h"
#include "diagram/sketch.h"

/* Below this share of the largest coordinate, a tolerance is within a few hundred roundings. */
#define AVD_FINEST_TOLERANCE 1e-13

/* The problem borrows the sites and the metric. `area` is NULL where the frame is the study area;
 * the caller frees it whatever the outcome. */
avd_status avd_problem_create(const avd_sites *sites, const avd_options *options,
                              avd_problem *problem, avd_area **area, avd_error *error);

/* Whether the problem's sites from `first` on suit its metric and costs. */
avd_status avd_problem_check_sites(const avd_problem *problem, avd_id first, avd_error *error);

#endif
