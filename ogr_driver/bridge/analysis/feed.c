#include "bridge/analysis/feed.h"

#include "analysis/measures.h"
#include "base/plane.h"
#include "bridge/space/longitude.h"

/* Reprojected lines are true to this share of the study area's longer side. */
#define FEED_SLACK 1e-6

bool avd_open_side_sources(avd_results *results, const avd_settings *settings, avd_report *report) {
    const avd_selection *selections[] = {&settings->demand, &settings->open, &settings->route};
    static const char *const layer_options[] = {"-demandlayer", "-openlayer", "-routelayer"};
    for (int i = 0; i < AVD_SIDE_SOURCE_COUNT; i++) {
        const avd_selection *s = selections[i];
        if (!s->source || results->sources[i]) {
            continue;
        }
        const char *const layers[] = {s->layer, NULL};
        results->sources[i] =
            avd_source_open(&(avd_source_settings){.path = s->source,
                                                   .layers = s->layer ? layers : NULL,
                                                   .layer_option = layer_options[i],
                                                   .where = s->where,
                                                   .skip_failures = settings->skipfailures},
                            report);
        if (!results->sources[i]) {
            return false;
        }
    }
    return true;
}

bool avd_feed_open(avd_feed *feed, const avd_study *study, avd_source *source,
                   OGRSpatialReferenceH crs, avd_report *report) {
    const avd_box box = avd_parts_bounds(study->area.parts.items, study->area.parts.count);
    *feed = (avd_feed){.study = study,
                       .layer = avd_source_layer(source, 0),
                       .slack = FEED_SLACK * avd_box_longer_side(box)};
    OGRSpatialReferenceH own = avd_layer_crs(feed->layer);
    if (own && !study->space.source) {
        avd_report_warn(report,
                        "the sites have no CRS, so %s is taken as it is; give theirs with "
                        "-s_srs",
                        avd_layer_label(feed->layer));
    }
    if (!own && crs && !OSRIsSame(crs, study->space.source)) {
        return avd_report_fail(report, "%s has no CRS, which -t_srs needs",
                               avd_layer_label(feed->layer));
    }
    if (!avd_layer_transform_to(feed->layer, own ? crs : study->space.source, report)) {
        return false;
    }
    feed->warp = avd_warp_into(&study->space, crs ? crs : own, report);
    return feed->warp != NULL;
}

void avd_feed_close(avd_feed *feed) {
    avd_warp_free(feed->warp);
    avd_shape_clear(&feed->image);
}

avd_read avd_feed_next(avd_feed *feed, avd_row *row, const char *option, avd_report *report) {
    const avd_read read = avd_layer_next(feed->layer, row, report);
    if (read == AVD_READ_END && feed->row_count == 0) {
        avd_report_set(report, AVD_FAULT_FAILURE,
                       "%s: %s is empty: no row with a geometry was found", option,
                       avd_layer_label(feed->layer));
        return AVD_READ_FAILED;
    }
    return read != AVD_READ_OK || avd_monitor_step(&feed->study->monitor, AVD_PHASE_BUILD,
                                                   feed->row_count++, 0, report)
               ? read
               : AVD_READ_FAILED;
}

const avd_part *avd_feed_place(avd_feed *feed, const avd_part *parts, size_t count) {
    if (!avd_warp_is_identity(feed->warp)) {
        parts = avd_warp_parts(feed->warp, parts, count, feed->slack, &feed->image)
                    ? feed->image.parts.items
                    : NULL;
    }
    const bool is_off_globe = parts && feed->study->space.kind == AVD_SPACE_GROUND &&
                              avd_lonlat_fault(avd_parts_bounds(parts, count), 1);
    return is_off_globe ? NULL : parts;
}

avd_finder *avd_study_finder(const avd_study *study, const avd_sites *sites, avd_report *report) {
    avd_finder *finder;
    avd_error error;
    if (avd_finder_create(sites, &study->options, &finder, &error) != AVD_OK) {
        avd_roster_fail(&study->roster, &error, report);
    }
    return finder;
}

static avd_point middle_of_longest(const avd_part *parts, size_t count) {
    const avd_part *line = parts;
    double left = 0;
    for (size_t i = 0; i < count; i++) {
        const double half = avd_length_of(NULL, parts[i].points, parts[i].count) / 2;
        if (parts[i].kind == AVD_PART_LINE && half > left) {
            line = &parts[i];
            left = half;
        }
    }
    for (size_t i = 1; left > 0 && i < line->count; i++) {
        const double step = avd_length_of(NULL, line->points + i - 1, 2);
        if (step >= left) {
            return avd_lerp(line->points[i - 1], line->points[i], left / step);
        }
        left -= step;
    }
    return line->points[0];
}

avd_point avd_anchor_of(const avd_part *parts, size_t count) {
    avd_part_kind highest = AVD_PART_POINTS;
    for (size_t i = 0; i < count; i++) {
        highest = parts[i].kind > highest ? parts[i].kind : highest;
    }
    if (highest == AVD_PART_LINE) {
        return middle_of_longest(parts, count);
    }
    avd_point anchor = parts[0].points[0];
    if (count == 1 && parts[0].count == 1) {
        return anchor;
    }
    OGRGeometryH whole = avd_geometry_from_parts(parts, count, wkbUnknown);
    OGRGeometryH point = OGR_G_CreateGeometry(wkbPoint);
    if (highest == AVD_PART_POINTS || OGR_G_Centroid(whole, point) != OGRERR_NONE ||
        !OGR_G_Intersects(whole, point)) {
        OGR_G_DestroyGeometry(point);
        point = OGR_G_PointOnSurface(whole);
    }
    if (point && !OGR_G_IsEmpty(point)) {
        anchor = (avd_point){OGR_G_GetX(point, 0), OGR_G_GetY(point, 0)};
    }
    OGR_G_DestroyGeometry(point);
    OGR_G_DestroyGeometry(whole);
    return anchor;
}
