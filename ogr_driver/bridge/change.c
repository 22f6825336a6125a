/* PROJ lists the operations, and GDAL runs them, so that axes and units are as in ogr2ogr. */
#include "bridge/change.h"

#include <cpl_conv.h>
#include <math.h>
#include <proj.h>
#include <string.h>

enum {
    POINTS_AT_ONCE = 256,
    MOST_SAMPLED = 16
};

/* Two operations are the same if they agree to this share of a coordinate: under a millimetre. */
#define SAME_SHARE 1e-11

bool avd_change_open(avd_crs_change *change, const avd_crs *from, const avd_crs *to,
                     avd_report *report) {
    CPLErrorReset();
    *change = (avd_crs_change){
        .from = from, .to = to, .usual = OCTNewCoordinateTransformation(from->user, to->user)};
    return change->usual ||
           avd_report_gdal(report, "cannot reproject from %s to %s", from->name, to->name);
}

void avd_change_close(avd_crs_change *change) {
    OCTDestroyCoordinateTransformation(change->usual);
    OCTDestroyCoordinateTransformation(change->chosen);
    CPLFree(change->operation);
}

/* Returns how many points have no image. */
static size_t transform(OGRCoordinateTransformationH transformation, const avd_point *points,
                        size_t count, avd_point *images) {
    double x[POINTS_AT_ONCE], y[POINTS_AT_ONCE];
    int done[POINTS_AT_ONCE] = {0};
    for (size_t i = 0; i < count; i++) {
        x[i] = points[i].x;
        y[i] = points[i].y;
    }
    (void)OCTTransformEx(transformation, (int)count, x, y, NULL, done);
    size_t lost = 0;
    for (size_t i = 0; i < count; i++) {
        images[i] = done[i] ? (avd_point){x[i], y[i]} : (avd_point){NAN, NAN};
        lost += !done[i];
    }
    return lost;
}

void avd_change_points(const avd_crs_change *change, avd_point *points, size_t count) {
    for (size_t first = 0; first < count; first += POINTS_AT_ONCE) {
        const size_t some = count - first < POINTS_AT_ONCE ? count - first : POINTS_AT_ONCE;
        avd_point images[POINTS_AT_ONCE];
        transform(change->chosen ? change->chosen : change->usual, points + first, some, images);
        for (size_t i = 0; change->chosen && i < some; i++) {
            if (isnan(images[i].x)) {
                transform(change->usual, points + first + i, 1, images + i);
            }
        }
        memcpy(points + first, images, some * sizeof *images);
    }
}

static OGRCoordinateTransformationH run_by(const avd_crs_change *change, const char *operation,
                                           bool backwards) {
    OGRCoordinateTransformationOptionsH options = OCTNewCoordinateTransformationOptions();
    OCTCoordinateTransformationOptionsSetOperation(options, operation, backwards);
    OGRCoordinateTransformationH transformation =
        OCTNewCoordinateTransformationEx(change->from->user, change->to->user, options);
    OCTDestroyCoordinateTransformationOptions(options);
    return transformation;
}

void avd_change_reverse(avd_crs_change *change, const avd_crs_change *opposite) {
    change->has_chosen = true;
    CPLPushErrorHandler(CPLQuietErrorHandler);
    change->chosen = opposite->operation ? run_by(change, opposite->operation, true) : NULL;
    CPLPopErrorHandler();
}

static PJ *as_proj(PJ_CONTEXT *context, const avd_crs *crs) {
    char *text = NULL;
    OSRExportToWktEx(crs->user, &text, (const char *const[]){"FORMAT=WKT2_2018", NULL});
    PJ *object = text ? proj_create(context, text) : NULL;
    CPLFree(text);
    return object;
}

/* Those whose grids are at hand, the best first; or NULL. */
static PJ_OBJ_LIST *list_operations(PJ_CONTEXT *context, const avd_crs_change *change) {
    PJ *from = as_proj(context, change->from), *to = as_proj(context, change->to);
    PJ_OPERATION_FACTORY_CONTEXT *factory = proj_create_operation_factory_context(context, NULL);
    PJ_OBJ_LIST *list = NULL;
    if (from && to && factory) {
        proj_operation_factory_context_set_spatial_criterion(
            context, factory, PROJ_SPATIAL_CRITERION_PARTIAL_INTERSECTION);
        proj_operation_factory_context_set_grid_availability_use(
            context, factory,
            proj_context_is_network_enabled(context)
                ? PROJ_GRID_AVAILABILITY_KNOWN_AVAILABLE
                : PROJ_GRID_AVAILABILITY_DISCARD_OPERATION_IF_MISSING_GRID);
        list = proj_create_operations(context, from, to, factory);
    }
    proj_operation_factory_context_destroy(factory);
    proj_destroy(from);
    proj_destroy(to);
    return list;
}

typedef struct trial {
    const avd_point *sample;
    size_t count, lost; /* of the points; and of those, the ones that the usual way loses */
    avd_point image;    /* of the first, by the usual way */
} trial;

static bool agree(avd_point a, avd_point b) {
    return fabs(a.x - b.x) + fabs(a.y - b.y) <= SAME_SHARE * (fabs(b.x) + fabs(b.y));
}

/* Takes an operation that holds the sample, if it is the first to or is the usual one. True if it
 * is the usual one. */
static bool try_operation(avd_crs_change *change, const char *operation, const trial *t) {
    OGRCoordinateTransformationH candidate = operation ? run_by(change, operation, false) : NULL;
    avd_point images[MOST_SAMPLED];
    const bool holds = candidate && transform(candidate, t->sample, t->count, images) <= t->lost;
    const bool is_usual = holds && agree(images[0], t->image);
    if (is_usual || (holds && !change->chosen)) {
        OCTDestroyCoordinateTransformation(change->chosen);
        CPLFree(change->operation);
        change->chosen = candidate;
        change->operation = CPLStrdup(operation);
    } else {
        OCTDestroyCoordinateTransformation(candidate);
    }
    return is_usual;
}

static const avd_crs *datum_of(const avd_crs *crs) {
    return crs->geographic ? crs->geographic : crs;
}

void avd_change_choose(avd_crs_change *change, const avd_point *sample, size_t count) {
    change->has_chosen = true;
    PJ_CONTEXT *context =
        datum_of(change->from) == datum_of(change->to) ? NULL : proj_context_create();
    if (!context) {
        return;
    }
    proj_log_level(context, PJ_LOG_NONE);
    CPLPushErrorHandler(CPLQuietErrorHandler);
    avd_point images[MOST_SAMPLED] = {0};
    trial t = {.sample = sample, .count = count < MOST_SAMPLED ? count : MOST_SAMPLED};
    t.lost = transform(change->usual, sample, t.count, images);
    t.image = images[0];
    PJ_OBJ_LIST *list = list_operations(context, change);
    const int listed = list ? proj_list_get_count(list) : 0;
    bool is_settled = listed < 2;
    for (int i = 0; !is_settled && i < listed; i++) {
        PJ *operation = proj_list_get(context, list, i);
        is_settled =
            operation &&
            try_operation(change, proj_as_proj_string(context, operation, PJ_PROJ_5, NULL), &t);
        proj_destroy(operation);
    }
    proj_list_destroy(list);
    proj_context_destroy(context);
    CPLPopErrorHandler();
    CPLErrorReset();
}
