/* The medial axis of each site on its own. On the ground, each gets its own local projection. */
#include "bridge/analysis/analysis.h"

#include "bridge/result/rows.h"

#include <avd/lines.h>
#include <inttypes.h>
#include <math.h>

typedef struct axes {
    const avd_study *study;
    avd_rows *rows;
    avd_site_fields site;
    size_t clearance, min_clearance;
    avd_tally bare; /* sites without a polygon */
    double length;
} axes;

static bool add_axis(axes *a, avd_id site, avd_report *report) {
    const avd_study *study = a->study;
    avd_options options = study->options;
    options.progress = NULL;
    avd_lines *axis;
    avd_error error;
    const double prune = isnan(study->settings->prune) ? 0 : study->settings->prune;
    if (avd_skeleton(study->sites, site, prune, &options, &axis, &error) != AVD_OK) {
        error.site = site;
        return avd_roster_fail(&study->roster, &error, report);
    }
    if (avd_lines_count(axis) == 0) {
        avd_tally_add(&a->bare, avd_roster_origin(&study->roster, site));
    }
    bool ok = true;
    for (size_t i = 0; ok && i < avd_lines_count(axis); i++) {
        const avd_line line = avd_lines_get(axis, i);
        const avd_part part = {AVD_PART_LINE, line.points, line.point_count};
        avd_new_row row = {.parts = &part, .part_count = 1, .key = site};
        avd_row_set_site(&row, a->site, &study->roster, site);
        row.values[a->clearance] = avd_real(line.max_clearance);
        row.values[a->min_clearance] = avd_real(line.min_clearance);
        a->length += line.length;
        ok = avd_rows_add_from_space(a->rows, &row, report);
    }
    avd_lines_free(axis);
    return ok;
}

bool avd_skeleton_results(avd_study *study, const char *name, avd_results *results,
                          avd_report *report) {
    axes a = {.study = study};
    if (!avd_study_read(study, NULL, report)) {
        return false;
    }
    a.rows = avd_results_add_rows(results, name, "", wkbLineString, study, report);
    if (!a.rows) {
        return false;
    }
    avd_result *result = avd_rows_result(a.rows);
    a.site = avd_rows_add_site_fields(a.rows, "site_fid", "site_layer", OFTInteger64, true);
    a.clearance = avd_result_add_field(result, "clearance", OFTReal, false);
    a.min_clearance = avd_result_add_field(result, "min_clear", OFTReal, false);
    avd_rows_carry_sites(a.rows);
    const size_t count = avd_sites_count(study->sites);
    const double start = avd_seconds();
    for (avd_id site = 0; site < count; site++) {
        if (!avd_monitor_step(&study->monitor, AVD_PHASE_BUILD, site, count, report) ||
            !add_axis(&a, site, report)) {
            return false;
        }
    }
    study->build_seconds = avd_seconds() - start;
    if (a.bare.count == count) {
        return avd_report_fail(report, "skeleton needs polygons, and %s has none",
                               avd_layer_label(study->roster.layers[0]));
    }
    if (a.bare.count > 0) {
        avd_report_warn(report, "rows without a polygon have no axis: %zu, first FID %" PRId64,
                        a.bare.count, a.bare.first[0].fid);
    }
    avd_results_note(results, "lines", (double)result->row_count);
    avd_results_note(results, "length", a.length);
    return true;
}
