#include "bridge/results.h"

#include "bridge/style.h"

#include <cpl_string.h>
#include <string.h>

/* Few enough to stay in the processor's cache. */
#define ROWS_AT_ONCE 256

/* ogr2ogr parts names at spaces too; a name that holds spaces is still found between commas. */
static char **split_names(const char *select, const avd_layer *layer) {
    const bool is_one_name = OGR_FD_GetFieldIndex(avd_layer_fields(layer), select) >= 0;
    return CSLTokenizeString2(select,
                              is_one_name           ? ""
                              : strchr(select, ',') ? ","
                                                    : " ",
                              CSLT_HONOURSTRINGS | CSLT_STRIPLEADSPACES | CSLT_STRIPENDSPACES);
}

avd_table_spec avd_result_spec(const avd_ogr_job *ogr, size_t result) {
    static const OGRFieldType types[] = {[AVD_FIELD_INTEGER] = OFTInteger,
                                         [AVD_FIELD_FID] = OFTInteger64,
                                         [AVD_FIELD_FIDS] = OFTString,
                                         [AVD_FIELD_REAL] = OFTReal,
                                         [AVD_FIELD_TEXT] = OFTString};
    const avd_result *table = avd_job_result(ogr->job, result);
    avd_field *fields = CPLCalloc(table->field_count + 1, sizeof *fields);
    for (size_t i = 0; i < table->field_count; i++) {
        const avd_result_field field = table->fields[i];
        fields[i] = (avd_field){field.name, types[field.type], field.leading};
    }
    const avd_source *source = avd_ogr_job_source(ogr, table->carried);
    const avd_source *more = avd_ogr_job_source(ogr, table->also_carried);
    const size_t own = source ? avd_source_layer_count(source) : 0;
    const size_t count = own + (more ? avd_source_layer_count(more) : 0);
    avd_layer **carried = (avd_layer **)CPLCalloc(count + 1, sizeof(avd_layer *));
    for (size_t i = 0; i < count; i++) {
        carried[i] = i < own ? avd_source_layer(source, i) : avd_source_layer(more, i - own);
    }
    const char *select = count && result == 0 ? avd_ogr_job_word(ogr, "select") : NULL;
    return (avd_table_spec){.name = avd_ogr_job_layer_name(ogr, table->suffix),
                            .geometry = (OGRwkbGeometryType)table->geometry,
                            .crs = ogr->label,
                            .fields = fields,
                            .field_count = table->field_count,
                            .carried = carried,
                            .carried_count = count,
                            .select =
                                select ? (const char *const *)split_names(select, *carried) : NULL};
}

void avd_result_spec_free(avd_table_spec *spec) {
    CPLFree((void *)spec->name);
    CPLFree((void *)spec->fields);
    CPLFree((void *)spec->carried);
    CSLDestroy((char **)spec->select);
}

OGRFeatureH avd_carried_feature(const avd_table_spec *spec, avd_origin origin) {
    return origin.layer < spec->carried_count
               ? avd_layer_recall(spec->carried[origin.layer], origin.row)
               : NULL;
}

static bool write_row(const avd_table_spec *spec, const avd_result_batch *batch, size_t row,
                      avd_table *table, avd_report *report) {
    for (size_t i = 0; i < spec->field_count; i++) {
        const avd_value *value = &batch->values[row * spec->field_count + i];
        if (value->is_set && spec->fields[i].type == OFTString) {
            avd_table_set_text(table, i, value->text);
        } else if (value->is_set && spec->fields[i].type == OFTReal) {
            avd_table_set_real(table, i, value->real);
        } else if (value->is_set) {
            avd_table_set_integer(table, i, value->integer);
        }
    }
    OGRFeatureH carried = avd_carried_feature(spec, batch->origins[row]);
    if (carried) {
        avd_table_carry(table, batch->origins[row].layer, carried);
    }
    const size_t first = batch->part_starts[row], count = batch->part_starts[row + 1] - first;
    return avd_table_write(table, count ? batch->parts + first : NULL, count, report);
}

static bool write_result(const avd_ogr_job *ogr, size_t result, avd_output *output,
                         avd_report *report) {
    const size_t count = avd_job_result(ogr->job, result)->row_count;
    avd_table_spec spec = avd_result_spec(ogr, result);
    avd_table *table = avd_output_add_table(output, &spec, report);
    bool ok = table != NULL;
    for (size_t first = 0; ok && first < count; first += ROWS_AT_ONCE) {
        const avd_result_batch *batch = avd_job_read(ogr->job, result, first, ROWS_AT_ONCE, report);
        ok = batch != NULL;
        for (size_t row = 0; ok && row < batch->row_count; row++) {
            ok = write_row(&spec, batch, row, table, report);
        }
    }
    ok = ok && avd_style_write(ogr->job, result, spec.name, table, report);
    avd_result_spec_free(&spec);
    return ok;
}

bool avd_results_write(const avd_ogr_job *ogr, avd_output *output, avd_report *report) {
    bool ok = true;
    for (size_t i = 0; ok && avd_job_result(ogr->job, i); i++) {
        ok = write_result(ogr, i, output, report);
    }
    return ok;
}
