/* The condition is tried on the attributes already read, by way of a layer in memory. The source is
 * not read again: it may be a stream, or a query whose FIDs would change under a second filter. */
#include "bridge/analysis/closing.h"

/* The layer's fields, and after them one for the site's number, since FIDs need not be unique. */
static OGRLayerH copy_schema(GDALDatasetH memory, const avd_layer *layer) {
    OGRFeatureDefnH fields = avd_layer_fields(layer);
    OGRFieldDefnH number = OGR_Fld_Create("avd site number", OFTInteger);
    OGRLayerH copy = GDALDatasetCreateLayer(memory, avd_layer_name(layer), NULL, wkbNone, NULL);
    const int count = OGR_FD_GetFieldCount(fields);
    for (int i = 0; copy && i <= count; i++) {
        OGRFieldDefnH field = i < count ? OGR_FD_GetFieldDefn(fields, i) : number;
        copy = OGR_L_CreateField(copy, field, true) == OGRERR_NONE ? copy : NULL;
    }
    OGR_Fld_Destroy(number);
    return copy;
}

static bool copy_site(OGRLayerH copy, const avd_roster *roster, avd_id site) {
    const int64_t fid = avd_roster_origin(roster, site).fid;
    OGRFeatureH feature = OGR_F_Create(OGR_L_GetLayerDefn(copy));
    bool ok = OGR_F_SetFrom(feature, avd_roster_feature(roster, site), true) == OGRERR_NONE;
    OGR_F_SetFID(feature, fid < 0 ? OGRNullFID : fid);
    OGR_F_SetFieldInteger(feature, OGR_F_GetFieldCount(feature) - 1, (int)site);
    ok = ok && OGR_L_CreateFeature(copy, feature) == OGRERR_NONE;
    OGR_F_Destroy(feature);
    return ok;
}

static bool match_layer(const avd_roster *roster, size_t layer, const char *where, bool *closes,
                        avd_report *report) {
    GDALDatasetH memory = GDALCreate(GDALGetDriverByName("Memory"), "", 0, 0, 0, GDT_Unknown, NULL);
    OGRLayerH copy = memory ? copy_schema(memory, roster->layers[layer]) : NULL;
    bool ok = copy != NULL;
    for (size_t i = roster->layer_starts[layer]; ok && i < roster->layer_starts[layer + 1]; i++) {
        ok = copy_site(copy, roster, (avd_id)i);
    }
    ok = (ok && OGR_L_SetAttributeFilter(copy, where) == OGRERR_NONE) ||
         avd_report_gdal(report, "-close: cannot apply \"%s\" to %s", where,
                         avd_layer_label(roster->layers[layer]));
    for (OGRFeatureH match; ok && (match = OGR_L_GetNextFeature(copy)) != NULL;) {
        closes[OGR_F_GetFieldAsInteger(match, OGR_F_GetFieldCount(match) - 1)] = true;
        OGR_F_Destroy(match);
    }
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
