/* What a layer holds. Only the files of this folder look inside. */
#ifndef AVD_BRIDGE_LAYER_H
#define AVD_BRIDGE_LAYER_H

#include "bridge/source/batch.h"
#include "bridge/source/records.h"
#include "bridge/source/sheet.h"
#include "bridge/source/source.h"
#include "bridge/source/text.h"

struct avd_layer {
    char *name, *label, *note;
    OGRLayerH ogr;          /* NULL if rows come straight from `sheet` */
    GDALDatasetH extract;   /* if rows come from all the layers of this, and not from `ogr` alone */
    const avd_sheet *sheet; /* the table behind the rows, or NULL */
    bool fids_are_rows;     /* of that sheet; SQL may renumber them */
    OGRFeatureDefnH fields;
    char **field_names;
    OGRSpatialReferenceH crs;
    bool north_first; /* in its coordinates; `crs` and the batches have east first */
    bool lacks_prj, lacks_dbf;

    OGRFeatureH feature; /* the current row */
    int64_t rows_read;
    bool finished;
    avd_row_arrays arrays;
    size_t recoded; /* rows whose text was not UTF-8 */
    avd_name_list first_recoded;

    avd_records kept;
    OGRFeatureH recalled;
};

void avd_layer_free(avd_layer *layer);

void avd_layer_list_fields(const avd_layer *layer, avd_name_list *list);

/* As avd_input's `match`, for a condition in OGR SQL. */
bool avd_layer_match(void *layer, const char *option, const char *condition, uint8_t *matches,
                     avd_report *report);

#endif
