#include "job/result/label.h"

#include "base/sort.h"

#include <inttypes.h>

avd_site_fields avd_add_site_fields(avd_result_layer *layer, const avd_site_rows *rows,
                                    const char *fid_name, const char *layer_name,
                                    avd_field_type type, bool leading) {
    avd_site_fields fields = {avd_result_add_field(layer, fid_name, type, leading), SIZE_MAX};
    if (rows->layer_count > 1) {
        fields.layer = avd_result_add_field(layer, layer_name, AVD_FIELD_TEXT, leading);
    }
    return fields;
}

void avd_set_site(avd_value *values, avd_site_fields fields, const avd_site_rows *rows,
                  avd_id site) {
    if (site == AVD_NONE) {
        return;
    }
    const avd_row_id id = avd_site_row_id(rows, site);
    values[fields.fid] = avd_integer(id.fid);
    if (fields.layer != SIZE_MAX) {
        values[fields.layer] = avd_text(id.input->name);
    }
}

static bool precedes(const avd_row_id *a, const avd_row_id *b, const void *context) {
    (void)context;
    return a->fid != b->fid ? a->fid < b->fid : a->input < b->input;
}

AVD_DEFINE_SORT(sort_by_fid, avd_row_id, precedes)

static void add_layer(avd_string *layers, const char *name, bool among_several) {
    const bool quoted = among_several && strpbrk(name, ",\"");
    avd_string_add_bytes(layers, "\"", quoted);
    for (; *name; name++) {
        avd_string_add_bytes(layers, name, 1);
        avd_string_add_bytes(layers, "\"", quoted && *name == '"');
    }
    avd_string_add_bytes(layers, "\"", quoted);
}

bool avd_set_sites(avd_value *values, avd_site_fields fields, avd_label *label,
                   const avd_site_rows *rows, const avd_id *sites, size_t count, bool ranked) {
    label->ids.count = 0;
    avd_string_restart(&label->fids);
    avd_string_restart(&label->layers);
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        ok = avd_array_push(&label->ids, avd_site_row_id(rows, sites[i]));
    }
    ok = ok && (ranked || sort_by_fid(label->ids.items, count, NULL));
    for (size_t i = 0; ok && i < count; i++) {
        avd_string_add(&label->fids, "%s%" PRId64, i ? "," : "", label->ids.items[i].fid);
        if (fields.layer != SIZE_MAX) {
            avd_string_add_bytes(&label->layers, ",", i > 0);
            add_layer(&label->layers, label->ids.items[i].input->name, count > 1);
            values[fields.layer] = avd_text(avd_string_get(&label->layers));
        }
    }
    values[fields.fid] = avd_text(avd_string_get(&label->fids));
    return ok && !label->fids.failed && !label->layers.failed;
}

void avd_label_free(avd_label *label) {
    avd_array_free(&label->ids);
    avd_string_free(&label->fids);
    avd_string_free(&label->layers);
}
