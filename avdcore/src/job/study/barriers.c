/* From the layers of -barrier and -within to barriers in the study's space. */
#include "job/study/steps.h"

#include "job/space/longitude.h"
#include "job/study/side_reader.h"
#include "travel/barriers/barriers.h"

/* In degrees from the centre of a local projection. A polygon that holds the far side of the globe
 * would come out inside out, so layers in lon/lat are cut to this. */
#define WINDOW 60

typedef struct obstacle_reader {
    avd_study *study;
    avd_side_reader side;
    avd_part_kind least; /* of the parts that it takes */
    avd_shape near;
} obstacle_reader;

static bool is_in_window(avd_box window, avd_box box) {
    const double middle = avd_box_centre(box).x;
    const double moved = middle - avd_nearest_turn(middle, avd_box_centre(window).x, 360);
    box = avd_box_from(box, (avd_point){moved, 0});
    return avd_box_holds(window, (avd_point){box.xmin, box.ymin}) &&
           avd_box_holds(window, (avd_point){box.xmax, box.ymax});
}

/* Lines stay as they are, since they have no inside. */
static bool cut_to_window(obstacle_reader *r, avd_geometry *geometry) {
    const avd_space *space = &r->study->space;
    const avd_caller *caller = r->study->caller;
    const avd_point center = space->center;
    const double reach = fabs(center.y) + WINDOW < 90 ? WINDOW * 2 : 180;
    const avd_box window = {center.x - reach, center.y - WINDOW, center.x + reach,
                            center.y + WINDOW};
    if (space->kind != AVD_SPACE_LOCAL || !r->side.reader.in_degrees ||
        avd_highest_kind(geometry->parts, geometry->count) == AVD_PART_LINE ||
        is_in_window(window, avd_geometry_bounds(*geometry))) {
        return true;
    }
    avd_shape box = {0};
    bool ok = avd_shape_set(&r->near, *geometry, AVD_PART_SHELL) &&
              avd_shape_set_box(&box, window) &&
              avd_fit_window(caller, &r->near, center.x - 180, false) &&
              avd_combine(caller, AVD_OPERATION_INTERSECT, &r->near, avd_shape_get(&box));
    for (size_t i = 0; ok && i < geometry->count; i++) {
        ok = geometry->parts[i].kind != AVD_PART_LINE ||
             avd_shape_append(&r->near, (avd_geometry){&geometry->parts[i], 1}, AVD_PART_LINE);
    }
    avd_shape_free(&box);
    avd_shape_finish(&r->near);
    *geometry = avd_shape_get(&r->near);
    return ok;
}

/* A line of no length has become a point, and repairing a polygon may leave lines beside it. So
 * lesser parts are passed over, and only a layer that has nothing else is at fault. */
static avd_read take_row(obstacle_reader *r, avd_geometry geometry, avd_shape *all, size_t *taken) {
    avd_reader *reader = &r->side.reader;
    if (avd_highest_kind(geometry.parts, geometry.count) < r->least) {
        return AVD_READ_SKIP;
    }
    ++*taken;
    if (!cut_to_window(r, &geometry) || (geometry.count && !avd_side_place(&r->side, &geometry))) {
        return r->study->report->fault
                   ? AVD_READ_FAILED
                   : avd_reader_reject(reader, -1, "it leaves what the sites' CRS can hold");
    }
    if (all->points.count > AVD_MAX_BARRIER_POINTS) {
        (void)avd_report_fail(r->study->report, "-%s: %s has over %u points; simplify it",
                              r->side.key, reader->input->label, AVD_MAX_BARRIER_POINTS);
        return AVD_READ_FAILED;
    }
    return avd_shape_append(all, geometry, r->least) || avd_report_memory(r->study->report)
               ? AVD_READ_OK
               : AVD_READ_FAILED;
}

