/* Reads -demand and -sum into the regions of a diagram. */
#ifndef AVD_JOB_COMMANDS_DEMAND_H
#define AVD_JOB_COMMANDS_DEMAND_H

#include "analysis/demand.h"
#include "job/result/result.h"
#include "job/study/study.h"

/* Checks -sum against the demand's fields, so that a mistake shows before the work. */
bool avd_study_check_demand(const avd_study *study);

/* Returns a number for each region, to be freed, or NULL on failure. `total` receives all the
 * demand, and `rest` what lies in no region. */
double *avd_study_add_up_demand(avd_study *study, avd_results *results, const avd_market *market,
                                double *total, double *rest);

#endif
