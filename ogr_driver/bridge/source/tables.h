/* Table files: delimited text and workbooks, with their open options and side files. */
#ifndef AVD_BRIDGE_TABLES_H
#define AVD_BRIDGE_TABLES_H

#include "bridge/source/sheet.h"
#include "bridge/source/source.h"

typedef struct avd_named_sheet {
    char *name;
    avd_sheet sheet;
} avd_named_sheet;

typedef struct avd_tables {
    AVD_ARRAY(avd_named_sheet) sheets; /* those with coordinates, and among them those asked for */
    OGRSpatialReferenceH crs;          /* from a .prj file, or NULL */
    char **files;                      /* all that were read */
} avd_tables;

/* Whether a path is that of a table file, by its extension or the prefix "CSV:". */
bool avd_tables_claim(const char *path);

/* `crs` is the user's, or NULL. A file without coordinate columns is an error, unless there is an
 * SQL statement, which may make its own geometry: then there are no sheets. */
bool avd_tables_read(avd_tables *tables, const char *path, const avd_source_settings *settings,
                     OGRSpatialReferenceH crs, avd_report *report);
void avd_tables_free(avd_tables *tables);

/* The sheets as layers in memory, on which GDAL can run filters and SQL. */
GDALDatasetH avd_tables_copy(const avd_tables *tables, avd_report *report);

#endif
