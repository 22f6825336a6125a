#include "bridge/source/batch.h"

#include <string.h>

bool avd_row_arrays_restart(avd_row_arrays *arrays, size_t field_count) {
    if (!arrays->fields) {
        arrays->fields = calloc(field_count + 1, sizeof *arrays->fields);
        arrays->columns = calloc(field_count + 1, sizeof *arrays->columns);
        arrays->field_count = arrays->fields ? field_count : 0;
    }
    for (size_t i = 0; i < arrays->field_count; i++) {
        arrays->fields[i].numbers.count = arrays->fields[i].texts.count = 0;
    }
    arrays->geometry.parts.count = arrays->geometry.points.count = 0;
    arrays->part_starts.count = arrays->fids.count = arrays->complaints.count = 0;
    return arrays->fields && arrays->columns && avd_array_push(&arrays->part_starts, 0);
}

static bool add_text(avd_row_texts *texts, const char *text) {
    const size_t size = strlen(text) + 1;
    if (!avd_array_reserve(texts, texts->count + size)) {
        return false;
    }
    memcpy(texts->items + texts->count, text, size);
    texts->count += size;
    return true;
}

bool avd_row_arrays_add(avd_row_arrays *arrays, int64_t fid, OGRGeometryH geometry,
                        const char *complaint) {
    return add_text(&arrays->complaints, complaint) && avd_array_push(&arrays->fids, fid) &&
           avd_ogr_parts_add(&arrays->geometry, geometry) &&
           avd_array_push(&arrays->part_starts, arrays->geometry.parts.count);
}

bool avd_row_arrays_add_value(avd_row_arrays *arrays, size_t field, double number,
                              const char *text) {
    avd_field_arrays *own = &arrays->fields[field];
    return avd_array_push(&own->numbers, number) && add_text(&own->texts, text);
}

void avd_row_arrays_finish(avd_row_arrays *arrays, avd_batch *batch) {
    avd_ogr_parts_link(&arrays->geometry);
    for (size_t i = 0; i < arrays->field_count; i++) {
        const avd_field_arrays *own = &arrays->fields[i];
        arrays->columns[i] = (avd_input_column){own->numbers.items, own->texts.items};
    }
    batch->row_count = arrays->fids.count;
    batch->parts = arrays->geometry.parts.items;
    batch->part_starts = arrays->part_starts.items;
    batch->columns = arrays->columns;
    batch->fids = arrays->fids.items;
    batch->complaints = arrays->complaints.items;
}

void avd_row_arrays_free(avd_row_arrays *arrays) {
    for (size_t i = 0; i < arrays->field_count; i++) {
        avd_array_free(&arrays->fields[i].numbers);
        avd_array_free(&arrays->fields[i].texts);
    }
    free(arrays->fields);
    free(arrays->columns);
    avd_ogr_parts_free(&arrays->geometry);
    avd_array_free(&arrays->part_starts);
    avd_array_free(&arrays->fids);
    avd_array_free(&arrays->complaints);
}
