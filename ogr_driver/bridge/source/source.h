/* Reading layers as people have them: any OGR source, and tables with coordinate columns.
 *
 * Rows come out with clean geometry: flat, linear, finite and valid. What had to be skipped or
 * repaired is counted, and reported in one warning per kind when a layer has been read through.
 * The caller has registered GDAL's drivers. */
#ifndef AVD_BRIDGE_SOURCE_H
#define AVD_BRIDGE_SOURCE_H

#include "bridge/report.h"

#include <avd/base.h>
#include <gdal.h>
#include <ogr_srs_api.h>

/* Zero or NULL means not given. Lists end with NULL. All is borrowed for avd_source_open only. */
typedef struct avd_source_settings {
    const char *path;
    const char *const *layers;       /* none: the only one; of several, they are listed instead */
    const char *layer_option;        /* the option that names a layer, if not the LAYER argument */
    const char *const *open_options; /* -oo */
    const char *where, *sql, *dialect;
    const avd_box *spat; /* in each layer's own CRS */
    const char *s_srs;   /* overrides the layers' CRS */
    bool skip_failures;
} avd_source_settings;

typedef struct avd_source avd_source;
typedef struct avd_layer avd_layer; /* belongs to its source */

/* NULL on failure. An open source has at least one layer. */
avd_source *avd_source_open(const avd_source_settings *settings, avd_report *report);
void avd_source_close(avd_source *source);

size_t avd_source_layer_count(const avd_source *source);
avd_layer *avd_source_layer(const avd_source *source, size_t index);

/* For telling whether a destination would replace the source: its dataset (NULL for a table), its
 * files (to CSLDestroy), and the SQL or VRT text through which it reads layers (or ""). */
GDALDatasetH avd_source_dataset(const avd_source *source);
char **avd_source_files(const avd_source *source);
const char *avd_source_definition(const avd_source *source);

const char *avd_layer_name(const avd_layer *layer);
/* For messages: "stores.gpkg, layer shops". */
const char *avd_layer_label(const avd_layer *layer);
/* For the summary: which columns and CRS a table was read with. NULL for other layers. */
const char *avd_layer_note(const avd_layer *layer);
/* The layer's own CRS with x east and y north, or NULL if it has none. */
OGRSpatialReferenceH avd_layer_crs(const avd_layer *layer);
OGRFeatureDefnH avd_layer_fields(const avd_layer *layer);
/* The number of rows if the format knows it without reading them, or -1. */
int64_t avd_layer_size_hint(const avd_layer *layer);

/* Delivers later rows in `crs`. Does nothing if that is the layer's own, or if either is NULL;
 * a layer without a CRS is then taken to be in `crs`, with a warning. */
bool avd_layer_transform_to(avd_layer *layer, OGRSpatialReferenceH crs, avd_report *report);

/* A field's index, ignoring case. If there is none: -1, and an error that names `option`, such as
 * "-weight", and lists the fields. */
int avd_layer_find_field(const avd_layer *layer, const char *name, const char *option,
                         avd_report *report);

/* Valid until the layer's next row is read. */
typedef struct avd_row {
    int64_t fid;
    OGRFeatureH feature;   /* the attributes, and the geometry as the source has it */
    const avd_part *parts; /* at least one; rings are closed and may run either way */
    size_t part_count;
} avd_row;

typedef enum avd_read {
    AVD_READ_OK,
    AVD_READ_SKIP, /* a bad row under skip_failures: counted, go on to the next */
    AVD_READ_END,
    AVD_READ_FAILED
} avd_read;

/* The next usable row: OK, END or FAILED. */
avd_read avd_layer_next(avd_layer *layer, avd_row *row, avd_report *report);

/* Reads a field of the current row as a finite number: OK, SKIP or FAILED. Text that is plainly a
 * number counts as one. */
avd_read avd_layer_number(avd_layer *layer, int field, double *value, avd_report *report);

/* Rejects the current row for the caller's own reason, such as "the weight -1 is negative": SKIP
 * or FAILED. The message gains the file, layer, FID and field (-1 for none). */
avd_read avd_layer_reject(avd_layer *layer, int field, avd_report *report, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* Rows left out so far: those without geometry, and those rejected. */
size_t avd_layer_skipped(const avd_layer *layer);

/* Keeps the current row's FID and attributes, packed far smaller than a feature. Kept rows are
 * numbered from 0 in each layer. A recalled feature has no geometry, and is valid until the
 * layer's next recall. */
bool avd_layer_keep(avd_layer *layer, avd_report *report);
OGRFeatureH avd_layer_recall(avd_layer *layer, size_t kept);

/* The clean parts of a geometry that comes from no layer, such as WKT in an option. `what` names
 * it in messages. An empty geometry gives no parts. */
typedef struct avd_shape avd_shape;
avd_shape *avd_shape_from_geometry(OGRGeometryH geometry, const char *what, avd_report *report);
const avd_part *avd_shape_parts(const avd_shape *shape, size_t *count);
void avd_shape_free(avd_shape *shape);

/* A CRS from what a user types for `option`, with x east and y north. */
OGRSpatialReferenceH avd_crs_parse(const char *text, const char *option, avd_report *report);
/* Accepts NULL, for which OSRRelease raises an error that hides the one before it. */
void avd_crs_free(OGRSpatialReferenceH crs);

#endif
