/* Opening what OGR reads well, with help for archives and for old shapefiles. */
#ifndef AVD_BRIDGE_DATASET_H
#define AVD_BRIDGE_DATASET_H

#include "bridge/source/source.h"

/* The path to give GDAL, to CPLFree: for a .zip or .gz file, that of the data inside. NULL on
 * failure. */
char *avd_dataset_locate(const char *path, avd_report *report);

/* Opens the located path to read. NULL on failure. */
GDALDatasetH avd_dataset_open(const char *path, const avd_source_settings *settings,
                              avd_report *report);

bool avd_dataset_is(GDALDatasetH dataset, const char *driver);

/* The name of GDAL's driver for layers in memory, which changed in 3.11. */
const char *avd_memory_format(void);

#endif
