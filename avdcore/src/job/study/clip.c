/* A box, WKT or the polygons of a layer become one valid multipolygon in their own CRS. */
#include "job/study/clip.h"

#include "job/input/reader.h"
#include "job/space/longitude.h"
#include "job/space/seam.h"

#include <string.h>

/* Degrees of latitude. A box that reaches almost from seam to seam is a map of the world only if it
 * is this high. */
#define LOWEST_WORLD 40

bool avd_option_spells_area(const char *text) {
    double box[4];
    const size_t name = strcspn(text, "(");
    const bool is_wkt =
        name == strspn(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz \t\r\n") &&
        (text[name] == '(' || strstr(text, " EMPTY"));
    return is_wkt || avd_are_alike(text, "spat_extent") || avd_parse_numbers(text, 4, box);
}

static bool read_box(avd_clip *clip, const double *numbers, avd_report *report) {
    avd_box box = {numbers[0], numbers[1], numbers[2], numbers[3]};
    const double degrees = avd_crs_degrees(clip->crs);
    /* As in GeoJSON, a west edge that lies east of the east edge means across the antimeridian. */
    clip->wraps = degrees != 0 && box.xmin > 0 && box.xmax < 0;
    if (clip->wraps) {
        box.xmax += 360 / degrees;
    }
    if (box.xmin >= box.xmax || box.ymin >= box.ymax) {
        return avd_report_usage(report, "-clipdst takes XMIN YMIN XMAX YMAX, with XMIN less than "
                                        "XMAX and YMIN less than YMAX");
    }
    return avd_shape_set_box(&clip->polygons, box) || avd_report_memory(report);
}

static bool may_jump(const avd_clip *clip, avd_geometry geometry) {
    return avd_crs_degrees(clip->crs) == 1 && avd_jumps(geometry, AVD_DOUBTFUL_JUMP);
}

static bool read_wkt(avd_clip *clip, const char *text, const avd_caller *caller) {
    avd_report *report = caller->report;
    avd_shape *shape = &clip->polygons;
    const avd_operation operation = {.kind = AVD_OPERATION_READ_WKT, .text = text};
    if (!avd_operate(caller, operation, AVD_PART_SHELL, shape)) {
        return avd_report_usage(report, "-clipdst is not sound WKT, such as "
                                        "'POLYGON((0 0, 9 0, 0 9, 0 0))'");
    }
    for (size_t i = 0; i < shape->points.count; i++) {
        const char *fault = avd_coordinate_fault(shape->points.items[i]);
        if (fault) {
            return avd_report_fail(report, "-clipdst: %s", fault);
        }
    }
    if (may_jump(clip, avd_shape_get(shape))) {
        clip->jumping = *shape;
        *shape = (avd_shape){0};
        return true;
    }
    bool repaired = false;
    if (!avd_repair_polygons(caller, shape, &repaired)) {
        return avd_report_fail(report, "-clipdst: the polygon is invalid and cannot be repaired");
    }
    if (repaired) {
        avd_report_warn(report, "-clipdst: the polygon is invalid, and was repaired");
    }
    return shape->parts.count ||
           avd_report_usage(report, "-clipdst has no area: the WKT must hold a polygon");
}

static bool read_polygons(avd_clip *clip, const avd_settings *settings, const avd_caller *caller) {
    const avd_input *input = clip->input;
    clip->crs = input->crs ? input->crs : clip->crs;
    avd_reader reader;
    avd_row row;
    avd_read read = AVD_READ_FAILED;
    bool ok = avd_reader_open(&reader, caller, input, settings->skipfailures) &&
              avd_reader_transform_to(&reader, clip->crs);
    reader.leaves_jumps = true;
    while (ok && (read = avd_reader_next(&reader, &row)) == AVD_READ_OK) {
        ok = avd_shape_append(may_jump(clip, row.geometry) ? &clip->jumping : &clip->polygons,
                              row.geometry, AVD_PART_SHELL) ||
             avd_report_memory(caller->report);
    }
    avd_reader_close(&reader);
    avd_shape_finish(&clip->polygons);
    avd_shape_finish(&clip->jumping);
    return read == AVD_READ_END &&
           (avd_clip_is_given(clip) ||
            avd_report_fail(caller->report, "-clipdst: %s has no polygons%s", input->label,
                            avd_is_given(settings, "clipdstwhere") ? " that match -clipdstwhere"
                                                                   : "")) &&
           (avd_unite(caller, &clip->polygons) ||
            avd_report_fail(caller->report, "-clipdst: cannot unite the polygons"));
}

static bool read_text(avd_clip *clip, const avd_settings *settings, const avd_space *space) {
    avd_report *report = space->caller->report;
    double box[4];
    if (avd_is_given(settings, "clipdstlayer") || avd_is_given(settings, "clipdstwhere")) {
        return avd_report_usage(report, "-clipdstlayer and -clipdstwhere need -clipdst SRC");
    }
    if (avd_are_alike(settings->clipdst, "spat_extent")) {
        clip->crs = space->source;
        return (!isnan(settings->spat[0]) ||
                avd_report_usage(report, "-clipdst spat_extent needs -spat")) &&
               read_box(clip, settings->spat, report);
    }
    return avd_parse_numbers(settings->clipdst, 4, box)
               ? read_box(clip, box, report)
               : read_wkt(clip, settings->clipdst, space->caller);
}

bool avd_clip_read(avd_clip *clip, const avd_settings *settings, const avd_space *space) {
    avd_report *report = space->caller->report;
    clip->crs = space->output;
    clip->input = avd_settings_input(settings, "clipdst");
    if (!clip->input && !settings->clipdst) {
        return true;
    }
    if (!(clip->input ? read_polygons(clip, settings, space->caller)
                      : read_text(clip, settings, space))) {
        return false;
    }
    if (clip->crs && !space->source) {
        avd_report_warn(report, "the sites have no CRS, and are taken to be in that of -clipdst; "
                                "give theirs with -s_srs");
    }
    avd_phrase fault;
    const avd_box box =
        avd_box_union(avd_shape_bounds(&clip->polygons), avd_shape_bounds(&clip->jumping));
    return !avd_lonlat_fault(box, avd_crs_degrees(clip->crs), &fault) ||
           avd_report_fail(report, "-clipdst: %s; %s", fault.text,
                           clip->input ? "the axes are probably swapped, or the CRS is wrong"
                                       : "give it in the output's CRS, longitude first");
}

/* How many of the places lie between the longitudes of any part. */
static size_t count_between(const avd_shape *shape, const avd_point *places, size_t count) {
    size_t found = 0;
    for (const avd_point *p = places; p < places + count; p++) {
        bool is_between = false;
        for (size_t i = 0; !is_between && i < shape->parts.count; i++) {
            const avd_box box = avd_parts_bounds(&shape->parts.items[i], 1);
            is_between =
                fabs(remainder(p->x - avd_box_centre(box).x, 360)) <= (box.xmax - box.xmin) / 2;
        }
        found += is_between;
    }
    return found;
}

bool avd_clip_settle_jumps(avd_clip *clip, const avd_space *space, const avd_point *sites,
                           size_t count) {
    if (clip->jumping.parts.count == 0) {
        return true;
    }
    const avd_caller *caller = space->caller;
    const avd_crs *base = avd_space_base(space);
    avd_point *places = avd_duplicate(sites, count, sizeof *sites);
    avd_shape whole = {0};
    bool ok = ((places && avd_shape_set(&whole, avd_shape_get(&clip->jumping), AVD_PART_SHELL)) ||
               avd_report_memory(caller->report)) &&
              (!base || base == clip->crs ||
               (avd_send_sample(caller, base, clip->crs, places, count) &&
                avd_reproject(caller, base, clip->crs, places, count)));
    const double west = ok ? avd_undo_jumps(&whole, AVD_DOUBTFUL_JUMP) : 0;
    const avd_box box = avd_shape_bounds(&whole);
    const bool is_short = ok && (2 * count_between(&whole, places, count) > count ||
                                 (avd_jumps(avd_shape_get(&clip->jumping), AVD_SURE_JUMP) &&
                                  box.ymax - box.ymin < LOWEST_WORLD));
    if (is_short) {
        avd_report_warn(caller->report, "-clipdst: took the study area the short way, across the "
                                        "antimeridian");
    }
    avd_shape *meant = is_short ? &whole : &clip->jumping;
    ok = ok && avd_repair_polygons(caller, meant, NULL) &&
         (!is_short || avd_cut_at_seam(caller, meant, west)) &&
         (avd_shape_append(&clip->polygons, avd_shape_get(meant), AVD_PART_SHELL) ||
          avd_report_memory(caller->report));
    avd_shape_finish(&clip->polygons);
    avd_shape_free(&clip->jumping);
    avd_shape_free(&whole);
    free(places);
    return (ok && avd_clip_is_given(clip) && avd_unite(caller, &clip->polygons)) ||
           avd_report_fail(caller->report, "-clipdst: the polygon cannot be repaired");
}
