/* Statements of our own, run through a dataset's connection. */
#ifndef AVD_BRIDGE_SQL_H
#define AVD_BRIDGE_SQL_H

#include <gdal.h>
#include <stdbool.h>

bool avd_run_sql(GDALDatasetH dataset, const char *statement);

/* The first value of the first row, or "", to CPLFree. */
char *avd_ask_sql(GDALDatasetH dataset, const char *query);

#endif
