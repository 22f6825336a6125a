/* Turns the rows of a result into features, with the columns that the command would write. */
#include "gdal/rows.h"

#include "bridge/source/dataset.h"
#include "gdal/messages.h"

#include <cpl_string.h>
#include <math.h>

bool avd_view_layer_init(avd_view_layer *layer, const avd_ogr_job *ogr, size_t result,
                         avd_report *report) {
    /* A GeoPackage's own columns are kept free, so that ogr2ogr can copy any result to one. */
    const avd_format format = {.name = "AVD",
                               .driver = GDALGetDriverByName(avd_memory_format()),
                               .reserved = "fid geom",
                               .store = AVD_STORE_MEMORY};
    layer->job = ogr->job;
    layer->result = result;
    layer->spec = avd_result_spec(ogr, result);
    const avd_table_spec *spec = &layer->spec;
    layer->blank = format.driver ? GDALCreate(format.driver, "", 0, 0, 0, GDT_Unknown, NULL) : NULL;
    OGRLayerH blank = layer->blank ? GDALDatasetCreateLayer(layer->blank, spec->name, spec->crs,
                                                            spec->geometry, NULL)
                                   : NULL;
    if (!blank) {
        return avd_report_gdal(report, "GDAL's Memory driver is needed, and is not available");
    }
    return avd_schema_create(&layer->schema, blank, spec, &format, NULL, spec->name, report);
}

void avd_view_layer_free(avd_view_layer *layer) {
    avd_schema_free(&layer->schema);
    if (layer->blank) {
        GDALClose(layer->blank);
    }
    avd_result_spec_free(&layer->spec);
}

OGRFeatureDefnH avd_view_fields(const avd_view_layer *layer) {
    return OGR_L_GetLayerDefn(GDALDatasetGetLayer(layer->blank, 0));
}

size_t avd_view_row_count(const avd_view_layer *layer) {
    return avd_job_result(layer->job, layer->result)->row_count;
}

static void set_values(const avd_view_layer *layer, const avd_result_batch *row,
                       OGRFeatureH feature) {
    for (size_t i = 0; i < layer->spec.field_count; i++) {
        const int column = layer->schema.columns.items[i].index;
        const OGRFieldType type = layer->spec.fields[i].type;
        if (!row->values[i].is_set) {
            OGR_F_SetFieldNull(feature, column);
        } else if (type == OFTString) {
            OGR_F_SetFieldString(feature, column, row->values[i].text);
        } else if (type == OFTReal) {
            OGR_F_SetFieldDouble(feature, column, row->values[i].real);
        } else {
            OGR_F_SetFieldInteger64(feature, column, row->values[i].integer);
        }
    }
}

static void set_geometry(const avd_table_spec *spec, const avd_result_batch *row,
                         OGRFeatureH feature) {
    if (row->part_starts[1] > 0) {
        OGRGeometryH geometry =
            avd_geometry_from_parts(row->parts, row->part_starts[1], spec->geometry);
        OGR_G_AssignSpatialReference(geometry, spec->crs);
        OGR_F_SetGeometryDirectly(feature, geometry);
    }
}

/* QGIS draws a recipe with these, and ogr2ogr hands them on to formats such as KML. */
static const char *style_string(OGRwkbGeometryType type, const char *color) {
    switch (OGR_GT_GetCollection(type)) {
    case wkbMultiPoint:
        return CPLSPrintf("SYMBOL(id:\"ogr-sym-3\",c:%s,s:2mm)", color);
    case wkbMultiLineString:
        return CPLSPrintf("PEN(c:%s,w:0.5mm)", color);
    default:
        return CPLSPrintf("BRUSH(fc:%s);PEN(c:" AVD_OUTLINE_COLOR ",w:0.2mm)", color);
    }
}

OGRFeatureH avd_view_feature(avd_view_layer *layer, size_t index) {
    avd_report report = {0};
    const char *color = avd_job_color(layer->job, layer->result, index, &report);
    const avd_result_batch *row =
        color ? avd_job_read(layer->job, layer->result, index, 1, &report) : NULL;
    if (!row) {
        avd_raise(&report);
        return NULL;
    }
    OGRFeatureH feature = OGR_F_Create(avd_view_fields(layer));
    OGRFeatureH carried = avd_carried_feature(&layer->spec, *row->origins);
    if (carried && OGR_F_GetFieldCount(carried) > 0) {
        OGR_F_SetFromWithMap(feature, carried, TRUE, layer->schema.carried[row->origins->layer]);
    }
    set_values(layer, row, feature);
    set_geometry(&layer->spec, row, feature);
    OGR_F_SetStyleString(feature, style_string(layer->spec.geometry, color));
    return feature;
}

static void grow(OGREnvelope *envelope, double x, double y) {
    envelope->MinX = fmin(envelope->MinX, x);
    envelope->MaxX = fmax(envelope->MaxX, x);
    envelope->MinY = fmin(envelope->MinY, y);
    envelope->MaxY = fmax(envelope->MaxY, y);
}

bool avd_view_add_bounds(const avd_view_layer *layer, size_t index, OGREnvelope *envelope) {
    avd_report report = {0};
    const avd_result_batch *row = avd_job_read(layer->job, layer->result, index, 1, &report);
    if (!row) {
        avd_raise(&report);
        return false;
    }
    for (size_t i = 0; i < row->point_count; i++) {
        grow(envelope, row->points[i].x, row->points[i].y);
    }
    return true;
}