static bool read_layer(avd_study *study, const char *key, avd_part_kind least, avd_shape *all) {
    const avd_input *input = avd_settings_input(study->settings, key);
    if (!input) {
        return true;
    }
    obstacle_reader r = {.study = study, .least = least};
    const char *wanted = least == AVD_PART_LINE ? "lines or polygons" : "polygons";
    size_t taken = 0;
    avd_row row;
    avd_read read = avd_side_open(&r.side, study, key, NULL) ? AVD_READ_OK : AVD_READ_FAILED;
    while (read != AVD_READ_FAILED && (read = avd_side_next(&r.side, &row)) == AVD_READ_OK) {
        read = take_row(&r, row.geometry, all, &taken);
    }
    const size_t others = r.side.row_count - taken;
    avd_side_close(&r.side);
    avd_shape_free(&r.near);
    avd_shape_finish(all);
    if (read == AVD_READ_END && taken && others) {
        avd_report_warn(study->report, "-%s takes %s, and passed over %zu other row%s of %s", key,
                        wanted, others, others == 1 ? "" : "s", input->label);
    }
    return read == AVD_READ_END &&
           (all->parts.count ||
            avd_report_fail(study->report, "-%s needs %s, and %s has none%s", key, wanted,
                            input->label, taken ? " near the sites" : ""));
}

double avd_study_depth(const avd_study *study, avd_id site) {
    double least = INFINITY;
    for (size_t i = 0; least > 0 && i < avd_sites_part_count(study->sites, site); i++) {
        const avd_part part = avd_sites_part(study->sites, site, i);
        const bool is_points = part.kind == AVD_PART_POINTS;
        avd_point start;
        for (size_t k = 0; k < (is_points ? part.count : 1); k++) {
            const avd_part own = is_points ? (avd_part){part.kind, part.points + k, 1} : part;
            least = fmin(least, avd_barriers_depth_of(study->barriers, &own, 1, &start));
        }
    }
    return least;
}

void avd_study_warn_of_depth(const avd_study *study, const char *what, const avd_tally *rows,
                             double deepest) {
    const bool is_one = rows->count == 1, has_limit = study->options.snap > 0;
    if (rows->count) {
        avd_report_warn(study->report,
                        "%zu %s%s inside a barrier, up to %.4g deep, and start%s from the nearest "
                        "free point (%s); %s",
                        rows->count, what, is_one ? " lies" : "s lie", deepest, is_one ? "s" : "",
                        avd_name_rows(rows, study->rows.layer_count > 1).text,
                        has_limit ? "those deeper than -snap take no part"
                                  : "-snap D leaves out the deeper ones");
    }
}

static bool review_sites(const avd_study *study) {
    avd_tally stranded = {0};
    double deepest = 0, shallowest = INFINITY;
    for (avd_id site = 0; site < study->rows.count; site++) {
        const double depth = avd_study_depth(study, site);
        if (depth > 0) {
            avd_tally_add(&stranded, avd_site_row_id(&study->rows, site));
        }
        deepest = avd_max(deepest, depth);
        shallowest = avd_min(shallowest, depth);
    }
    const avd_box sites = avd_sites_bounds(study->sites), all = study->barriers->bounds;
    const double side = avd_max(avd_box_longer_side(all), avd_box_longer_side(sites));
    if (!avd_boxes_meet(avd_box_grown(all, side), sites)) {
        avd_report_warn(study->report, "%s lies far from every site; check the CRS of both",
                        avd_barrier_option(study->settings));
    }
    avd_study_warn_of_depth(study, "site", &stranded, deepest);
    return study->options.snap == 0 || shallowest <= study->options.snap ||
           avd_report_fail(study->report, "every site lies deeper inside a barrier than -snap %g",
                           study->options.snap);
}

bool avd_study_read_barriers(avd_study *study) {
    if (!avd_barrier_option(study->settings)) {
        return true;
    }
    avd_shape within = {0};
    const avd_shape *barrier = &study->obstacles;
    avd_options options = study->options;
    options.progress = NULL;
    avd_error error;
    const bool ok =
        read_layer(study, "barrier", AVD_PART_LINE, &study->obstacles) &&
        read_layer(study, "within", AVD_PART_SHELL, &within) &&
        (avd_barriers_build(barrier->parts.items, barrier->parts.count, within.parts.items,
                            within.parts.count, &options, &study->barriers, &error) == AVD_OK ||
         avd_site_rows_fail(&study->rows, &error));
    avd_shape_free(&within);
    study->options.barriers = study->barriers;
    return ok && review_sites(study);
}
