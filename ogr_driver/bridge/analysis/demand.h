/* Adds up the demand in each region. Nothing is counted twice. */
#ifndef AVD_BRIDGE_ANALYSIS_DEMAND_H
#define AVD_BRIDGE_ANALYSIS_DEMAND_H

#include "bridge/analysis/feed.h"

/* How places get their regions. A region's list of sites is what the finders give, one after the
 * other: one finder for a diagram, and those of before and after for a diagram of changes. */
typedef struct avd_market {
    const avd_diagram *diagram;
    const avd_finder *finders[2];
    const avd_id *second_sites; /* the diagram's number for each site of the second finder */
} avd_market;

/* Checks -sum against the demand's fields, so that a mistake shows before the work. */
bool avd_demand_check(const avd_results *results, const avd_settings *settings, avd_report *report);

/* Reads the open demand source. Returns a number for each region, to be freed, or NULL on failure.
 * `total` receives all the demand, and `rest` what lies in no region. */
double *avd_demand_add_up(avd_study *study, avd_results *results, const avd_market *market,
                          double *total, double *rest, avd_report *report);

#endif
