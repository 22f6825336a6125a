/* Reading an OpenStreetMap file as roads: its nodes and ways in one pass, with the same fields. */
#ifndef AVD_BRIDGE_SOURCE_EXTRACT_H
#define AVD_BRIDGE_SOURCE_EXTRACT_H

#include "bridge/source/source.h"

bool avd_is_extract(const char *path);

/* Refuses a file that is not whole. NULL on failure. */
GDALDatasetH avd_extract_open(const avd_source_settings *settings, avd_report *report);

/* To be destroyed by the caller. NULL at the end, and after an error of GDAL. */
OGRFeatureH avd_extract_next(GDALDatasetH dataset);

#endif
