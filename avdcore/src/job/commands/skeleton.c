/* skeleton: the medial axis of each site, which on the ground gets its own local projection. */
#include "job/commands/commands.h"

#include "job/result/rows.h"

#include <avd/lines.h>

typedef struct axes {
    const avd_study *study;
    avd_rows *rows;
    avd_site_fields site;
    size_t clearance, min_clearance;
    avd_tally bare; /* sites without a polygon */
    double length;
} axes;

static bool add_axis(axes *a, avd_id site) {
    const avd_study *study = a->study;
    avd_options options = study->options;
    options.progress = NULL;
    avd_lines *axis;
    avd_error error;
    const double prune = isnan(study->settings->prune) ? 0 : study->settings->prune;
    if (avd_skeleton(study->sites, site, prune, &options, &axis, &error) != AVD_OK) {
        error.site = site;
        return avd_site_rows_fail(&study->rows, &error);
    }
    if (avd_lines_count(axis) == 0) {
        avd_tally_add(&a->bare, avd_site_row_id(&study->rows, site));
    }
    bool ok = true;
    for (size_t i = 0; ok && i < avd_lines_count(axis); i++) {
        const avd_line line = avd_lines_get(axis, i);
        const avd_part part = {AVD_PART_LINE, line.points, line.point_count};
        avd_new_row row = {.geometry = {&part, 1}, .key = site};
        avd_set_site(row.values, a->site, &study->rows, site);
        row.values[a->clearance] = avd_real(line.max_clearance);
        row.values[a->min_clearance] = avd_real(line.min_clearance);
        a->length += line.length;
        ok = avd_rows_add_from_space(a->rows, &row);
    }
    avd_lines_free(axis);
    return ok;
}

static bool run(avd_study *study, avd_results *results) {
    axes a = {.study = study};
    if (!avd_study_read(study, NULL)) {
        return false;
    }
    a.rows = avd_results_add_rows(results, "", AVD_GEOMETRY_LINE, study);
    if (!a.rows) {
        return false;
    }
    a.site = avd_rows_add_site_fields(a.rows, "site_fid", "site_layer", AVD_FIELD_FID, true);
    a.clearance = avd_rows_add_field(a.rows, "clearance", AVD_FIELD_REAL, false);
    a.min_clearance = avd_rows_add_field(a.rows, "min_clear", AVD_FIELD_REAL, false);
    avd_rows_carry(a.rows, AVD_SITES);
    const size_t count = avd_sites_count(study->sites);
    const double start = avd_seconds();
    for (avd_id site = 0; site < count; site++) {
        if (!avd_step(study->caller, AVD_PHASE_BUILD, site, count) || !add_axis(&a, site)) {
            return false;
        }
    }
    study->build_seconds = avd_seconds() - start;
    if (a.bare.count == count) {
        return avd_report_fail(study->report, "skeleton needs polygons, and %s has none",
                               study->rows.layers->label);
    }
    if (a.bare.count > 0) {
        avd_report_warn(study->report, "rows without a polygon have no axis: %zu, first %s",
                        a.bare.count, avd_name_row(a.bare.first[0]).text);
    }
    avd_results_note(results, "lines", (double)avd_rows_count(a.rows));
    avd_results_note(results, "length", a.length);
    avd_string_add(&results->summary, "Lines: %zu; length: %.7g\n", avd_rows_count(a.rows),
                   a.length);
    return true;
}

static const avd_example examples[] = {
    {"The axes of buildings", "avd skeleton axes.gpkg helsinki_buildings.gpkg"},
    {"The spine of each province", "avd skeleton -prune 20000 spines.gpkg nl_provinces.gpkg"},
    {0}};

const avd_command_row avd_skeleton_command = {
    .command = {.name = "skeleton",
                .bit = AVD_SKELETON,
                .summary = "Draw the medial axis of each polygon",
                .description =
                    "Writes the places inside each polygon that have two nearest points on its "
                    "outline, as "
                    "lines between junctions and corners. Each has site_fid, the polygon's "
                    "attributes, and its "
                    "greatest and least distance from the outline as clearance and min_clear.",
                .examples = examples},
    .run = run};
