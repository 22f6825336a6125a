/* Reading layers as people have them: any OGR source, and tables with coordinate columns. The
 * caller has registered GDAL's drivers. */
#ifndef AVD_BRIDGE_SOURCE_H
#define AVD_BRIDGE_SOURCE_H

#include "bridge/crs.h"

#include <avd/input.h>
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
    bool as_extract;     /* an OpenStreetMap file, to be read as one layer of nodes and ways */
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

/* A field's index, ignoring case. If there is none: -1, and an error that names `option`, such as
 * "-select", and lists the fields. */
int avd_layer_find_field(const avd_layer *layer, const char *name, const char *option,
                         avd_report *report);

/* The layer as a job's input, but for its CRS. */
avd_input avd_layer_input(avd_layer *layer);

/* The FID and attributes of a row that the job asked to keep. They are packed far smaller than a
 * feature. The recalled one has no geometry, and is valid until the layer's next recall. */
OGRFeatureH avd_layer_recall(avd_layer *layer, size_t row);

#endif
