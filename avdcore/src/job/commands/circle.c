/* circle: where to open next, where to put one depot, and how round a shape is. Circles are written
 * twice, with the same fields: as their centres, and as their shapes. */
#include "job/commands/commands.h"

#include "job/commands/disc.h"
#include "job/result/rows.h"

/* Each circle takes at least one diagram of the centres before it. */
#define MOST_CIRCLES 10000

#define SHAPE_SUFFIX "_shape"

typedef struct circle_layer {
    avd_rows *rows;
    size_t rank, radius, inner, distance;
    avd_site_fields site;
} circle_layer;

static bool add_layer(circle_layer *layer, const avd_study *study, bool of_shapes,
                      avd_results *results) {
    layer->rows =
        avd_results_add_rows(results, of_shapes ? SHAPE_SUFFIX : "",
                             of_shapes ? AVD_GEOMETRY_MULTIPOLYGON : AVD_GEOMETRY_POINT, study);
    if (!layer->rows) {
        return false;
    }
    layer->rank = avd_rows_add_field(layer->rows, "rank", AVD_FIELD_INTEGER, true);
    layer->radius = avd_rows_add_field(layer->rows, "radius", AVD_FIELD_REAL, true);
    if (study->settings->kind == AVD_CHOOSE_ANNULUS) {
        layer->inner = avd_rows_add_field(layer->rows, "inner", AVD_FIELD_REAL, true);
    }
    layer->site =
        avd_rows_add_site_fields(layer->rows, "site_fid", "site_layer", AVD_FIELD_FID, true);
    layer->distance = avd_rows_add_field(layer->rows, "distance", AVD_FIELD_REAL, true);
    return true;
}

static avd_new_row describe(const circle_layer *layer, const avd_study *study,
                            const avd_circle *circle) {
    avd_new_row row = {0};
    row.values[layer->rank] = avd_integer((int64_t)avd_rows_count(layer->rows) + 1);
    row.values[layer->radius] = avd_real(circle->outer.cost);
    row.values[layer->distance] = avd_real(circle->outer.distance);
    if (study->settings->kind == AVD_CHOOSE_ANNULUS) {
        row.values[layer->inner] = avd_real(circle->inner.cost);
    }
    avd_set_site(row.values, layer->site, &study->rows, circle->outer.site);
    return row;
}

static bool draw(const avd_study *study, const avd_circle *circle, avd_shape *shape) {
    avd_shape inner = {0};
    const bool ok = avd_draw_disc(study, circle->center, circle->outer, shape) &&
                    avd_draw_disc(study, circle->center, circle->inner, &inner) &&
                    (inner.parts.count == 0 || avd_combine(study->caller, AVD_OPERATION_SUBTRACT,
                                                           shape, avd_shape_get(&inner)));
    avd_shape_free(&inner);
    return ok;
}

static bool add_circle(const circle_layer layers[2], const avd_study *study,
                       const avd_circle *circle, avd_string *summary) {
    const avd_part center = {AVD_PART_POINTS, &circle->center, 1};
    avd_new_row point = describe(&layers[0], study, circle),
                area = describe(&layers[1], study, circle);
    point.geometry = (avd_geometry){&center, 1};
    avd_shape shape = {0};
    const bool drawn = draw(study, circle, &shape);
    area.geometry = drawn ? avd_shape_get(&shape) : (avd_geometry){0};
    if (!drawn || !avd_rows_project(layers[1].rows, &area)) {
        avd_report_warn(study->report,
                        "the shape of circle %zu is left empty: the output's CRS cannot hold it",
                        avd_rows_count(layers[1].rows) + 1);
    }
    const bool ok = !study->report->fault && avd_rows_add_from_space(layers[0].rows, &point) &&
                    avd_rows_add(layers[1].rows, &area);
    if (ok) {
        const avd_point at = point.geometry.parts->points[0];
        avd_string_add(summary, "Centre %.10g %.10g, radius %.7g", at.x, at.y, circle->outer.cost);
        if (study->settings->kind == AVD_CHOOSE_ANNULUS) {
            avd_string_add(summary, ", inner %.7g", circle->inner.cost);
        }
        avd_string_add(summary, "\n");
    }
    avd_shape_free(&shape);
    return ok;
}

static bool find(avd_study *study, avd_circle *circles, size_t *count) {
    const int kind = study->settings->kind;
    const size_t wanted = *count;
    avd_options options = study->options;
    if (kind != AVD_CHOOSE_EMPTY && !avd_clip_is_given(&study->clip)) {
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
        avd_report_warn(study->report, "there is room for only %zu of the %zu circles", *count,
                        wanted);
    }
    return status == AVD_OK || avd_site_rows_fail(&study->rows, &error);
}

static bool run(avd_study *study, avd_results *results) {
    size_t count = study->settings->count ? study->settings->count : 1;
    if (count > MOST_CIRCLES) {
        return avd_report_usage(study->report, "-count may be at most %d", MOST_CIRCLES);
    }
    avd_circle *circles = calloc(count, sizeof *circles);
    circle_layer layers[2] = {{0}};
    bool ok = (circles || avd_report_memory(study->report)) && avd_study_read(study, NULL) &&
              find(study, circles, &count) && add_layer(&layers[0], study, false, results) &&
              add_layer(&layers[1], study, true, results);
    for (size_t i = 0; ok && i < count; i++) {
        if (study->space.kind == AVD_SPACE_GROUND &&
            fabs(circles[i].center.x - study->space.west - 180) > 180) {
            circles[i].center.x -= 360 * floor((circles[i].center.x - study->space.west) / 360);
        }
        ok = add_circle(layers, study, &circles[i], &results->summary);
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

static const char *extra_suffix(const avd_settings *settings, size_t extra) {
    (void)settings;
    return extra == 0 ? SHAPE_SUFFIX : NULL;
}

static const avd_example examples[] = {
    {"The three places in the country that are farthest from a capital",
     "avd circle -kind empty -count 3 -clipdst nl_outline.shp gaps.gpkg nl_capitals.shp"},
    {"One depot for all towns", "avd circle -kind enclosing depot.gpkg nl_towns.gpkg"},
    {"How round the country is", "avd circle -kind annulus ring.gpkg nl_outline.shp"},
    {0}};

const avd_command_row avd_circle_command = {
    .command = {.name = "circle",
                .bit = AVD_CIRCLE,
                .summary =
                    "Find the largest empty or smallest enclosing circle, or the thinnest annulus",
                .description = "Writes the centre as a point with radius, and inner for an "
                               "annulus, and the shape itself "
                               "in the layer NAME_shape. Under weights a radius is a cost. An "
                               "empty circle has its centre "
                               "in the study area, and the others too if -clipdst is given.",
                .examples = examples},
    .run = run,
    .extra_suffix = extra_suffix};
