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
double *avd_study_add_up_demand(avd_study *study, avd_results *results,
                                const avd_catchment *catchment, double *total, double *rest);

/* The same for the study's own diagram, with a line in the summary. The demand is `held` in the
 * study's space, or is read if that is NULL. */
double *avd_study_share_demand(avd_study *study, avd_results *results, const avd_sites *held,
                               const double *amounts);

#endif
