/* The layer of regions, and what other layers of regions share with it. */
#ifndef AVD_BRIDGE_RESULT_REGIONS_H
#define AVD_BRIDGE_RESULT_REGIONS_H

#include "bridge/result/result.h"
#include "bridge/study/study.h"

/* Adds one row for each region of the study's diagram, drawn from its image if it has one.
 * `demand` is NULL, or a number for each region of the diagram, which the layer takes over and
 * frees, whatever the outcome. */
bool avd_results_add_regions(avd_results *results, const char *name, const avd_study *study,
                             double *demand, avd_report *report);

/* Fills `rings` with a view of a region, and points the row at it. */
bool avd_row_set_region(avd_result_row *row, avd_shape *rings, const avd_diagram *diagram,
                        size_t region, avd_report *report);

/* A colour for each region, such that neighbours differ. */
bool avd_color_diagram(const avd_diagram *diagram, uint8_t *colors, avd_report *report);

#endif
