/* The layers of a view, as view.c makes and frees them. */
#ifndef AVD_GDAL_ROWS_H
#define AVD_GDAL_ROWS_H

#include "bridge/output/schema.h"
#include "bridge/result/result.h"
#include "gdal/view.h"

struct avd_view_layer {
    const avd_result *result;
    GDALDatasetH blank; /* holds an empty layer, whose definition the features share */
    avd_schema schema;
    uint8_t *colors; /* found when the first feature is asked for */
};

/* Start from a zeroed layer, and free it whatever the outcome. */
bool avd_view_layer_init(avd_view_layer *layer, const avd_result *result, avd_report *report);
void avd_view_layer_free(avd_view_layer *layer);

#endif
