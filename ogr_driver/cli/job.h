/* One run of a subcommand. What all share happens around its `run`: before it the study and the
 * output are opened, and after it the results are written, drawn, committed and summed up.
 *
 * `run` opens any sources of its own and protects them with avd_output_protect, calls
 * avd_job_plan so that a bad destination fails before the work, and then computes. */
#ifndef AVD_CLI_JOB_H
#define AVD_CLI_JOB_H

#include "bridge/result/result.h"
#include "bridge/study/study.h"

#include <stdio.h>

typedef struct avd_job {
    const avd_settings *settings;
    const char *name; /* of the main layer */
    avd_report *report;
    avd_study study;
    avd_output *output;
    const char *map_path;
    avd_results results;

    /* Where text for the user goes: standard output, unless the result or JSON goes there. */
    FILE *out;
    /* If set by `run`, adds to the summary of a job that succeeded: lines of text, or under -json
     * members that each start with a comma. */
    void (*summarize)(const struct avd_job *job, FILE *stream);
    int ticks; /* of the progress bar, shown so far */
} avd_job;

/* Checks the main layer, one more for each suffix, and the map. `suffixes` ends with NULL, or is
 * NULL. */
bool avd_job_plan(avd_job *job, const char *const *suffixes);

/* Runs a whole job. Ctrl-C and SIGTERM cancel it. */
bool avd_job_run(const char *name, bool (*run)(avd_job *job), const avd_settings *settings,
                 avd_report *report);

#endif
