/* The layers of a view, as view.c makes and frees them. */
#ifndef AVD_GDAL_ROWS_H
#define AVD_GDAL_ROWS_H

#include "bridge/output/schema.h"
#include "bridge/results.h"
#include "gdal/view.h"

struct avd_view_layer {
    avd_job *job;
    size_t result;
    avd_table_spec spec;
    GDALDatasetH blank; /* holds an empty layer, whose definition the features share */
    avd_schema schema;
};

/* Start from a zeroed layer, and free it whatever the outcome. */
bool avd_view_layer_init(avd_view_layer *layer, const avd_ogr_job *ogr, size_t result,
                         avd_report *report);
void avd_view_layer_free(avd_view_layer *layer);

#endif
