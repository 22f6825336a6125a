/* assign: each customer's cheapest sites. No diagram is built. */
#include "job/commands/commands.h"

#include "base/span.h"
#include "job/result/rows.h"
#include "job/study/side_reader.h"

/* Places times sites for each. */
#define BATCH_ENTRIES 1000000

typedef struct waiting_row {
    size_t parts_end;
    avd_id number;
} waiting_row;

typedef struct assigner {
    avd_study *study;
    size_t order;
    avd_finder *finder;
    avd_rows *rows;
    avd_site_fields first, all;
    size_t cost_field, snap_field, unserved;
    avd_geometry_type geometry;
    bool has_rows;
    avd_label label;
    /* The rows of a batch: their geometry, their numbers, and their places. */
    avd_shape shapes;
    AVD_ARRAY(waiting_row) waiting;
    avd_point_array places;
} assigner;

static bool add_row(assigner *a, size_t index, const avd_id *sites, double cost) {
    const size_t first_part = index ? a->waiting.items[index - 1].parts_end : 0;
    const avd_site_rows *rows = &a->study->rows;
    avd_new_row row = {.geometry = {a->shapes.parts.items + first_part,
                                    a->waiting.items[index].parts_end - first_part},
                       .key = a->waiting.items[index].number,
                       .site = sites[0]};
    size_t count = 0;
    while (count < a->order && sites[count] != AVD_NONE) {
        count++;
    }
    if (a->study->options.roads) {
        count = count < a->order ? 0 : count;
        row.site = count ? sites[0] : AVD_NONE;
        row.values[a->snap_field] = avd_real(avd_finder_snap(a->finder, a->places.items[index]));
    }
    a->unserved += count == 0;
    avd_set_site(row.values, a->first, rows, row.site);
    row.values[a->cost_field] = count ? avd_real(cost) : (avd_value){0};
    return (a->order == 1 || count == 0 ||
            avd_set_sites(row.values, a->all, &a->label, rows, sites, count,
                          a->study->options.ranked) ||
            avd_report_memory(a->study->report)) &&
           avd_rows_add(a->rows, &row);
}

static bool settle(assigner *a) {
    const size_t count = a->places.count;
    const double start = avd_seconds();
    avd_id *sites = avd_allocate(count, a->order * sizeof *sites);
    double *costs = avd_allocate(count, a->order * sizeof *costs);
    bool ok = (sites && costs &&
               avd_finder_rank_all(a->finder, a->places.items, count, a->order, sites, costs,
                                   NULL) == AVD_OK) ||
              avd_report_memory(a->study->report);
    avd_shape_finish(&a->shapes);
    for (size_t i = 0; ok && i < count; i++) {
        ok = add_row(a, i, sites + i * a->order, costs[i * a->order]);
    }
    free(sites);
    free(costs);
    avd_shape_restart(&a->shapes);
    a->places.count = a->waiting.count = 0;
    a->study->build_seconds += avd_seconds() - start;
    return ok;
}

static bool take_row(assigner *a, avd_side_reader *side, const avd_row *row) {
    avd_point place;
    const avd_read read = avd_side_anchor(side, row, &place);
    if (read != AVD_READ_OK) {
        return read == AVD_READ_SKIP;
    }
    const avd_geometry_type own = avd_geometry_type_of(row->geometry);
    a->geometry = a->has_rows ? avd_common_type(a->geometry, own) : own;
    a->has_rows = true;
    const bool ok = avd_array_push(&a->places, place) &&
                    avd_shape_append(&a->shapes, row->geometry, AVD_PART_POINTS) &&
                    avd_array_push(&a->waiting, (waiting_row){a->shapes.parts.count, row->number});
    return (ok || avd_report_memory(a->study->report)) &&
           (a->places.count * a->order < BATCH_ENTRIES || settle(a));
}

static bool read_rows(assigner *a, avd_side_reader *side) {
    a->first = avd_rows_add_site_fields(a->rows, "site_fid", "site_layer", AVD_FIELD_FID, false);
    a->cost_field = avd_rows_add_field(a->rows, "cost", AVD_FIELD_REAL, false);
    if (a->order > 1) {
        a->all =
            avd_rows_add_site_fields(a->rows, "site_fids", "site_layers", AVD_FIELD_FIDS, false);
    }
    if (a->study->options.roads) {
        a->snap_field = avd_rows_add_field(a->rows, "snap", AVD_FIELD_REAL, false);
    }
    avd_rows_carry(a->rows, "demand");
    side->reader.keep = true;
    avd_rows_color_by_site(a->rows, false);
    avd_row row;
    avd_read read;
    while ((read = avd_side_next(side, &row)) == AVD_READ_OK) {
        if (!take_row(a, side, &row)) {
            return false;
        }
    }
    avd_rows_layer(a->rows)->table.geometry = a->geometry;
    return read == AVD_READ_END && settle(a) &&
           (a->has_rows || avd_report_fail(a->study->report, "-demand: no row of %s is usable",
                                           side->reader.input->label));
}

static bool run(avd_study *study, avd_results *results) {
    if (!avd_study_read(study, NULL)) {
        return false;
    }
    assigner a = {.study = study, .order = study->options.order};
    if (a.order > avd_sites_count(study->sites)) {
        return avd_report_fail(study->report, "-order %zu needs that many sites, and there are %zu",
                               a.order, avd_sites_count(study->sites));
    }
    const double start = avd_seconds();
    avd_side_reader side;
    bool ok = avd_side_open(&side, study, "demand", study->space.output);
    a.finder = ok ? avd_study_finder(study, study->sites) : NULL;
    a.rows = a.finder ? avd_results_add_rows(results, "", AVD_GEOMETRY_ANY, study) : NULL;
    ok = a.rows && read_rows(&a, &side);
    if (ok) {
        const size_t assigned = avd_rows_count(a.rows) - a.unserved;
        avd_results_note(results, "assigned", (double)assigned);
        avd_results_note(results, "out_of_reach", (double)a.unserved);
        avd_string_add(&results->summary, "Assigned: %zu; out of reach: %zu\n", assigned,
                       a.unserved);
    }
    study->read_seconds += avd_seconds() - start - study->build_seconds;
    avd_side_close(&side);
    avd_finder_free(a.finder);
    avd_label_free(&a.label);
    avd_shape_free(&a.shapes);
    avd_array_free(&a.waiting);
    avd_array_free(&a.places);
    return ok;
}

static const avd_example examples[] = {
    {"The nearest pump of each cholera address",
     "avd assign -ground -demand snow_deaths.shp deaths.gpkg snow_pumps.shp"},
    {"Each town's first and second choice by Reilly's law",
     "avd assign -weight population -decay 2 -order 2 -ranked -demand nl_towns.gpkg choices.gpkg "
     "nl_capitals.shp"},
    {0}};

const avd_command_row avd_assign_command = {
    .command =
        {.name = "assign",
         .bit = AVD_ASSIGN,
         .summary = "Label each customer with the cheapest site",
         .description =
             "Writes the demand's features with their own fields, plus site_fid and cost, by "
             "exact cost. With -order, site_fids lists the K cheapest. A line counts at its "
             "middle, and a polygon at a central point inside it.",
         .examples = examples},
    .run = run};
