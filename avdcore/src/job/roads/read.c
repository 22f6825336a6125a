/* From a layer of lines to a network in the study's space. */
#include "job/roads/roads.h"

#include "job/roads/fields.h"
#include "job/roads/tags.h"
#include "job/study/side_reader.h"
#include "metric/measure.h"

/* In metres. A straight line bends when it is reprojected, and the end of a side road must still
 * find it. So the line is followed this closely, and the gap is that much wider. */
#define BEND_SLACK 0.005
#define DEFAULT_GAP 0.001

/* In metres. Below 70 degrees of latitude, a shorter segment bends by less than that slack. */
#define LONGEST_STRAIGHT 200

typedef struct road_reader {
    avd_study *study;
    avd_side_reader side;
    avd_road_fields fields;
    avd_road_tags tags; /* under -mode */
    avd_road_lines *lines;
    avd_shape corners;
    double unit; /* of the space's coordinates, in metres */
} road_reader;

/* Reprojects only the points, in one call, where that will do. */
static bool place_lines(road_reader *r, avd_geometry *geometry) {
    const avd_warp *warp = &r->side.warp;
    const avd_point *points = NULL;
    if (!avd_warp_is_identity(warp) && avd_shape_set(&r->corners, *geometry, AVD_PART_POINTS) &&
        avd_warp_points(warp, r->corners.points.items, r->corners.points.count)) {
        points = r->corners.points.items;
    }
    for (size_t i = 1; points && i < r->corners.points.count; i++) {
        const double length = r->unit * avd_length(avd_sub(points[i], points[i - 1]));
        points = length <= LONGEST_STRAIGHT ? points : NULL;
    }
    if (points) {
        *geometry = avd_shape_get(&r->corners);
    }
    return points || avd_side_place(&r->side, geometry);
}

static avd_read add_lines(road_reader *r, int64_t fid, avd_geometry geometry, avd_road road) {
    avd_report *report = r->study->report;
    for (size_t i = 0; i < geometry.count; i++) {
        avd_error error;
        road.points = geometry.parts[i].points;
        road.count = geometry.parts[i].kind == AVD_PART_LINE ? geometry.parts[i].count : 0;
        if (avd_road_lines_add(r->lines, &road, &error) != AVD_OK) {
            (void)avd_report_fail(report, "-roads: %s: %s", r->side.reader.input->label,
                                  error.message);
            return AVD_READ_FAILED;
        }
        if (r->study->settings->with & AVD_WITH_ROADS &&
            !avd_array_push(&r->study->roads.fids, fid)) {
            (void)avd_report_memory(report);
            return AVD_READ_FAILED;
        }
    }
    return AVD_READ_OK;
}

/* A line of no length has become a point. It does no harm once the layer has shown a line. */
static avd_read take_row(road_reader *r, const avd_row *row, bool *has_lines) {
    avd_reader *reader = &r->side.reader;
    avd_geometry geometry = row->geometry;
    for (size_t i = 0; i < geometry.count; i++) {
        if (geometry.parts[i].kind > AVD_PART_LINE) {
            return avd_reader_reject(reader, -1, "-roads needs lines, and this is a polygon");
        }
        *has_lines |= geometry.parts[i].kind == AVD_PART_LINE;
    }
    avd_road road = avd_default_road();
    const avd_read read = avd_road_fields_read(&r->fields, reader, &road);
    if (read == AVD_READ_OK && !place_lines(r, &geometry)) {
        return avd_reader_reject(reader, -1, "the road leaves what the sites' CRS can hold");
    }
    return read == AVD_READ_OK ? add_lines(r, row->fid, geometry, road) : read;
}

/* A way keeps its points as they are, since each may be a node that has a delay. */
static avd_read take_tagged_row(road_reader *r, const avd_row *row, bool *has_lines) {
    avd_reader *reader = &r->side.reader;
    avd_road road = avd_default_road();
    avd_read read = avd_road_fields_read(&r->fields, reader, &road);
    bool ok = read != AVD_READ_OK || avd_road_tags_read(&r->tags, reader);
    for (size_t i = 0; ok && read == AVD_READ_OK && i < row->geometry.count; i++) {
        avd_part part = row->geometry.parts[i];
        if (part.kind == AVD_PART_POINTS) {
            ok = avd_road_tags_add_nodes(&r->tags, part);
            continue;
        }
        part.kind = AVD_PART_LINE;
        ok = avd_shape_set(&r->corners, (avd_geometry){&part, 1}, AVD_PART_POINTS);
        if (ok && !avd_warp_points(&r->side.warp, r->corners.points.items, part.count)) {
            return avd_reader_reject(reader, -1, "the road leaves what the sites' CRS can hold");
        }
        avd_road way = road;
        const double length =
            avd_line_length(r->study->metric, r->corners.points.items, part.count);
        ok = ok && avd_road_tags_apply(&r->tags, part, length * r->study->roads.metres, &way);
        if (ok && (isfinite(way.forward) || isfinite(way.backward))) {
            *has_lines = true;
            read = add_lines(r, row->fid, avd_shape_get(&r->corners), way);
        }
    }
    return ok || avd_report_memory(r->study->report) ? read : AVD_READ_FAILED;
}

