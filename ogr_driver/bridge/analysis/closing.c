/* The condition is tried on the attributes already read, by way of a layer in memory. The source is
 * not read again: it may be a stream, or a query whose FIDs would change under a second filter. */
#include "bridge/analysis/closing.h"

static OGRLayerH copy_schema(GDALDatasetH memory, const avd_layer *layer) {
    OGRFeatureDefnH fields = avd_layer_fields(layer);
    OGRLayerH copy = GDALDatasetCreateLayer(memory, avd_layer_name(layer), NULL, wkbNone, NULL);
    for (int i = 0; copy && i < OGR_FD_GetFieldCount(fields); i++) {
        copy = OGR_L_CreateField(copy, OGR_FD_GetFieldDefn(fields, i), true) == OGRERR_NONE ? copy
                                                                                            : NULL;
    }
    return copy;
}

/* The layer holds one site at a time, so that FIDs need not be unique. */
static bool matches(OGRLayerH copy, OGRFeatureH scratch, const avd_roster *roster, avd_id site,
                    bool *match) {
    const int64_t fid = avd_roster_origin(roster, site).fid;
    bool ok = OGR_F_SetFrom(scratch, avd_roster_feature(roster, site), true) == OGRERR_NONE &&
              OGR_F_SetFID(scratch, fid < 0 ? 0 : fid) == OGRERR_NONE &&
              OGR_L_SetFeature(copy, scratch) == OGRERR_NONE;
    OGR_L_ResetReading(copy);
    OGRFeatureH found = ok ? OGR_L_GetNextFeature(copy) : NULL;
    *match = found != NULL;
    OGR_F_Destroy(found);
    return ok && OGR_L_DeleteFeature(copy, OGR_F_GetFID(scratch)) == OGRERR_NONE;
}

/* A first feature with a large FID makes the layer keep its features in a map, not an array. */
static bool make_sparse(OGRLayerH copy, OGRFeatureH scratch) {
    const GIntBig large = (GIntBig)1 << 40;
    return OGR_F_SetFID(scratch, large) == OGRERR_NONE &&
           OGR_L_SetFeature(copy, scratch) == OGRERR_NONE &&
           OGR_L_DeleteFeature(copy, large) == OGRERR_NONE;
}

static bool match_layer(const avd_roster *roster, size_t layer, const char *where, bool *closes,
                        avd_report *report) {
    GDALDatasetH memory = GDALCreate(GDALGetDriverByName("Memory"), "", 0, 0, 0, GDT_Unknown, NULL);
    OGRLayerH copy = memory ? copy_schema(memory, roster->layers[layer]) : NULL;
    OGRFeatureH scratch = copy ? OGR_F_Create(OGR_L_GetLayerDefn(copy)) : NULL;
    bool ok = scratch && make_sparse(copy, scratch) &&
              OGR_L_SetAttributeFilter(copy, where) == OGRERR_NONE;
    for (size_t i = roster->layer_starts[layer]; ok && i < roster->layer_starts[layer + 1]; i++) {
        ok = matches(copy, scratch, roster, (avd_id)i, &closes[i]);
    }
    ok = ok || avd_report_gdal(report, "-close: cannot apply \"%s\" to %s", where,
                               avd_layer_label(roster->layers[layer]));
    OGR_F_Destroy(scratch);
    if (memory) {
        GDALClose(memory);
    }
    return ok;
}

bool avd_match_sites(const avd_roster *roster, const char *where, bool *closes,
                     avd_report *report) {
    if (!*where) {
        return avd_report_usage(report, "-close needs a condition, such as \"name = 'Utrecht'\"");
    }
    for (size_t layer = 0; layer < roster->layer_count; layer++) {
        if (!match_layer(roster, layer, where, closes, report)) {
            return false;
        }
    }
    for (size_t site = 0; site < roster->fids.count; site++) {
        if (closes[site]) {
            return true;
        }
    }
    return avd_report_fail(report, "-close \"%s\" matches no site of %s", where,
                           avd_layer_label(roster->layers[0]));
}
