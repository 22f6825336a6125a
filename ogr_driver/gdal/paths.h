/* Paths in a recipe start from the recipe's folder, never from the current one. */
#ifndef AVD_GDAL_PATHS_H
#define AVD_GDAL_PATHS_H

#include "bridge/job.h"

#define AVD_PREFIX "AVD:"

/* Rewrites each relative path of the job to start from the folder of `recipe`. */
bool avd_anchor_paths(avd_ogr_job *ogr, const char *recipe, avd_report *report);

/* One name for a file however it is reached, to CPLFree. */
char *avd_true_path(const char *path);

#endif
