/* Turns the rows of a result into features, with the columns that the command would write. */
#include "gdal/rows.h"

#include "bridge/colors.h"
#include "bridge/source/shape.h"
#include "bridge/style/style.h"
#include "gdal/messages.h"

#include <cpl_string.h>
#include <math.h>

bool avd_view_layer_init(avd_view_layer *layer, const avd_result *result, avd_report *report) {
    /* A GeoPackage's own columns are kept free, so that ogr2ogr can copy any result to one. */
    const avd_format format = {.name = "AVD",
                               .driver = GDALGetDriverByName("Memory"),
                               .reserved = "fid geom",
                               .store = AVD_STORE_MEMORY};
    layer->result = result;
    layer->blank = format.driver ? GDALCreate(format.driver, "", 0, 0, 0, GDT_Unknown, NULL) : NULL;
    OGRLayerH blank = layer->blank ? GDALDatasetCreateLayer(layer->blank, result->name, result->crs,
                                                            result->geometry, NULL)
                                   : NULL;
    if (!blank) {
        return avd_report_gdal(report, "GDAL's Memory driver is needed, and is not available");
    }
    const avd_table_spec spec = avd_result_spec(result);
    return avd_schema_create(&layer->schema, blank, &spec, &format, NULL, result->name, report);
}

void avd_view_layer_free(avd_view_layer *layer) {
    avd_schema_free(&layer->schema);
    if (layer->blank) {
        GDALClose(layer->blank);
    }
    free(layer->colors);
}

OGRFeatureDefnH avd_view_fields(const avd_view_layer *layer) {
    return OGR_L_GetLayerDefn(GDALDatasetGetLayer(layer->blank, 0));
}

size_t avd_view_row_count(const avd_view_layer *layer) {
    return layer->result->row_count;
}

static void set_values(const avd_view_layer *layer, const avd_result_row *row,
                       OGRFeatureH feature) {
    for (size_t i = 0; i < layer->result->field_count; i++) {
        const int column = layer->schema.columns.items[i].index;
        const OGRFieldType type = layer->result->fields[i].type;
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

static void set_geometry(const avd_view_layer *layer, const avd_result_row *row,
                         OGRFeatureH feature) {
    const avd_result *result = layer->result;
    OGRGeometryH geometry = NULL;
    if (row->geometry) {
        geometry = OGR_G_ForceTo(OGR_G_Clone(row->geometry), result->geometry, NULL);
    } else if (row->part_count) {
        geometry = avd_geometry_from_parts(row->parts, row->part_count, result->geometry);
    }
    if (geometry) {
        OGR_G_AssignSpatialReference(geometry, result->crs);
    }
    OGR_F_SetGeometryDirectly(feature, geometry);
}

/* QGIS draws a recipe with these, and ogr2ogr hands them on to formats such as KML. */
static const char *style_string(OGRwkbGeometryType type, int color) {
    switch (avd_symbol_for(type)) {
    case AVD_SYMBOL_FILL:
        return CPLSPrintf("BRUSH(fc:%s);PEN(c:" AVD_OUTLINE_COLOR ",w:0.2mm)",
                          avd_color_code(color));
    case AVD_SYMBOL_LINE:
        return CPLSPrintf("PEN(c:%s,w:0.5mm)", avd_color_line_code(color));
    default:
        return CPLSPrintf("SYMBOL(id:\"ogr-sym-3\",c:%s,s:2mm)", avd_color_line_code(color));
    }
}

OGRFeatureH avd_view_feature(avd_view_layer *layer, size_t index) {
    avd_report report = {0};
    avd_result_row row;
    layer->colors = layer->colors ? layer->colors : avd_style_colors(layer->result, &report);
    if (!layer->colors || !avd_result_read(layer->result, index, &row, &report)) {
        avd_raise(&report);
        return NULL;
    }
    OGRFeatureH feature = OGR_F_Create(avd_view_fields(layer));
    if (row.feature && OGR_F_GetFieldCount(row.feature) > 0) {
        OGR_F_SetFromWithMap(feature, row.feature, TRUE, layer->schema.carried[row.layer]);
    }
    set_values(layer, &row, feature);
    set_geometry(layer, &row, feature);
    OGR_F_SetStyleString(feature, style_string(layer->result->geometry, layer->colors[index]));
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
    avd_result_row row;
    if (!avd_result_read(layer->result, index, &row, &report)) {
        avd_raise(&report);
        return false;
    }
    if (row.geometry) {
        OGREnvelope own;
        OGR_G_GetEnvelope(row.geometry, &own);
        grow(envelope, own.MinX, own.MinY);
        grow(envelope, own.MaxX, own.MaxY);
        return true;
    }
    for (size_t part = 0; part < row.part_count; part++) {
        for (size_t i = 0; i < row.parts[part].count; i++) {
            grow(envelope, row.parts[part].points[i].x, row.parts[part].points[i].y);
        }
    }
    return true;
}
