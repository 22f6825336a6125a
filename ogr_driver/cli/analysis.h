/* What the subcommands share around a job of bridge/analysis. */
#ifndef AVD_CLI_ANALYSIS_H
#define AVD_CLI_ANALYSIS_H

#include "bridge/analysis/analysis.h"
#include "cli/job.h"

/* Opens and protects the sources beside the sites', plans the layers as avd_job_plan does, and
 * computes. `summary` prints lines of text, and is not called under -json. It may be NULL. */
bool avd_job_analyse(avd_job *job, avd_analysis *analysis, const char *const *suffixes,
                     void (*summary)(const avd_job *job, FILE *stream));

static inline double avd_job_figure(const avd_job *job, const char *name) {
    return avd_results_figure(&job->results, name);
}

#endif
