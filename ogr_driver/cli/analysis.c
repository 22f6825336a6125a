#include "cli/analysis.h"

#include "bridge/analysis/feed.h"

bool avd_job_analyse(avd_job *job, avd_analysis *analysis, const char *const *suffixes,
                     void (*summary)(const avd_job *job, FILE *stream)) {
    const double start = avd_seconds();
    bool ok = avd_open_side_sources(&job->results, job->settings, job->report);
    job->study.read_seconds += avd_seconds() - start;
    for (int i = 0; ok && i < AVD_SIDE_SOURCE_COUNT; i++) {
        const avd_source *source = job->results.sources[i];
        ok = !source || avd_output_protect(job->output, source, job->report);
    }
    job->summarize = job->settings->json ? NULL : summary;
    return ok && avd_job_plan(job, suffixes) &&
           analysis(&job->study, job->name, &job->results, job->report);
}
