/* Writes lists of sites as text. */
#include "bridge/result/label.h"

#include <cpl_port.h>
#include <inttypes.h>
#include <string.h>

static int by_fid(const void *first, const void *second) {
    const avd_origin *a = first, *b = second;
    if (a->fid != b->fid) {
        return a->fid < b->fid ? -1 : 1;
    }
    return (a->layer > b->layer) - (a->layer < b->layer);
}

static bool add_fid(avd_label *label, int64_t fid) {
    const size_t room = sizeof ",-9223372036854775808";
    if (!avd_array_reserve(&label->fids, label->fids.count + room)) {
        return false;
    }
    label->fids.count += (size_t)snprintf(label->fids.items + label->fids.count, room, "%s%" PRId64,
                                          label->fids.count ? "," : "", fid);
    return true;
}

static bool add_layer(avd_label *label, const char *name) {
    if (!avd_array_reserve(&label->layers, label->layers.count + 2 * strlen(name) + sizeof ",''")) {
        return false;
    }
    const char *quote = label->origins.count > 1 && strpbrk(name, ",\"") ? "\"" : "";
    char *end = label->layers.items + label->layers.count;
    end = stpcpy(stpcpy(end, label->layers.count ? "," : ""), quote);
    for (; *name; name++) {
        *end++ = *name;
        end = *name == '"' ? stpcpy(end, quote) : end;
    }
    label->layers.count = (size_t)(stpcpy(end, quote) - label->layers.items);
    return true;
}

bool avd_label_set(avd_label *label, const avd_roster *roster, const avd_id *sites, size_t count,
                   bool ranked) {
    label->origins.count = label->fids.count = label->layers.count = 0;
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        ok = avd_array_push(&label->origins, avd_roster_origin(roster, sites[i]));
    }
    if (ok && !ranked && count > 1) {
        qsort(label->origins.items, count, sizeof(avd_origin), by_fid);
    }
    for (size_t i = 0; ok && i < count; i++) {
        const avd_origin origin = label->origins.items[i];
        ok = add_fid(label, origin.fid) &&
             add_layer(label, avd_layer_name(roster->layers[origin.layer]));
    }
    return ok;
}

void avd_label_free(avd_label *label) {
    avd_array_free(&label->origins);
    avd_array_free(&label->fids);
    avd_array_free(&label->layers);
}

const char *avd_feature_name(OGRFeatureH feature) {
    const char *name = NULL;
    for (int i = OGR_F_GetFieldCount(feature); i-- > 0;) {
        OGRFieldDefnH field = OGR_F_GetFieldDefnRef(feature, i);
        if (OGR_Fld_GetType(field) == OFTString && !EQUAL(OGR_Fld_GetNameRef(field), "WKT") &&
            *OGR_F_GetFieldAsString(feature, i)) {
            name = OGR_F_GetFieldAsString(feature, i);
            if (EQUAL(OGR_Fld_GetNameRef(field), "name")) {
                break;
            }
        }
    }
    return name;
}
