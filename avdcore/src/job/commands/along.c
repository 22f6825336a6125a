/* along: who serves each stretch of a road or river. Measures run on through the parts of one row.
 */
#include "job/commands/commands.h"

#include "job/result/rows.h"
#include "job/study/side_reader.h"

#include <avd/lines.h>

typedef struct surveyor {
    avd_study *study;
    avd_finder *finder;
    avd_rows *rows;
    size_t route, from, to;
    avd_site_fields site;
    double measure, length;
} surveyor;

static bool cut_line(surveyor *s, int64_t fid, const avd_part *line) {
    const double start = avd_seconds();
    avd_lines *stretches;
    avd_error error;
    if (avd_along(s->finder, line->points, line->count, &stretches, &error) != AVD_OK) {
        return avd_report_fail(s->study->report, "-route: %s", error.message);
    }
    s->study->build_seconds += avd_seconds() - start;
    bool ok = true;
    for (size_t i = 0; ok && i < avd_lines_count(stretches); i++) {
        const avd_line stretch = avd_lines_get(stretches, i);
        const avd_part part = {AVD_PART_LINE, stretch.points, stretch.point_count};
        avd_new_row row = {.geometry = {&part, 1}, .key = stretch.site, .site = stretch.site};
        avd_set_site(row.values, s->site, &s->study->rows, stretch.site);
        row.values[s->route] = avd_integer(fid);
        row.values[s->from] = avd_real(s->measure);
        s->measure += stretch.length;
        row.values[s->to] = avd_real(s->measure);
        ok = avd_rows_add_from_space(s->rows, &row);
    }
    avd_lines_free(stretches);
    return ok;
}

static bool cut_route(surveyor *s, avd_side_reader *side, const avd_row *row) {
    avd_geometry route = row->geometry;
    const avd_part *parts = avd_side_place(side, &route) ? route.parts : NULL;
    bool ok = true, has_line = false;
    s->measure = 0;
    for (size_t i = 0; ok && parts && i < route.count; i++) {
        has_line |= parts[i].kind != AVD_PART_POINTS;
        ok = parts[i].kind == AVD_PART_POINTS || cut_line(s, row->fid, &parts[i]);
    }
    s->length += s->measure;
    return ok && (has_line ||
                  avd_reader_reject(&side->reader, -1, "%s",
                                    parts ? "-route needs lines, and this is a point"
                                          : "the route leaves what the sites' CRS can hold") ==
                      AVD_READ_SKIP);
}

static bool cut_routes(surveyor *s, avd_side_reader *side) {
    s->route = avd_rows_add_field(s->rows, "route_fid", AVD_FIELD_FID, true);
    avd_rows_layer(s->rows)->fields[s->route].input = "route";
    s->site = avd_rows_add_site_fields(s->rows, "site_fid", "site_layer", AVD_FIELD_FID, true);
    s->from = avd_rows_add_field(s->rows, "from_m", AVD_FIELD_REAL, true);
    s->to = avd_rows_add_field(s->rows, "to_m", AVD_FIELD_REAL, true);
    avd_rows_carry(s->rows, AVD_SITES);
    avd_rows_color_by_site(s->rows, true);
    avd_row row;
    avd_read read;
    while ((read = avd_side_next(side, &row)) == AVD_READ_OK) {
        if (!cut_route(s, side, &row)) {
            return false;
        }
    }
    return read == AVD_READ_END &&
           (avd_rows_count(s->rows) > 0 ||
            avd_report_fail(s->study->report, "-route: %s has no line of any length",
                            side->reader.input->label));
}

static bool run(avd_study *study, avd_results *results) {
    if (!avd_study_read(study, NULL)) {
        return false;
    }
    const double start = avd_seconds();
    surveyor s = {.study = study};
    avd_side_reader side;
    bool ok = avd_side_open(&side, study, "route", NULL);
    s.finder = ok ? avd_study_finder(study, study->sites) : NULL;
    s.rows = s.finder ? avd_results_add_rows(results, "", AVD_GEOMETRY_LINE, study) : NULL;
    ok = s.rows && cut_routes(&s, &side);
    if (ok) {
        avd_results_note(results, "stretches", (double)results->layers[0].table.row_count);
        avd_results_note(results, "length", s.length);
        avd_string_add(&results->summary, "Stretches: %zu; length: %.7g\n", avd_rows_count(s.rows),
                       s.length);
    }
    study->read_seconds += avd_seconds() - start - study->build_seconds;
    avd_side_close(&side);
    avd_finder_free(s.finder);
    return ok;
}

static const avd_example examples[] = {
    {"The nearest pump along each street",
     "avd along -ground -route snow_streets.shp stretches.gpkg snow_pumps.shp"},
    {0}};

const avd_command_row avd_along_command = {
    .command = {.name = "along",
                .bit = AVD_ALONG,
                .summary = "Cut routes where the cheapest site changes",
                .description =
                    "Writes the stretches of each route in order, with route_fid, site_fid, the "
                    "measures from_m and to_m, and the site's attributes. Distance is measured "
                    "across country, not along the route.",
                .examples = examples},
    .run = run};
