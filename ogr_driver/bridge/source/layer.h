/* What a layer holds. Only source.c, which opens it, and layer.c, which reads it, look inside. */
#ifndef AVD_BRIDGE_LAYER_H
#define AVD_BRIDGE_LAYER_H

#include "bridge/source/records.h"
#include "bridge/source/shape.h"
#include "bridge/source/sheet.h"
#include "bridge/source/text.h"

/* Rows that met the same fate, and the first few of them. */
typedef struct avd_tally {
    size_t count;
    int64_t fids[5];
} avd_tally;

struct avd_layer {
    char *name, *label, *note;
    OGRLayerH ogr;          /* NULL if rows come straight from `sheet` */
    const avd_sheet *sheet; /* the table behind the rows, or NULL */
    bool fids_are_rows;     /* of that sheet; SQL may renumber them */
    OGRFeatureDefnH fields;
    OGRSpatialReferenceH crs;
    OGRCoordinateTransformationH transformation;
    bool in_degrees, lacks_prj, lacks_dbf, skip_failures;

    OGRFeatureH feature; /* the current row */
    int64_t fid, rows_read;
    avd_shape shape;
    bool finished;

    bool crs_assumed, beyond_degrees, has_fractions;
    avd_tally without_geometry, rejected, repaired, recoded;
    char *first_rejection;

    avd_records kept;
    OGRFeatureH recalled;
};

void avd_layer_free(avd_layer *layer);

void avd_layer_list_fields(const avd_layer *layer, avd_name_list *list);

#endif
