#include "job/result/result.h"

#include "sketch/sketch.h"

#include <assert.h>

/* From a single type to its multiple. */
#define TO_MULTIPLE (AVD_GEOMETRY_MULTIPOINT - AVD_GEOMETRY_POINT)

avd_geometry_type avd_geometry_type_of(avd_geometry geometry) {
    const avd_part_kind kind = geometry.parts->kind;
    size_t members = 0;
    for (const avd_part *part = geometry.parts; part < geometry.parts + geometry.count; part++) {
        if (part->kind != AVD_PART_HOLE && part->kind != kind) {
            return AVD_GEOMETRY_ANY;
        }
        members += part->kind == AVD_PART_POINTS ? part->count : part->kind != AVD_PART_HOLE;
    }
    const avd_geometry_type single = kind == AVD_PART_POINTS ? AVD_GEOMETRY_POINT
                                     : kind == AVD_PART_LINE ? AVD_GEOMETRY_LINE
                                                             : AVD_GEOMETRY_POLYGON;
    return members > 1 ? single + TO_MULTIPLE : single;
}

avd_geometry_type avd_common_type(avd_geometry_type a, avd_geometry_type b) {
    const avd_geometry_type low = a < b ? a : b, high = a < b ? b : a;
    return low == high || (low != AVD_GEOMETRY_ANY && high == low + TO_MULTIPLE) ? high
                                                                                 : AVD_GEOMETRY_ANY;
}

avd_result_layer *avd_results_add(avd_results *results, const char *suffix,
                                  avd_geometry_type geometry) {
    assert(results->count < AVD_MAX_RESULTS);
    avd_result_layer *layer = &results->layers[results->count++];
    layer->table = (avd_result){.suffix = suffix, .geometry = geometry, .fields = layer->fields};
    return layer;
}

void avd_results_note(avd_results *results, const char *name, double value) {
    assert(results->figure_count < AVD_MAX_FIGURES);
    results->figures[results->figure_count++] = (avd_figure){name, value};
}

void avd_results_free(avd_results *results) {
    while (results->count > 0) {
        avd_result_layer *layer = &results->layers[--results->count];
        if (layer->release) {
            layer->release(layer->state);
        }
        free(layer->colors);
    }
    avd_string_free(&results->summary);
    avd_string_free(&results->json);
    free(results->fates);
    free(results->totals);
    free((void *)results->raster.values);
    free((void *)results->wash.chances.values);
    free(results->wash.sites);
    avd_array_free(&results->demand_dots);
    *results = (avd_results){0};
}

size_t avd_result_add_field(avd_result_layer *layer, const char *name, avd_field_type type,
                            bool leading) {
    assert(layer->table.field_count < AVD_MAX_RESULT_FIELDS);
    const bool names_rows = type == AVD_FIELD_FID || type == AVD_FIELD_FIDS;
    layer->fields[layer->table.field_count] =
        (avd_result_field){name, type, leading, names_rows ? AVD_SITES : NULL};
    return layer->table.field_count++;
}

bool avd_result_read(const avd_result_layer *layer, size_t index, avd_result_row *row,
                     avd_report *report) {
    *row = (avd_result_row){.origin = AVD_NO_ORIGIN};
    return layer->read(layer->state, index, row) || avd_report_memory(report);
}

const uint8_t *avd_result_colors(avd_result_layer *layer, avd_report *report) {
    if (!layer->colors) {
        layer->colors = calloc(layer->table.row_count + 1, 1);
        if (!layer->colors || (layer->color && !layer->color(layer->state, layer->colors))) {
            free(layer->colors);
            layer->colors = NULL;
            (void)avd_report_memory(report);
        }
    }
    return layer->colors;
}

avd_color_text avd_result_fill(const avd_result_layer *layer, int color,
                               const avd_result_row *row) {
    const avd_shading s = layer->shading;
    const avd_value band = row->values[s.field];
    return avd_color_shade(
        color, s.count && band.is_set ? avd_band_of(s.bands, s.count, band.real) : s.count,
        s.count);
}
