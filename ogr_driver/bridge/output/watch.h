/* Noticing failed writes. Several of GDAL's drivers do not check their writes, and closing a
 * dataset returns nothing, so a full disk would pass for success. */
#ifndef AVD_BRIDGE_WATCH_H
#define AVD_BRIDGE_WATCH_H

#include "bridge/report.h"

#include <gdal.h>

/* A path, to CPLFree, through which GDAL reaches the same file while its writes are watched. */
char *avd_watch_path(const char *path);

/* The errno of the first watched write that failed on this thread since the last call, or 0. */
int avd_watch_take_error(void);

/* Closes a dataset, and fails if GDAL raises an error or a watched write fails meanwhile. */
bool avd_watch_close(GDALDatasetH dataset, const char *label, avd_report *report);

/* Fails with the best cause known: a watched write's, or else GDAL's last error. */
bool avd_watch_fail(const char *label, avd_report *report);

#endif
