/* Labels each row of the demand with its cheapest sites. No diagram is built. */
#include "bridge/analysis/analysis.h"

#include "base/span.h"
#include "bridge/analysis/feed.h"
#include "bridge/result/rows.h"

/* Places times sites for each. */
#define BATCH_ENTRIES 1000000

typedef struct assigner {
    avd_study *study;
    size_t order;
    avd_finder *finder;
    avd_rows *rows;
    avd_site_fields first, all;
    size_t cost_field, unserved;
    OGRwkbGeometryType geometry;
    avd_label label;
    /* The rows of a batch: their geometry, where each one's parts end, and their places. */
    avd_shape shapes;
    AVD_ARRAY(size_t) ends;
    avd_point_array places;
    avd_report *report;
} assigner;

/* The narrowest type that holds the rows so far and this one. */
static OGRwkbGeometryType merge_type(OGRwkbGeometryType so_far, const avd_row *row) {
    static const OGRwkbGeometryType singles[] = {wkbPoint, wkbLineString, wkbPolygon, wkbPolygon};
    size_t members = 0;
    for (size_t i = 0; i < row->part_count; i++) {
        const avd_part *part = &row->parts[i];
        if (part->kind != AVD_PART_HOLE && part->kind != row->parts[0].kind) {
            return wkbUnknown;
        }
        members += part->kind == AVD_PART_POINTS ? part->count : part->kind != AVD_PART_HOLE;
    }
    const OGRwkbGeometryType single = singles[row->parts[0].kind];
    const OGRwkbGeometryType multiple = OGR_GT_GetCollection(single);
    if (so_far != wkbNone && so_far != single) {
        return so_far == multiple ? multiple : wkbUnknown;
    }
    return members > 1 ? multiple : single;
}

static bool add_row(assigner *a, size_t index, const avd_id *sites, double cost) {
    const size_t first_part = index ? a->ends.items[index - 1] : 0;
    const avd_roster *roster = &a->study->roster;
    avd_new_row row = {.parts = a->shapes.parts.items + first_part,
                       .part_count = a->ends.items[index] - first_part,
                       .key = (avd_id)avd_rows_result(a->rows)->row_count,
                       .site = sites[0]};
    size_t count = 0;
    while (count < a->order && sites[count] != AVD_NONE) {
        count++;
    }
    a->unserved += count == 0;
    avd_row_set_site(&row, a->first, roster, sites[0]);
    row.values[a->cost_field] = count ? avd_real(cost) : (avd_value){0};
    return (a->order == 1 || count == 0 ||
            avd_row_set_sites(&row, a->all, &a->label, roster, sites, count,
                              a->study->options.ranked) ||
            avd_report_memory(a->report)) &&
           avd_rows_add(a->rows, &row, a->report);
}

static bool settle(assigner *a) {
    const size_t count = a->places.count;
    const double start = avd_seconds();
    avd_id *sites = avd_allocate(count, a->order * sizeof *sites);
    double *costs = avd_allocate(count, a->order * sizeof *costs);
    bool ok = (sites && costs &&
               avd_finder_rank_all(a->finder, a->places.items, count, a->order, sites, costs,
                                   NULL) == AVD_OK) ||
              avd_report_memory(a->report);
    avd_shape_finish(&a->shapes);
    for (size_t i = 0; ok && i < count; i++) {
        ok = add_row(a, i, sites + i * a->order, costs[i * a->order]);
    }
    free(sites);
    free(costs);
    avd_shape_restart(&a->shapes);
    a->places.count = a->ends.count = 0;
    a->study->build_seconds += avd_seconds() - start;
    return ok;
}

static bool take_row(assigner *a, avd_feed *feed, const avd_row *row) {
    const avd_point anchor = avd_anchor_of(row->parts, row->part_count);
    const avd_part *place = avd_feed_place(feed, &(avd_part){AVD_PART_POINTS, &anchor, 1}, 1);
    if (!place) {
        return avd_layer_reject(feed->layer, -1, a->report,
                                "it lies outside what the sites' CRS can hold; check its CRS") ==
               AVD_READ_SKIP;
    }
    a->geometry = merge_type(a->geometry, row);
    const bool ok = avd_array_push(&a->places, place->points[0]) &&
                    avd_shape_append(&a->shapes, row->parts, row->part_count) &&
                    avd_array_push(&a->ends, a->shapes.parts.count);
    return (ok || avd_report_memory(a->report)) && avd_layer_keep(feed->layer, a->report) &&
           (a->places.count * a->order < BATCH_ENTRIES || settle(a));
}

static bool read_rows(assigner *a, avd_feed *feed) {
    a->first = avd_rows_add_site_fields(a->rows, "site_fid", "site_layer", OFTInteger64, false);
    a->cost_field = avd_result_add_field(avd_rows_result(a->rows), "cost", OFTReal, false);
    if (a->order > 1) {
        a->all = avd_rows_add_site_fields(a->rows, "site_fids", "site_layers", OFTString, false);
    }
    avd_rows_carry_layer(a->rows, feed->layer);
    avd_rows_color_by_site(a->rows);
    avd_row row;
    avd_read read;
    while ((read = avd_feed_next(feed, &row, "-demand", a->report)) == AVD_READ_OK) {
        if (!take_row(a, feed, &row)) {
            return false;
        }
    }
    avd_rows_result(a->rows)->geometry = a->geometry;
    return read == AVD_READ_END && settle(a) &&
           (a->geometry != wkbNone || avd_report_fail(a->report, "-demand: no row of %s is usable",
                                                      avd_layer_label(feed->layer)));
}

bool avd_assign_results(avd_study *study, const char *name, avd_results *results,
                        avd_report *report) {
    if (!avd_open_side_sources(results, study->settings, report) ||
        !avd_study_read(study, NULL, report)) {
        return false;
    }
    assigner a = {
        .study = study, .order = study->options.order, .geometry = wkbNone, .report = report};
    if (a.order > avd_sites_count(study->sites)) {
        return avd_report_fail(report, "-order %zu needs that many sites, and there are %zu",
                               a.order, avd_sites_count(study->sites));
    }
    const double start = avd_seconds();
    avd_feed feed;
    bool ok = avd_feed_open(&feed, study, results->sources[AVD_DEMAND_SOURCE], study->space.output,
                            report);
    a.finder = ok ? avd_study_finder(study, study->sites, report) : NULL;
    a.rows = a.finder ? avd_results_add_rows(results, name, "", wkbUnknown, study, report) : NULL;
    ok = a.rows && read_rows(&a, &feed);
    if (ok) {
        avd_results_note(results, "assigned", (double)(results->layers[0].row_count - a.unserved));
        avd_results_note(results, "out_of_reach", (double)a.unserved);
    }
    study->read_seconds += avd_seconds() - start - study->build_seconds;
    avd_feed_close(&feed);
    avd_finder_free(a.finder);
    avd_label_free(&a.label);
    avd_shape_clear(&a.shapes);
    avd_array_free(&a.ends);
    avd_array_free(&a.places);
    return ok;
}
