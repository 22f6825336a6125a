/* Describing result layers, and copying their rows to an output. */
#include "bridge/result/result.h"

#include "bridge/style/style.h"

#include <assert.h>
#include <cpl_string.h>
#include <math.h>
#include <string.h>

avd_value avd_integer(int64_t integer) {
    return (avd_value){.is_set = true, .integer = integer};
}

avd_value avd_real(double real) {
    return (avd_value){.is_set = true, .real = real};
}

avd_value avd_text(const char *text) {
    return (avd_value){.is_set = true, .text = text};
}

avd_result *avd_results_add(avd_results *results, const char *name, const char *suffix,
                            OGRwkbGeometryType geometry, OGRSpatialReferenceH crs) {
    assert(results->count < AVD_MAX_RESULTS);
    avd_result *result = &results->layers[results->count++];
    *result = (avd_result){
        .name = CPLMalloc(strlen(name) + strlen(suffix) + 1), .geometry = geometry, .crs = crs};
    stpcpy(stpcpy(result->name, name), suffix);
    return result;
}

void avd_results_note(avd_results *results, const char *name, double value) {
    assert(results->figure_count < AVD_MAX_FIGURES);
    results->figures[results->figure_count++] = (avd_figure){name, value};
}

double avd_results_figure(const avd_results *results, const char *name) {
    for (size_t i = 0; i < results->figure_count; i++) {
        if (strcmp(results->figures[i].name, name) == 0) {
            return results->figures[i].value;
        }
    }
    return NAN;
}

void avd_results_free(avd_results *results) {
    while (results->count > 0) {
        avd_result *result = &results->layers[--results->count];
        if (result->release) {
            result->release(result->state);
        }
        CSLDestroy(result->select);
        CPLFree(result->name);
    }
    avd_ledger_free(&results->ledger);
    avd_array_free(&results->demand_dots);
    for (int i = 0; i < AVD_SIDE_SOURCE_COUNT; i++) {
        avd_source_close(results->sources[i]);
    }
    *results = (avd_results){0};
}

size_t avd_result_add_field(avd_result *result, const char *name, OGRFieldType type, bool leading) {
    assert(result->field_count < AVD_MAX_RESULT_FIELDS);
    result->fields[result->field_count] = (avd_field){name, type, leading};
    return result->field_count++;
}

void avd_result_carry(avd_result *result, avd_layer *const *layers, size_t count,
                      const char *select) {
    result->carried = layers;
    result->carried_count = count;
    if (!select) {
        return;
    }
    /* ogr2ogr parts names at spaces too; a name that holds spaces is still found between commas. */
    const bool is_one_name = OGR_FD_GetFieldIndex(avd_layer_fields(layers[0]), select) >= 0;
    result->select =
        CSLTokenizeString2(select,
                           is_one_name           ? ""
                           : strchr(select, ',') ? ","
                                                 : " ",
                           CSLT_HONOURSTRINGS | CSLT_STRIPLEADSPACES | CSLT_STRIPENDSPACES);
}

bool avd_result_read(const avd_result *result, size_t index, avd_result_row *row,
                     avd_report *report) {
    *row = (avd_result_row){0};
    return result->read(result->state, index, row, report);
}

avd_table_spec avd_result_spec(const avd_result *result) {
    return (avd_table_spec){.name = result->name,
                            .geometry = result->geometry,
                            .crs = result->crs,
                            .fields = result->fields,
                            .field_count = result->field_count,
                            .carried = result->carried,
                            .carried_count = result->carried_count,
                            .select = (const char *const *)result->select};
}

static bool write_row(const avd_result *result, const avd_result_row *row, avd_table *table,
                      avd_report *report) {
    for (size_t i = 0; i < result->field_count; i++) {
        const avd_value *value = &row->values[i];
        if (value->is_set && result->fields[i].type == OFTString) {
            avd_table_set_text(table, i, value->text);
        } else if (value->is_set && result->fields[i].type == OFTReal) {
            avd_table_set_real(table, i, value->real);
        } else if (value->is_set) {
            avd_table_set_integer(table, i, value->integer);
        }
    }
    if (row->feature) {
        avd_table_carry(table, row->layer, row->feature);
    }
    return row->geometry ? avd_table_write_geometry(table, row->geometry, report)
                         : avd_table_write(table, row->parts, row->part_count, report);
}

bool avd_results_write(const avd_results *results, avd_output *output, const avd_monitor *monitor,
                       avd_report *report) {
    size_t total = 0, done = 0;
    for (size_t i = 0; i < results->count; i++) {
        total += results->layers[i].row_count;
    }
    bool ok = true;
    for (size_t i = 0; ok && i < results->count; i++) {
        const avd_result *result = &results->layers[i];
        const avd_table_spec spec = avd_result_spec(result);
        avd_table *table = avd_output_add_table(output, &spec, report);
        ok = table != NULL;
        for (size_t index = 0; ok && index < result->row_count; index++) {
            avd_result_row row;
            ok = avd_monitor_step(monitor, AVD_PHASE_WRITE, done++, total, report) &&
                 avd_result_read(result, index, &row, report) &&
                 write_row(result, &row, table, report);
        }
        ok = ok && avd_style_write(result, table, report);
    }
    return ok;
}
