/* Rows lie in flat arrays: their values, their parts, the parts' points, and all text. */
#include "job/result/rows.h"

#include "job/result/site_colors.h"

#include <string.h>

/* Without -tolerance, a reprojected line is true to this share of the study area. */
#define PROJECTION_SLACK 1e-6

typedef struct kept_row {
    size_t first_part, first_point;
    avd_id key, site;
} kept_row;

struct avd_rows {
    avd_result_layer *layer;
    const avd_study *study;
    bool carries_sites, in_a_line;
    double slack;
    AVD_ARRAY(kept_row) list;
    AVD_ARRAY(avd_value) values; /* a text is kept as its place in the pool */
    avd_string text;
    avd_shape geometry, image;
};

static avd_origin origin_of(const avd_study *study, avd_id site) {
    const avd_site_rows *own = avd_study_rows_of(study, &site);
    avd_origin origin = avd_site_origin(own, site);
    origin.layer += own == &study->opened ? (avd_id)study->rows.layer_count : 0;
    return origin;
}

static bool read_row(void *state, size_t index, avd_result_row *row) {
    avd_rows *rows = state;
    const kept_row *kept = &rows->list.items[index];
    const size_t end =
        index + 1 < rows->list.count ? kept[1].first_part : rows->geometry.parts.count;
    for (size_t i = kept->first_part, point = kept->first_point; i < end; i++) {
        avd_part *part = &rows->geometry.parts.items[i];
        part->points = rows->geometry.points.items + point;
        point += part->count;
    }
    row->geometry.count = end - kept->first_part;
    row->geometry.parts =
        row->geometry.count ? rows->geometry.parts.items + kept->first_part : NULL;
    const avd_result *table = &rows->layer->table;
    for (size_t i = 0; i < table->field_count; i++) {
        const avd_value value = rows->values.items[index * table->field_count + i];
        row->values[i] = avd_is_text(rows->layer->fields[i].type, value)
                             ? avd_text(rows->text.chars.items + value.integer)
                             : value;
    }
    if (table->carried && kept->key != AVD_NONE) {
        row->origin =
            rows->carries_sites ? origin_of(rows->study, kept->key) : (avd_origin){0, kept->key};
    }
    return true;
}

/* Rows without a site share one more number. */
static avd_id owner_of(const avd_rows *rows, size_t index) {
    const avd_id site = rows->list.items[index].site;
    return site == AVD_NONE ? (avd_id)avd_sites_count(rows->study->sites) : site;
}

static bool color_rows(void *state, uint8_t *colors) {
    const avd_rows *rows = state;
    const size_t sites = avd_sites_count(rows->study->sites), count = rows->list.count;
    uint8_t *by_site = calloc(sites + 1, 1);
    avd_indices pairs = {0};
    bool ok = by_site != NULL;
    for (size_t i = 0; ok && i < count; i++) {
        by_site[owner_of(rows, i)] = true;
        ok = !rows->in_a_line || i == 0 ||
             avd_add_pair(&pairs, owner_of(rows, i - 1), owner_of(rows, i));
    }
    ok = ok && avd_color_sites(rows->study, &pairs, by_site);
    for (size_t i = 0; ok && i < count; i++) {
        colors[i] = by_site[owner_of(rows, i)];
    }
    free(by_site);
    avd_array_free(&pairs);
    return ok;
}

static void release(void *state) {
    avd_rows *rows = state;
    avd_array_free(&rows->list);
    avd_array_free(&rows->values);
    avd_string_free(&rows->text);
    avd_shape_free(&rows->geometry);
    avd_shape_free(&rows->image);
    free(rows);
}

static double slack_for(const avd_study *study) {
    const avd_box box = avd_shape_bounds(&study->area);
    const double asked =
        study->options.tolerance / (avd_space_unit(&study->space) * avd_box_longer_side(box));
    return avd_warp_side(&study->out, box) *
           (asked > 0 && asked < PROJECTION_SLACK ? asked : PROJECTION_SLACK);
}

avd_rows *avd_results_add_rows(avd_results *results, const char *suffix, avd_geometry_type geometry,
                               const avd_study *study) {
    avd_rows *rows = calloc(1, sizeof *rows);
    if (!rows) {
        (void)avd_report_memory(study->report);
        return NULL;
    }
    rows->study = study;
    rows->slack = slack_for(study);
    rows->layer = avd_results_add(results, suffix, geometry);
    rows->layer->read = read_row;
    rows->layer->release = release;
    rows->layer->state = rows;
    return rows;
}

avd_result_layer *avd_rows_layer(avd_rows *rows) {
    return rows->layer;
}

avd_site_fields avd_rows_add_site_fields(avd_rows *rows, const char *fid_name,
                                         const char *layer_name, avd_field_type type,
                                         bool leading) {
    return avd_add_site_fields(rows->layer, &rows->study->rows, fid_name, layer_name, type,
                               leading);
}

void avd_rows_carry(avd_rows *rows, const char *input) {
    rows->layer->table.carried = input;
    rows->carries_sites = strcmp(input, AVD_SITES) == 0;
}

void avd_rows_color_by_site(avd_rows *rows, bool in_a_line) {
    rows->layer->color = color_rows;
    rows->in_a_line = in_a_line;
}

bool avd_rows_add(avd_rows *rows, const avd_new_row *row) {
    avd_shape *shape = &rows->geometry;
    bool ok = avd_array_push(
        &rows->list, (kept_row){shape->parts.count, shape->points.count, row->key, row->site});
    for (size_t i = 0; ok && i < rows->layer->table.field_count; i++) {
        avd_value value = row->values[i];
        if (avd_is_text(rows->layer->fields[i].type, value)) {
            value.integer = (int64_t)rows->text.chars.count;
            avd_string_add_bytes(&rows->text, row->values[i].text, strlen(row->values[i].text) + 1);
        }
        ok = !rows->text.failed && avd_array_push(&rows->values, value);
    }
    ok = ok && avd_shape_append(shape, row->geometry, AVD_PART_POINTS);
    rows->layer->table.row_count += ok;
    return ok || avd_report_memory(rows->study->report);
}

bool avd_rows_project(avd_rows *rows, avd_new_row *row) {
    return avd_warp_across_seam(&rows->study->out, &row->geometry, rows->slack, &rows->image);
}

bool avd_rows_add_from_space(avd_rows *rows, avd_new_row *row) {
    const avd_study *study = rows->study;
    return (avd_rows_project(rows, row) ||
            avd_report_fail(study->report,
                            "%s cannot hold row %zu of %s%s in one piece; choose another -t_srs",
                            study->space.output->name, rows->list.count + 1,
                            avd_settings_name(study->settings), rows->layer->table.suffix)) &&
           avd_rows_add(rows, row);
}
