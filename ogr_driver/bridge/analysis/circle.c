/* Writes circles twice, with the same fields: as their centres, and as their shapes. */
#include "bridge/analysis/analysis.h"

#include "bridge/analysis/disc.h"
#include "bridge/result/rows.h"

#include <math.h>

/* Each circle takes at least one diagram of the centres before it. */
#define MOST_CIRCLES 10000

typedef struct circle_layer {
    avd_rows *rows;
    size_t rank, radius, inner, distance;
    avd_site_fields site;
} circle_layer;

static bool add_layer(circle_layer *layer, const avd_study *study, const char *name, bool of_shapes,
                      avd_results *results, avd_report *report) {
    layer->rows = avd_results_add_rows(results, name, of_shapes ? AVD_SHAPE_SUFFIX : "",
                                       of_shapes ? wkbMultiPolygon : wkbPoint, study, report);
    if (!layer->rows) {
        return false;
    }
    avd_result *result = avd_rows_result(layer->rows);
    layer->rank = avd_result_add_field(result, "rank", OFTInteger, true);
    layer->radius = avd_result_add_field(result, "radius", OFTReal, true);
    if (study->settings->kind == AVD_CHOOSE_ANNULUS) {
        layer->inner = avd_result_add_field(result, "inner", OFTReal, true);
    }
    layer->site =
        avd_rows_add_site_fields(layer->rows, "site_fid", "site_layer", OFTInteger64, true);
    layer->distance = avd_result_add_field(result, "distance", OFTReal, true);
    return true;
}

static avd_new_row describe(const circle_layer *layer, const avd_study *study,
                            const avd_circle *circle) {
    avd_new_row row = {0};
    row.values[layer->rank] = avd_integer((int64_t)avd_rows_result(layer->rows)->row_count + 1);
    row.values[layer->radius] = avd_real(circle->outer.cost);
    row.values[layer->distance] = avd_real(circle->outer.distance);
    if (study->settings->kind == AVD_CHOOSE_ANNULUS) {
        row.values[layer->inner] = avd_real(circle->inner.cost);
    }
    avd_row_set_site(&row, layer->site, &study->roster, circle->outer.site);
    return row;
}

static bool draw(const avd_study *study, const avd_circle *circle, avd_shape *shape) {
    OGRGeometryH outer = avd_draw_disc(study, circle->center, circle->outer);
    OGRGeometryH inner = avd_draw_disc(study, circle->center, circle->inner);
    OGRGeometryH ring =
        outer && inner && !OGR_G_IsEmpty(inner) ? OGR_G_Difference(outer, inner) : NULL;
    const bool ok = outer && inner && avd_shape_read(shape, ring ? ring : outer) == AVD_SHAPE_OK;
    OGR_G_DestroyGeometry(outer);
    OGR_G_DestroyGeometry(inner);
    OGR_G_DestroyGeometry(ring);
    return ok;
}

static bool add_circle(const circle_layer layers[2], const avd_study *study,
                       const avd_circle *circle, avd_report *report) {
    const avd_part center = {AVD_PART_POINTS, &circle->center, 1};
    avd_new_row point = describe(&layers[0], study, circle),
                area = describe(&layers[1], study, circle);
    point.parts = &center;
    point.part_count = 1;
    avd_shape shape = {0};
    const bool drawn = draw(study, circle, &shape);
    area.parts = shape.parts.items;
    area.part_count = drawn ? shape.parts.count : 0;
    if (!drawn || !avd_rows_project(layers[1].rows, &area)) {
        avd_report_warn(report,
                        "the shape of circle %zu is left empty: the output's CRS cannot hold it",
                        avd_rows_result(layers[1].rows)->row_count + 1);
    }
    const bool ok = avd_rows_add_from_space(layers[0].rows, &point, report) &&
                    avd_rows_add(layers[1].rows, &area, report);
    avd_shape_clear(&shape);
    return ok;
}

static bool find(avd_study *study, avd_circle *circles, size_t *count, avd_report *report) {
    const int kind = study->settings->kind;
    const size_t wanted = *count;
    avd_options options = study->options;
    if (kind != AVD_CHOOSE_EMPTY && !study->clip.polygons) {
        options.area = NULL;
        options.area_part_count = 0;
    }
    const double start = avd_seconds();
    avd_error error;
    const avd_status status =
        kind == AVD_CHOOSE_EMPTY
            ? avd_empty_circles(study->sites, &options, wanted, circles, count, &error)
        : kind == AVD_CHOOSE_ENCLOSING
            ? avd_enclosing_circle(study->sites, &options, circles, &error)
            : avd_thinnest_annulus(study->sites, &options, circles, &error);
    study->build_seconds = avd_seconds() - start;
    if (status == AVD_OK && *count < wanted) {
        avd_report_warn(report, "there is room for only %zu of the %zu circles", *count, wanted);
    }
    return status == AVD_OK || avd_roster_fail(&study->roster, &error, report);
}

bool avd_circle_results(avd_study *study, const char *name, avd_results *results,
                        avd_report *report) {
    size_t count = study->settings->count ? study->settings->count : 1;
    if (count > MOST_CIRCLES) {
        return avd_report_usage(report, "-count may be at most %d", MOST_CIRCLES);
    }
    avd_circle *circles = calloc(count, sizeof *circles);
    circle_layer layers[2] = {{0}};
    bool ok = (circles || avd_report_memory(report)) && avd_study_read(study, NULL, report) &&
              find(study, circles, &count, report) &&
              add_layer(&layers[0], study, name, false, results, report) &&
              add_layer(&layers[1], study, name, true, results, report);
    for (size_t i = 0; ok && i < count; i++) {
        if (study->space.kind == AVD_SPACE_GROUND &&
            fabs(circles[i].center.x - study->space.west - 180) > 180) {
            circles[i].center.x -= 360 * floor((circles[i].center.x - study->space.west) / 360);
        }
        ok = add_circle(layers, study, &circles[i], report);
    }
    if (ok) {
        avd_results_note(results, "circles", (double)count);
        avd_results_note(results, "radius", circles[0].outer.cost);
    }
    if (ok && study->settings->kind == AVD_CHOOSE_ANNULUS) {
        avd_results_note(results, "inner", circles[0].inner.cost);
    }
    free(circles);
    return ok;
}
