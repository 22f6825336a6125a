/* A box, WKT or the polygons of a source become one valid multipolygon in their own CRS. */
#include "bridge/study/clip.h"

#include "bridge/options/parse.h"
#include "bridge/space/longitude.h"
#include "bridge/space/parts.h"

#include <cpl_string.h>
#include <math.h>
#include <string.h>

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
    clip->polygons = avd_box_polygon(box);
    return true;
}

static bool looks_like_wkt(const char *text) {
    text += strspn(text, " \t\r\n");
    const size_t name = strcspn(text, "(");
    VSIStatBufL status;
    return name == strspn(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz \t\r\n") &&
           (text[name] == '(' || strstr(text, " EMPTY")) && VSIStatL(text, &status) != 0;
}

static bool read_wkt(avd_clip *clip, char *text, avd_report *report) {
    OGRGeometryH geometry = NULL;
    if (OGR_G_CreateFromWkt(&text, NULL, &geometry) != OGRERR_NONE ||
        text[strspn(text, " \t\r\n")] != '\0') {
        OGR_G_DestroyGeometry(geometry);
        return avd_report_usage(report, "-clipdst is not sound WKT, such as "
                                        "'POLYGON((0 0, 9 0, 0 9, 0 0))'");
    }
    avd_shape *shape = avd_shape_from_geometry(geometry, "-clipdst", report);
    OGR_G_DestroyGeometry(geometry);
    if (!shape) {
        return false;
    }
    size_t count;
    const avd_part *parts = avd_shape_parts(shape, &count);
    clip->polygons = OGR_G_CreateGeometry(wkbMultiPolygon);
    avd_add_polygons(clip->polygons, parts, count);
    avd_shape_free(shape);
    return !OGR_G_IsEmpty(clip->polygons) ||
           avd_report_usage(report, "-clipdst has no area: the WKT must hold a polygon");
}

static bool read_polygons(avd_clip *clip, const avd_settings *settings, avd_report *report) {
    const char *const layers[] = {settings->clipdst.layer, NULL};
    clip->source = avd_source_open(&(avd_source_settings){.path = settings->clipdst.source,
                                                          .layers = layers[0] ? layers : NULL,
                                                          .layer_option = "-clipdstlayer",
                                                          .where = settings->clipdst.where,
                                                          .skip_failures = settings->skipfailures},
                                   report);
    if (!clip->source) {
        return false;
    }
    avd_layer *layer = avd_source_layer(clip->source, 0);
    if (avd_layer_crs(layer)) {
        clip->crs = avd_layer_crs(layer);
    } else if (!avd_layer_transform_to(layer, clip->crs, report)) {
        return false;
    }
    clip->polygons = OGR_G_CreateGeometry(wkbMultiPolygon);
    avd_row row;
    avd_read read;
    while ((read = avd_layer_next(layer, &row, report)) == AVD_READ_OK) {
        avd_add_polygons(clip->polygons, row.parts, row.part_count);
    }
    return read == AVD_READ_END &&
           (!OGR_G_IsEmpty(clip->polygons) ||
            avd_report_fail(report, "-clipdst: %s has no polygons%s", avd_layer_label(layer),
                            settings->clipdst.where ? " that match -clipdstwhere" : ""));
}

static bool unite(avd_clip *clip, avd_report *report) {
    if (OGR_G_GetGeometryCount(clip->polygons) > 1) {
        OGRGeometryH united = OGR_G_UnionCascaded(clip->polygons);
        OGR_G_DestroyGeometry(clip->polygons);
        clip->polygons = united;
    }
    return clip->polygons || avd_report_gdal(report, "-clipdst: cannot unite the polygons");
}

static bool check_lonlat(const avd_clip *clip, avd_report *report) {
    const double degrees = avd_crs_degrees(clip->crs);
    const char *fault = avd_lonlat_fault(avd_geometry_bounds(clip->polygons), degrees);
    return !fault ||
           avd_report_fail(report, "-clipdst: %s; %s", fault,
                           clip->source ? "the axes are probably swapped, or the CRS is wrong"
                                        : "give it in the output's CRS, longitude first");
}

bool avd_clip_read(avd_clip *clip, const avd_settings *settings, const avd_space *space,
                   avd_report *report) {
    char *text = settings->clipdst.source;
    clip->crs = space->output;
    double box[4];
    if (!text) {
        return true;
    }
    bool ok;
    if (EQUAL(text, "spat_extent")) {
        clip->crs = space->source;
        ok = (!isnan(settings->spat[0]) ||
              avd_report_usage(report, "-clipdst spat_extent needs -spat")) &&
             read_box(clip, settings->spat, report);
    } else if (avd_parse_numbers(text, 4, box)) {
        ok = read_box(clip, box, report);
    } else {
        ok = looks_like_wkt(text) ? read_wkt(clip, text, report)
                                  : read_polygons(clip, settings, report);
    }
    if (ok && !clip->source && (settings->clipdst.layer || settings->clipdst.where)) {
        return avd_report_usage(report, "-clipdstlayer and -clipdstwhere need -clipdst SRC");
    }
    if (ok && clip->crs && !space->source) {
        avd_report_warn(report, "the sites have no CRS, and are taken to be in that of -clipdst; "
                                "give theirs with -s_srs");
    }
    return ok && unite(clip, report) && check_lonlat(clip, report);
}

void avd_clip_free(avd_clip *clip) {
    OGR_G_DestroyGeometry(clip->polygons);
    avd_source_close(clip->source);
    *clip = (avd_clip){0};
}
