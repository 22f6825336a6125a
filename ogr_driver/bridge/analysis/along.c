/* Cuts each route into stretches. Measures run on through the parts of one row. */
#include "bridge/analysis/analysis.h"

#include "bridge/analysis/feed.h"
#include "bridge/result/rows.h"

#include <avd/lines.h>

typedef struct surveyor {
    avd_study *study;
    avd_finder *finder;
    avd_rows *rows;
    size_t route, from, to;
    avd_site_fields site;
    double measure, length;
    avd_report *report;
} surveyor;

static bool cut_line(surveyor *s, int64_t fid, const avd_part *line) {
    const double start = avd_seconds();
    avd_lines *stretches;
    avd_error error;
    if (avd_along(s->finder, line->points, line->count, &stretches, &error) != AVD_OK) {
        return avd_report_fail(s->report, "-route: %s", error.message);
    }
    s->study->build_seconds += avd_seconds() - start;
    bool ok = true;
    for (size_t i = 0; ok && i < avd_lines_count(stretches); i++) {
        const avd_line stretch = avd_lines_get(stretches, i);
        const avd_part part = {AVD_PART_LINE, stretch.points, stretch.point_count};
        avd_new_row row = {
            .parts = &part, .part_count = 1, .key = stretch.site, .site = stretch.site};
        avd_row_set_site(&row, s->site, &s->study->roster, stretch.site);
        row.values[s->route] = avd_integer(fid);
        row.values[s->from] = avd_real(s->measure);
        s->measure += stretch.length;
        row.values[s->to] = avd_real(s->measure);
        ok = avd_rows_add_from_space(s->rows, &row, s->report);
    }
    avd_lines_free(stretches);
    return ok;
}

static bool cut_route(surveyor *s, avd_feed *feed, const avd_row *row) {
    const avd_part *parts = avd_feed_place(feed, row->parts, row->part_count);
    bool ok = true, has_line = false;
    s->measure = 0;
    for (size_t i = 0; ok && parts && i < row->part_count; i++) {
        has_line |= parts[i].kind != AVD_PART_POINTS;
        ok = parts[i].kind == AVD_PART_POINTS || cut_line(s, row->fid, &parts[i]);
    }
    s->length += s->measure;
    return ok &&
           (has_line || avd_layer_reject(feed->layer, -1, s->report, "%s",
                                         parts ? "-route needs lines, and this is a point"
                                               : "the route leaves what the sites' CRS can hold") ==
                            AVD_READ_SKIP);
}

static bool cut_routes(surveyor *s, avd_feed *feed) {
    avd_result *result = avd_rows_result(s->rows);
    s->route = avd_result_add_field(result, "route_fid", OFTInteger64, true);
    s->site = avd_rows_add_site_fields(s->rows, "site_fid", "site_layer", OFTInteger64, true);
    s->from = avd_result_add_field(result, "from_m", OFTReal, true);
    s->to = avd_result_add_field(result, "to_m", OFTReal, true);
    avd_rows_carry_sites(s->rows);
    avd_rows_color_by_site(s->rows);
    avd_row row;
    avd_read read;
    while ((read = avd_feed_next(feed, &row, "-route", s->report)) == AVD_READ_OK) {
        if (!cut_route(s, feed, &row)) {
            return false;
        }
    }
    return read == AVD_READ_END &&
           (result->row_count > 0 ||
            avd_report_fail(s->report, "-route: %s has no line of any length",
                            avd_layer_label(feed->layer)));
}

bool avd_along_results(avd_study *study, const char *name, avd_results *results,
                       avd_report *report) {
    if (!avd_open_side_sources(results, study->settings, report) ||
        !avd_study_read(study, NULL, report)) {
        return false;
    }
    const double start = avd_seconds();
    surveyor s = {.study = study, .report = report};
    avd_feed feed;
    bool ok = avd_feed_open(&feed, study, results->sources[AVD_ROUTE_SOURCE], NULL, report);
    s.finder = ok ? avd_study_finder(study, study->sites, report) : NULL;
    s.rows =
        s.finder ? avd_results_add_rows(results, name, "", wkbLineString, study, report) : NULL;
    ok = s.rows && cut_routes(&s, &feed);
    if (ok) {
        avd_results_note(results, "stretches", (double)results->layers[0].row_count);
        avd_results_note(results, "length", s.length);
    }
    study->read_seconds += avd_seconds() - start - study->build_seconds;
    avd_feed_close(&feed);
    avd_finder_free(s.finder);
    return ok;
}
