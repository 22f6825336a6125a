/* Recipes: text files of KEY=VALUE lines that name a source and the open options.
 *
 * Users keep them, so what a version means never changes, and every version stays readable. */
#ifndef AVD_GDAL_RECIPE_H
#define AVD_GDAL_RECIPE_H

#include "bridge/job.h"

#define AVD_RECIPE_VERSION 1

/* Sets the source and the options that the recipe gives, with paths taken from its own folder.
 * Keys that are also among `overrides`, a list of KEY=VALUE, are left for the caller to set. */
bool avd_recipe_read(const char *path, const char *const *overrides, avd_ogr_job *ogr,
                     avd_report *report);

#endif
