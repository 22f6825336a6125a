/* The results of a job as OGR's layers. */
#ifndef AVD_BRIDGE_RESULTS_H
#define AVD_BRIDGE_RESULTS_H

#include "bridge/job.h"
#include "bridge/output/output.h"

/* The table that holds a result. Free it with avd_result_spec_free. */
avd_table_spec avd_result_spec(const avd_ogr_job *ogr, size_t result);
void avd_result_spec_free(avd_table_spec *spec);

/* The attributes that a row carries, until its layer's next are asked for; or NULL. */
OGRFeatureH avd_carried_feature(const avd_table_spec *spec, avd_origin origin);

/* Adds every result to the output, without committing it. */
bool avd_results_write(const avd_ogr_job *ogr, avd_output *output, avd_report *report);

#endif
