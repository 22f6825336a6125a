/* The raster of a job as a GeoTIFF. */
#ifndef AVD_BRIDGE_SURFACE_H
#define AVD_BRIDGE_SURFACE_H

#include "bridge/job.h"

bool avd_surface_write(const avd_ogr_job *ogr, const char *path, avd_report *report);

#endif
