/* -with roads: the roads in the study area, cut where the label or the trend of the cost changes.
 */
#include "job/roads/roads.h"

#include "job/result/rows.h"

typedef struct road_writer {
    const avd_study *study;
    avd_rows *rows;
    avd_site_fields owners;
    size_t road, band, from_cost, to_cost;
    avd_label label;
} road_writer;

static bool set_owners(road_writer *w, const avd_road_piece *piece, avd_new_row *row) {
    const avd_options *o = &w->study->options;
    row->site = piece->sites[0];
    row->values[w->from_cost] = avd_real(piece->from_cost);
    row->values[w->to_cost] = avd_real(piece->to_cost);
    if (piece->band < o->band_count) {
        row->values[w->band] = avd_real(o->bands[piece->band]);
    }
    if (o->order == 1) {
        avd_set_site(row->values, w->owners, &w->study->rows, piece->sites[0]);
    }
    return o->order == 1 ||
           avd_set_sites(row->values, w->owners, &w->label, &w->study->rows, piece->sites, o->order,
                         o->ranked) ||
           avd_report_memory(w->study->report);
}

static bool add_piece(const avd_road_piece *piece, void *user) {
    road_writer *w = user;
    const avd_part line = {AVD_PART_LINE, piece->points, piece->point_count};
    avd_new_row row = {.geometry = {&line, 1}, .key = AVD_NONE, .site = AVD_NONE};
    if (piece->line < w->study->roads.fids.count) {
        row.values[w->road] = avd_integer(w->study->roads.fids.items[piece->line]);
    }
    return (!piece->sites || set_owners(w, piece, &row)) && avd_rows_add_from_space(w->rows, &row);
}

static void add_fields(road_writer *w) {
    const bool single = w->study->options.order == 1;
    w->owners = avd_rows_add_site_fields(w->rows, single ? "site_fid" : "site_fids",
                                         single ? "site_layer" : "site_layers",
                                         single ? AVD_FIELD_FID : AVD_FIELD_FIDS, true);
    if (w->study->options.band_count) {
        w->band = avd_rows_add_field(w->rows, "band", AVD_FIELD_REAL, true);
    }
    w->from_cost = avd_rows_add_field(w->rows, "from_cost", AVD_FIELD_REAL, true);
    w->to_cost = avd_rows_add_field(w->rows, "to_cost", AVD_FIELD_REAL, true);
    w->road = avd_rows_add_field(w->rows, "road_fid", AVD_FIELD_FID, true);
    avd_rows_layer(w->rows)->fields[w->road].input = "roads";
    avd_rows_color_by_site(w->rows, false);
}

bool avd_results_add_roads(avd_results *results, const avd_study *study) {
    if (!(study->settings->with & AVD_WITH_ROADS)) {
        return true;
    }
    road_writer w = {.study = study,
                     .rows = avd_results_add_rows(results, "_roads", AVD_GEOMETRY_LINE, study)};
    if (!w.rows) {
        return false;
    }
    add_fields(&w);
    avd_options options = study->options;
    options.progress = NULL;
    avd_error error;
    const bool ok = avd_roads_cut(study->sites, &options, add_piece, &w, &error) == AVD_OK ||
                    avd_site_rows_fail(&study->rows, &error);
    avd_results_note(results, "roads", (double)avd_rows_count(w.rows));
    avd_label_free(&w.label);
    return ok;
}
