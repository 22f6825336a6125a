/* path: a way for a disc between obstacles. A source in degrees is planned in a local projection.
 */
#include "job/commands/commands.h"

#include "job/result/rows.h"

#include <avd/lines.h>

/* How much the space enlarges lengths, at the most over the points. The disc is grown by that much,
 * so that it also passes on the ground. */
static double greatest_scale(const avd_study *study, const avd_point *points, size_t count) {
    double scale = 1;
    for (size_t i = 0; i < count; i++) {
        scale = fmax(scale, avd_space_local_scale(&study->space, points[i]));
    }
    return scale;
}

static double true_length(const avd_study *study, avd_line line) {
    double length = 0;
    for (const avd_point *p = line.points; p + 1 < line.points + line.point_count; p++) {
        const avd_point middle = {(p[0].x + p[1].x) / 2, (p[0].y + p[1].y) / 2};
        length += hypot(p[1].x - p[0].x, p[1].y - p[0].y) / greatest_scale(study, &middle, 1);
    }
    return length;
}

static bool add_path(const avd_study *study, avd_line line, avd_rows *rows, avd_results *results) {
    const double length = true_length(study, line);
    const double clearance =
        line.min_clearance / greatest_scale(study, line.points, line.point_count);
    const avd_part part = {AVD_PART_LINE, line.points, line.point_count};
    avd_new_row row = {.geometry = {&part, 1}};
    row.values[avd_rows_add_field(rows, "length", AVD_FIELD_REAL, true)] = avd_real(length);
    row.values[avd_rows_add_field(rows, "clearance", AVD_FIELD_REAL, true)] = avd_real(clearance);
    avd_results_note(results, "length", length);
    avd_results_note(results, "clearance", clearance);
    avd_string_add(&results->summary, "Length: %.7g; clearance: %.7g\n", length, clearance);
    return avd_rows_add_from_space(rows, &row);
}

static bool run(avd_study *study, avd_results *results) {
    const avd_settings *settings = study->settings;
    avd_point from, to;
    if (!avd_study_read(study, "path") || !avd_study_place(study, "-from", settings->from, &from) ||
        !avd_study_place(study, "-to", settings->to, &to)) {
        return false;
    }
    const double start = avd_seconds();
    const double scale = greatest_scale(study, study->area.points.items, study->area.points.count);
    avd_lines *path;
    avd_error error;
    if (avd_path(study->sites, from, to, settings->radius * scale, &study->options, &path,
                 &error) != AVD_OK) {
        return avd_site_rows_fail(&study->rows, &error);
    }
    study->build_seconds = avd_seconds() - start;
    avd_rows *rows = avd_results_add_rows(results, "", AVD_GEOMETRY_LINE, study);
    const bool ok = rows && add_path(study, avd_lines_get(path, 0), rows, results);
    avd_lines_free(path);
    return ok;
}

static const avd_example examples[] = {
    {"Cross the country, keeping 15 km from every capital",
     "avd path -from 60000 370000 -to 235000 520000 -radius 15000 way.gpkg nl_capitals.shp"},
    {0}};

const avd_command_row avd_path_command = {
    .command =
        {.name = "path",
         .bit = AVD_PATH,
         .summary = "Find a way for a disc between the sites",
         .description =
             "Writes the shortest line along the diagram on which a disc touches no site and "
             "stays in the study area, with its length and its least clearance. If there is "
             "none it fails, and says what radius would pass.",
         .examples = examples},
    .run = run};
