/* A box, WKT or the polygons of a layer become one valid multipolygon in their own CRS. */
#include "job/study/clip.h"

#include "job/input/reader.h"
#include "job/space/longitude.h"

#include <string.h>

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
    while (ok && (read = avd_reader_next(&reader, &row)) == AVD_READ_OK) {
        ok = avd_shape_append(&clip->polygons, row.geometry, AVD_PART_SHELL) ||
             avd_report_memory(caller->report);
    }
    avd_reader_close(&reader);
    avd_shape_finish(&clip->polygons);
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
    return !avd_lonlat_fault(avd_shape_bounds(&clip->polygons), avd_crs_degrees(clip->crs),
                             &fault) ||
           avd_report_fail(report, "-clipdst: %s; %s", fault.text,
                           clip->input ? "the axes are probably swapped, or the CRS is wrong"
                                       : "give it in the output's CRS, longitude first");
}
