#include "job/result/batch.h"

#include <string.h>

/* A text is only counted here, since its buffer may still move. */
static bool add_row(avd_batch_room *room, const avd_result *table, const avd_result_row *row) {
    bool ok = avd_array_push(&room->origins, row->origin) &&
              avd_shape_append(&room->shape, row->geometry, AVD_PART_POINTS) &&
              avd_array_push(&room->part_starts, room->shape.parts.count);
    for (size_t i = 0; ok && i < table->field_count; i++) {
        const avd_value value = row->values[i];
        if (avd_is_text(table->fields[i].type, value)) {
            avd_string_add_bytes(&room->texts, value.text, strlen(value.text) + 1);
        }
        ok = avd_array_push(&room->values, value);
    }
    return ok && !room->texts.failed;
}

static void point_at_texts(avd_batch_room *room, const avd_result *table) {
    const char *text = room->texts.chars.items;
    for (size_t i = 0; room->texts.chars.count && i < room->values.count; i++) {
        if (avd_is_text(table->fields[i % table->field_count].type, room->values.items[i])) {
            room->values.items[i].text = text;
            text += strlen(text) + 1;
        }
    }
}

bool avd_batch_fill(avd_batch_room *room, const avd_result_layer *layer, size_t first, size_t count,
                    avd_report *report) {
    const avd_result *table = &layer->table;
    room->part_starts.count = room->values.count = room->origins.count = 0;
    avd_shape_restart(&room->shape);
    avd_string_restart(&room->texts);
    bool ok = avd_array_push(&room->part_starts, 0);
    for (size_t i = first; ok && i < table->row_count && i - first < count; i++) {
        avd_result_row row;
        ok = avd_result_read(layer, i, &row, report) && add_row(room, table, &row);
    }
    if (!ok) {
        return avd_report_memory(report);
    }
    avd_shape_finish(&room->shape);
    point_at_texts(room, table);
    room->batch = (avd_result_batch){.row_count = room->origins.count,
                                     .part_starts = room->part_starts.items,
                                     .parts = room->shape.parts.items,
                                     .points = room->shape.points.items,
                                     .point_count = room->shape.points.count,
                                     .values = room->values.items,
                                     .origins = room->origins.items};
    return true;
}

void avd_batch_room_free(avd_batch_room *room) {
    avd_array_free(&room->part_starts);
    avd_shape_free(&room->shape);
    avd_array_free(&room->values);
    avd_array_free(&room->origins);
    avd_string_free(&room->texts);
}
