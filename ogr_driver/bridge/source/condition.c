/* The condition is tried on the attributes already read, by way of a layer in memory. The source is
 * not read again: it may be a stream, or a query whose FIDs would change under a second filter. */
#include "bridge/source/layer.h"

#include "bridge/source/dataset.h"

/* The layer's fields, and after them one for the row's number, since FIDs need not be unique. */
static OGRLayerH copy_schema(GDALDatasetH memory, const avd_layer *layer) {
    OGRFeatureDefnH fields = avd_layer_fields(layer);
    OGRFieldDefnH number = OGR_Fld_Create("avd row number", OFTInteger);
    OGRLayerH copy = GDALDatasetCreateLayer(memory, avd_layer_name(layer), NULL, wkbNone, NULL);
    const int count = OGR_FD_GetFieldCount(fields);
    for (int i = 0; copy && i <= count; i++) {
        OGRFieldDefnH field = i < count ? OGR_FD_GetFieldDefn(fields, i) : number;
        copy = OGR_L_CreateField(copy, field, true) == OGRERR_NONE ? copy : NULL;
    }
    OGR_Fld_Destroy(number);
    return copy;
}

static bool copy_row(OGRLayerH copy, avd_layer *layer, size_t row) {
    OGRFeatureH kept = avd_layer_recall(layer, row);
    OGRFeatureH feature = OGR_F_Create(OGR_L_GetLayerDefn(copy));
    bool ok = OGR_F_SetFrom(feature, kept, true) == OGRERR_NONE;
    OGR_F_SetFID(feature, OGR_F_GetFID(kept) < 0 ? OGRNullFID : OGR_F_GetFID(kept));
    OGR_F_SetFieldInteger(feature, OGR_F_GetFieldCount(feature) - 1, (int)row);
    ok = ok && OGR_L_CreateFeature(copy, feature) == OGRERR_NONE;
    OGR_F_Destroy(feature);
    return ok;
}

bool avd_layer_match(void *layer, const char *option, const char *condition, uint8_t *matches,
                     avd_report *report) {
    const avd_layer *own = layer;
    GDALDatasetH memory =
        GDALCreate(GDALGetDriverByName(avd_memory_format()), "", 0, 0, 0, GDT_Unknown, NULL);
    OGRLayerH copy = memory ? copy_schema(memory, own) : NULL;
    bool ok = copy != NULL;
    for (size_t row = 0; ok && row < own->kept.starts.count; row++) {
        ok = copy_row(copy, layer, row);
    }
    ok = (ok && OGR_L_SetAttributeFilter(copy, condition) == OGRERR_NONE) ||
         avd_report_gdal(report, "%s: cannot apply \"%s\" to %s", option, condition, own->label);
    for (OGRFeatureH match; ok && (match = OGR_L_GetNextFeature(copy)) != NULL;) {
        matches[OGR_F_GetFieldAsInteger(match, OGR_F_GetFieldCount(match) - 1)] = true;
        OGR_F_Destroy(match);
    }
    if (memory) {
        GDALClose(memory);
    }
    return ok;
}
