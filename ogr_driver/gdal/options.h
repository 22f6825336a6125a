/* The options of `avd voronoi` as open options. */
#ifndef AVD_GDAL_OPTIONS_H
#define AVD_GDAL_OPTIONS_H

#include "bridge/job.h"

static inline const avd_command *avd_driver_command(void) {
    return avd_command_find("voronoi", false);
}

/* NULL if there is none of that name. */
const avd_option *avd_open_option_find(const char *key);

/* Reads a list such as CENTER=120000,480000 and FARTHEST=YES. */
bool avd_open_options_read(avd_job *job, const char *const *options, avd_report *report);

/* As GDAL_DMD_OPENOPTIONLIST wants them. Free it with CPLFree. */
char *avd_open_option_list(void);

#endif
