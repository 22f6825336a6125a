/* Writing results, all or nothing: until avd_output_commit succeeds, the destination and the side
 * files are as they were, whatever happens to the process.
 *
 * Before the computation: open, protect each source, and plan each layer and side file. These only
 * look. After it: add layers, write rows, commit. Always close; without a commit, that abandons. */
#ifndef AVD_BRIDGE_OUTPUT_H
#define AVD_BRIDGE_OUTPUT_H

#include "bridge/report.h"
#include "bridge/source/source.h"

#include <avd/base.h>
#include <gdal.h>

/* Zero or NULL means not given. Lists end with NULL. All is borrowed until avd_output_close. */
typedef struct avd_output_settings {
    const char *path;
    const char *format; /* -f; by default from the path */
    bool overwrite, update, append;
    const char *const *dataset_options; /* -dsco */
    const char *const *layer_options;   /* -lco */
    bool (*cancelled)(void *user);      /* asked during the commit, until it takes effect */
    void *user;
} avd_output_settings;

typedef struct avd_output avd_output;
typedef struct avd_table avd_table; /* a layer being written; belongs to its output */

avd_output *avd_output_open(const avd_output_settings *settings, avd_report *report);
void avd_output_close(avd_output *output);

/* Notes that a source is being read, so that planning refuses to replace it. Call it before
 * planning. The source may be closed afterwards. */
bool avd_output_protect(avd_output *output, const avd_source *source, avd_report *report);

/* Checks that a layer of this name can be written. The first planned is the main layer. In a
 * format that holds one layer, the others go to sibling files: with main layer "voronoi" in
 * areas.shp, "voronoi_edges" goes to areas_edges.shp. */
bool avd_output_plan_layer(avd_output *output, const char *name, avd_report *report);

/* Checks that a side file, such as a map, can be written; `option` names it in messages. An
 * existing one needs overwrite, update or append. Returns the path to write it at, with fopen;
 * the commit moves it into place. NULL on failure. */
const char *avd_output_plan_file(avd_output *output, const char *path, const char *option,
                                 avd_report *report);

typedef struct avd_field {
    const char *name;
    OGRFieldType type;
    bool leading; /* stands before the carried fields, not after them */
} avd_field;

typedef struct avd_table_spec {
    const char *name;            /* planned now, if it was not before */
    OGRwkbGeometryType geometry; /* wkbUnknown: as each row has it */
    OGRSpatialReferenceH crs;
    const avd_field *fields; /* our own, which the setters number from 0 */
    size_t field_count;
    /* Layers whose attributes are carried over. Fields of one name share a column. */
    avd_layer *const *carried;
    size_t carried_count;
    const char *const *select; /* -select: the carried fields; NULL for all */
} avd_table_spec;

/* Write a layer's rows before adding the next: some formats cannot go back. NULL on failure. */
avd_table *avd_output_add_table(avd_output *output, const avd_table_spec *spec, avd_report *report);

/* A row is made by setting fields, in any order, and then writing it. Unset fields are null. */
void avd_table_set_integer(avd_table *table, size_t field, int64_t value);
void avd_table_set_real(avd_table *table, size_t field, double value);
void avd_table_set_text(avd_table *table, size_t field, const char *value);
/* Copies the attributes of a feature of spec->carried[layer]. */
void avd_table_carry(avd_table *table, size_t layer, OGRFeatureH feature);

/* The parts become the layer's geometry type; rings must be closed. No parts: no geometry. */
bool avd_table_write(avd_table *table, const avd_part *parts, size_t count, avd_report *report);

/* For adding a table of one's own, such as styles, before the commit and in its transaction. */
GDALDatasetH avd_table_dataset(const avd_table *table);
OGRLayerH avd_table_layer(const avd_table *table);
/* The name that an own field got in the destination. */
const char *avd_table_field_name(const avd_table *table, size_t field);

bool avd_output_commit(avd_output *output, avd_report *report);

/* With the format of avd_memory_format, hands the committed dataset over to the caller. */
GDALDatasetH avd_output_take_dataset(avd_output *output);

#endif
