/* The columns of a layer being written, and which of them each own or carried field goes to. */
#ifndef AVD_BRIDGE_SCHEMA_H
#define AVD_BRIDGE_SCHEMA_H

#include "bridge/array.h"
#include "bridge/output/format.h"

typedef struct avd_schema_column {
    OGRFieldDefnH definition;
    bool own;
    size_t last_layer; /* the latest carried layer that has a field in it */
    int index;         /* in the destination */
} avd_schema_column;

typedef struct avd_schema {
    AVD_ARRAY(avd_schema_column) columns; /* own fields first, in the spec's order */
    int **carried; /* for each layer, each field's index in the destination, or -1 */
    size_t carried_count;
    int wkt; /* the index of a text column for the geometry, or -1 */
} avd_schema;

/* Creates the columns that the layer lacks. Call avd_schema_free whatever the result. */
bool avd_schema_create(avd_schema *schema, OGRLayerH layer, const avd_table_spec *spec,
                       const avd_format *format, const char *wkt_name, const char *label,
                       avd_report *report);
void avd_schema_free(avd_schema *schema);

#endif
