/* A path for a disc. A source in degrees is planned in a local projection. */
#include "bridge/analysis/analysis.h"

#include "bridge/result/rows.h"

#include <avd/lines.h>
#include <math.h>

/* How much the space enlarges lengths, at the most over the points. The disc is grown by that much,
 * so that it also passes on the ground. */
static double greatest_scale(const avd_study *study, const avd_point *points, size_t count) {
    double scale = 1;
    for (size_t i = 0; study->space.kind == AVD_SPACE_LOCAL && i < count; i++) {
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

static bool add_path(const avd_study *study, avd_line line, avd_rows *rows, avd_results *results,
                     avd_report *report) {
    const double length = true_length(study, line);
    const double clearance =
        line.min_clearance / greatest_scale(study, line.points, line.point_count);
    const avd_part part = {AVD_PART_LINE, line.points, line.point_count};
    avd_new_row row = {.parts = &part, .part_count = 1};
    avd_result *result = avd_rows_result(rows);
    row.values[avd_result_add_field(result, "length", OFTReal, true)] = avd_real(length);
    row.values[avd_result_add_field(result, "clearance", OFTReal, true)] = avd_real(clearance);
    avd_results_note(results, "length", length);
    avd_results_note(results, "clearance", clearance);
    return avd_rows_add_from_space(rows, &row, report);
}

bool avd_path_results(avd_study *study, const char *name, avd_results *results,
                      avd_report *report) {
    const avd_settings *settings = study->settings;
    avd_point from, to;
    if (!avd_study_read(study, "path", report) ||
        !avd_study_place(study, "-from", settings->from, &from, report) ||
        !avd_study_place(study, "-to", settings->to, &to, report)) {
        return false;
    }
    const double start = avd_seconds();
    const double scale = greatest_scale(study, study->area.points.items, study->area.points.count);
    avd_lines *path;
    avd_error error;
    if (avd_path(study->sites, from, to, settings->radius * scale, &study->options, &path,
                 &error) != AVD_OK) {
        return avd_roster_fail(&study->roster, &error, report);
    }
    study->build_seconds = avd_seconds() - start;
    avd_rows *rows = avd_results_add_rows(results, name, "", wkbLineString, study, report);
    const bool ok = rows && add_path(study, avd_lines_get(path, 0), rows, results, report);
    avd_lines_free(path);
    return ok;
}
