/* One run of a command: the sources and the destination are opened and checked before the work, and
 * after it the results are written, drawn, committed and summed up. */
#ifndef AVD_CLI_RUN_H
#define AVD_CLI_RUN_H

#include "bridge/job.h"

/* For avd_ogr_job_create: the progress bar, and cancelling by Ctrl-C or SIGTERM. */
avd_host avd_terminal_watcher(void);

bool avd_run_command(avd_ogr_job *ogr, const char *destination, avd_report *report);

#endif