static bool read_lines(road_reader *r) {
    const avd_settings *s = r->study->settings;
    avd_reader *reader = &r->side.reader;
    if (!avd_road_fields_open(&r->fields, reader, s, r->study->roads.metres) ||
        (s->mode && !avd_road_tags_open(&r->tags, reader, s, r->fields.unit_minutes))) {
        return false;
    }
    avd_row row;
    avd_read read;
    bool has_lines = false;
    while ((read = avd_side_next(&r->side, &row)) == AVD_READ_OK) {
        if ((s->mode ? take_tagged_row : take_row)(r, &row, &has_lines) == AVD_READ_FAILED) {
            return false;
        }
    }
    return read == AVD_READ_END && avd_road_fields_check(&r->fields, reader) &&
           (has_lines || avd_report_fail(r->study->report,
                                         s->mode ? "-roads: no way of %s is open to this -mode"
                                                 : "-roads needs lines, and %s has none",
                                         reader->input->label));
}

/* Sites without a CRS are taken to be in that of the roads. */
static bool find_unit(avd_study *study, const avd_input *input) {
    const avd_crs *crs = study->space.source ? study->space.source : input->crs;
    const bool is_planar = study->space.kind == AVD_SPACE_PLANE;
    if (is_planar && avd_crs_degrees(crs) != 0) {
        return avd_report_fail(
            study->report,
            "-roads: %s is in longitude and latitude, and the sites have no CRS; "
            "give theirs with -s_srs",
            input->label);
    }
    study->roads.metres = is_planar && crs && crs->metres > 0 ? crs->metres : 1;
    if (!crs && study->settings->minutes) {
        avd_report_warn(study->report, "there is no CRS, so -minutes takes lengths to be metres");
    }
    return true;
}

static avd_road_rules rules_for(const road_reader *r) {
    const avd_settings *s = r->study->settings;
    avd_road_rules rules = avd_default_road_rules();
    rules.metre = 1 / r->study->roads.metres;
    rules.gap = s->mode ? 0 : isnan(s->gap) ? DEFAULT_GAP * rules.metre : s->gap;
    rules.gap +=
        rules.gap > 0 && !avd_warp_is_identity(&r->side.warp) ? BEND_SLACK * rules.metre : 0;
    rules.min_part = isnan(s->minpart) ? -1 : s->minpart;
    rules.join_crossings = s->crossings == AVD_CHOOSE_JOIN;
    return rules;
}

static bool build_network(avd_study *study, const avd_road_lines *lines,
                          const avd_road_rules *rules) {
    avd_options options = study->options;
    options.progress = NULL;
    avd_error error;
    const avd_status status =
        avd_roads_build(lines, rules, &options, &study->roads.network, &error);
    study->options.roads = study->roads.network;
    return status == AVD_OK ||
           (status == AVD_ERROR_CANCELLED
                ? avd_report_interrupted(study->report)
                : avd_report_fail(study->report, "-roads: %s: %s",
                                  avd_settings_input(study->settings, "roads")->label,
                                  error.message));
}

bool avd_study_read_roads(avd_study *study) {
    const avd_input *input = avd_settings_input(study->settings, "roads");
    if (!input) {
        return true;
    }
    road_reader r = {.study = study};
    bool ok = find_unit(study, input) && avd_side_open(&r.side, study, "roads", NULL) &&
              (avd_road_lines_create(&r.lines, NULL) == AVD_OK || avd_report_memory(study->report));
    r.unit = study->roads.metres * avd_space_unit(&study->space);
    r.side.slack = ok ? BEND_SLACK / r.unit : 0;
    ok = ok && read_lines(&r);
    const avd_road_rules rules = ok ? rules_for(&r) : avd_default_road_rules();
    ok = ok && build_network(study, r.lines, &rules);
    avd_side_close(&r.side);
    avd_road_lines_free(r.lines);
    avd_shape_free(&r.corners);
    avd_road_tags_free(&r.tags);
    return ok && avd_study_review_roads(study, study->settings->mode ? NULL : &rules);
}
