/* Rows lie in flat arrays: their values, their parts, the parts' points, and all text. */
#include "bridge/result/rows.h"

#include "bridge/colors.h"

#include <avd/finder.h>
#include <string.h>

/* Without -tolerance, a reprojected line is true to this share of the study area. */
#define PROJECTION_SLACK 1e-6

#define NEAR_SITES 8

typedef struct kept_row {
    size_t first_part, first_point;
    avd_id key, site;
} kept_row;

/* Text is kept as its place in the pool. */
typedef struct kept_value {
    bool is_set;
    union {
        int64_t integer;
        double real;
    };
} kept_value;

struct avd_rows {
    avd_result *result;
    const avd_study *study;
    avd_layer *layer; /* that is carried; NULL for the sites' */
    double slack;
    AVD_ARRAY(kept_row) list;
    AVD_ARRAY(kept_value) values;
    AVD_ARRAY(char) text;
    avd_shape geometry, image;
};

static void read_values(const avd_rows *rows, size_t index, avd_value *values) {
    const avd_result *result = rows->result;
    for (size_t i = 0; i < result->field_count; i++) {
        const kept_value kept = rows->values.items[index * result->field_count + i];
        if (kept.is_set) {
            values[i] = result->fields[i].type == OFTReal ? avd_real(kept.real)
                        : result->fields[i].type == OFTString
                            ? avd_text(rows->text.items + kept.integer)
                            : avd_integer(kept.integer);
        }
    }
}

static bool read_row(void *state, size_t index, avd_result_row *row, avd_report *report) {
    (void)report;
    avd_rows *rows = state;
    const kept_row *kept = &rows->list.items[index];
    const size_t end =
        index + 1 < rows->list.count ? kept[1].first_part : rows->geometry.parts.count;
    for (size_t i = kept->first_part, point = kept->first_point; i < end; i++) {
        avd_part *part = &rows->geometry.parts.items[i];
        part->points = rows->geometry.points.items + point;
        point += part->count;
    }
    row->part_count = end - kept->first_part;
    row->parts = row->part_count ? rows->geometry.parts.items + kept->first_part : NULL;
    read_values(rows, index, row->values);
    if (rows->result->carried_count > 0 && kept->key != AVD_NONE) {
        const avd_roster *roster = &rows->study->roster;
        row->layer = rows->layer ? 0 : avd_roster_origin(roster, kept->key).layer;
        row->feature = rows->layer ? avd_layer_recall(rows->layer, kept->key)
                                   : avd_roster_feature(roster, kept->key);
    }
    return true;
}

typedef AVD_ARRAY(avd_id) id_pairs;

static bool add_pair(id_pairs *pairs, avd_id a, avd_id b) {
    return a == b || (avd_array_push(pairs, a) && avd_array_push(pairs, b));
}

/* No diagram may be at hand, so the sites that are cheapest at a site count as its neighbours. */
static bool pair_near_sites(const avd_study *study, const uint8_t *is_used, id_pairs *pairs) {
    avd_options options = study->options;
    options.farthest = false;
    options.max_distance = 0;
    avd_finder *finder;
    bool ok = avd_finder_create(study->sites, &options, &finder, NULL) == AVD_OK;
    for (avd_id site = 0; ok && site < avd_sites_count(study->sites); site++) {
        avd_id near[NEAR_SITES];
        double costs[NEAR_SITES];
        const avd_point home = avd_sites_part(study->sites, site, 0).points[0];
        const size_t count =
            is_used[site] ? avd_finder_rank(finder, home, NEAR_SITES, near, costs) : 0;
        for (size_t i = 0; ok && i < count; i++) {
            ok = !is_used[near[i]] || add_pair(pairs, site, near[i]);
        }
    }
    avd_finder_free(finder);
    return ok;
}

/* Rows without a site share one more number. */
static avd_id owner_of(const avd_rows *rows, size_t index) {
    const avd_id site = rows->list.items[index].site;
    return site == AVD_NONE ? (avd_id)avd_sites_count(rows->study->sites) : site;
}

static bool color_rows(void *state, uint8_t *colors, avd_report *report) {
    const avd_rows *rows = state;
    const size_t sites = avd_sites_count(rows->study->sites), count = rows->list.count;
    const bool are_stretches = rows->study->settings->command == AVD_ALONG;
    uint8_t *by_site = calloc(sites + 1, 1);
    id_pairs pairs = {0};
    bool ok = by_site != NULL;
    for (size_t i = 0; ok && i < count; i++) {
        by_site[owner_of(rows, i)] = true;
        ok = !are_stretches || i == 0 || add_pair(&pairs, owner_of(rows, i - 1), owner_of(rows, i));
    }
    ok = ok && pair_near_sites(rows->study, by_site, &pairs) &&
         avd_color_regions(sites + 1, pairs.items, pairs.count / 2, by_site);
    for (size_t i = 0; ok && i < count; i++) {
        colors[i] = by_site[owner_of(rows, i)];
    }
    free(by_site);
    avd_array_free(&pairs);
    return ok || avd_report_memory(report);
}

static void release(void *state) {
    avd_rows *rows = state;
    avd_array_free(&rows->list);
    avd_array_free(&rows->values);
    avd_array_free(&rows->text);
    avd_shape_clear(&rows->geometry);
    avd_shape_clear(&rows->image);
    free(rows);
}

