/* Stores the QGIS styles of results.
 *
 * Two GDAL configuration options steer them: AVD_STYLE=NO leaves them out of a GeoPackage, and
 * AVD_STYLE_DIR names a folder that also gets each as LAYER.qml, whatever the format. */
#ifndef AVD_BRIDGE_STYLE_H
#define AVD_BRIDGE_STYLE_H

#include "bridge/output/output.h"

#include <avd/job.h>

/* Styles a table to which all the rows of a result have just been written. */
bool avd_style_write(avd_job *job, size_t result, const char *name, avd_table *table,
                     avd_report *report);

#endif