static double slack_for(const avd_study *study) {
    const avd_box box = avd_parts_bounds(study->area.parts.items, study->area.parts.count);
    const double unit =
        study->space.kind == AVD_SPACE_GROUND ? avd_space_metres_per_degree(&study->space, 0).x : 1;
    const double asked = study->options.tolerance / (unit * avd_box_longer_side(box));
    return avd_warp_side(study->out, box) *
           (asked > 0 && asked < PROJECTION_SLACK ? asked : PROJECTION_SLACK);
}

avd_rows *avd_results_add_rows(avd_results *results, const char *name, const char *suffix,
                               OGRwkbGeometryType geometry, const avd_study *study,
                               avd_report *report) {
    avd_rows *rows = calloc(1, sizeof *rows);
    if (!rows) {
        (void)avd_report_memory(report);
        return NULL;
    }
    rows->study = study;
    rows->slack = slack_for(study);
    rows->result = avd_results_add(results, name, suffix, geometry, study->label);
    rows->result->read = read_row;
    rows->result->release = release;
    rows->result->state = rows;
    return rows;
}

avd_result *avd_rows_result(avd_rows *rows) {
    return rows->result;
}

void avd_rows_carry_sites(avd_rows *rows) {
    const avd_study *study = rows->study;
    avd_result_carry(rows->result, study->roster.layers, study->roster.layer_count,
                     study->settings->select);
}

void avd_rows_carry_layer(avd_rows *rows, avd_layer *layer) {
    rows->layer = layer;
    avd_result_carry(rows->result, &rows->layer, 1, rows->study->settings->select);
}

void avd_rows_color_by_site(avd_rows *rows) {
    rows->result->color = color_rows;
}

static bool keep_value(avd_rows *rows, OGRFieldType type, const avd_value *value) {
    kept_value kept = {.is_set = value->is_set, .integer = value->integer};
    if (type == OFTReal) {
        kept.real = value->real;
    } else if (type == OFTString && value->is_set) {
        const size_t size = strlen(value->text) + 1;
        if (!avd_array_reserve(&rows->text, rows->text.count + size)) {
            return false;
        }
        kept.integer = (int64_t)rows->text.count;
        memcpy(rows->text.items + rows->text.count, value->text, size);
        rows->text.count += size;
    }
    return avd_array_push(&rows->values, kept);
}

bool avd_shape_append(avd_shape *shape, const avd_part *parts, size_t count) {
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        ok = avd_shape_begin_part(shape, parts[i].kind);
        for (size_t k = 0; ok && k < parts[i].count; k++) {
            ok = avd_shape_add_point(shape, parts[i].points[k]);
        }
    }
    return ok;
}

bool avd_rows_add(avd_rows *rows, const avd_new_row *row, avd_report *report) {
    avd_shape *shape = &rows->geometry;
    bool ok = avd_array_push(
        &rows->list, (kept_row){shape->parts.count, shape->points.count, row->key, row->site});
    for (size_t i = 0; ok && i < rows->result->field_count; i++) {
        ok = keep_value(rows, rows->result->fields[i].type, &row->values[i]);
    }
    ok = ok && avd_shape_append(shape, row->parts, row->part_count);
    rows->result->row_count += ok;
    return ok || avd_report_memory(report);
}

bool avd_rows_project(avd_rows *rows, avd_new_row *row) {
    if (avd_warp_is_identity(rows->study->out)) {
        return true;
    }
    const bool ok =
        avd_warp_parts(rows->study->out, row->parts, row->part_count, rows->slack, &rows->image);
    row->parts = rows->image.parts.items;
    row->part_count = ok ? row->part_count : 0;
    return ok;
}

bool avd_rows_add_from_space(avd_rows *rows, avd_new_row *row, avd_report *report) {
    return (avd_rows_project(rows, row) ||
            avd_report_fail(
                report, "%s cannot hold row %zu of %s in one piece; choose another -t_srs",
                OSRGetName(rows->study->space.output), rows->list.count + 1, rows->result->name)) &&
           avd_rows_add(rows, row, report);
}

avd_site_fields avd_rows_add_site_fields(avd_rows *rows, const char *fid_name,
                                         const char *layer_name, OGRFieldType type, bool leading) {
    avd_site_fields fields = {avd_result_add_field(rows->result, fid_name, type, leading),
                              SIZE_MAX};
    if (rows->study->roster.layer_count > 1) {
        fields.layer = avd_result_add_field(rows->result, layer_name, OFTString, leading);
    }
    return fields;
}

void avd_row_set_site(avd_new_row *row, avd_site_fields fields, const avd_roster *roster,
                      avd_id site) {
    if (site == AVD_NONE) {
        return;
    }
    const avd_origin origin = avd_roster_origin(roster, site);
    row->values[fields.fid] = avd_integer(origin.fid);
    if (fields.layer != SIZE_MAX) {
        row->values[fields.layer] = avd_text(avd_layer_name(roster->layers[origin.layer]));
    }
}

bool avd_row_set_sites(avd_new_row *row, avd_site_fields fields, avd_label *label,
                       const avd_roster *roster, const avd_id *sites, size_t count, bool ranked) {
    if (!avd_label_set(label, roster, sites, count, ranked)) {
        return false;
    }
    row->values[fields.fid] = avd_text(label->fids.items);
    if (fields.layer != SIZE_MAX) {
        row->values[fields.layer] = avd_text(label->layers.items);
    }
    return true;
}
