/* A distance that the caller supplies as a function of site and place. Its gradient is taken by
 * central differences. */
#include "base/array.h"
#include "base/error.h"
#include "metric/metric.h"

/* The step of those differences, as a share of the detail: truncation and rounding balance. */
#define STEP_RATIO 1e-5

typedef struct custom_metric {
    avd_metric base;
    avd_distance distance;
} custom_metric;

static const avd_distance *supplied(const avd_ruler *ruler) {
    return &((const custom_metric *)ruler->metric)->distance;
}

static double value_at(const avd_ruler *ruler, const avd_element *element, avd_point x) {
    return supplied(ruler)->measure(element->site, x, supplied(ruler)->user);
}

static void calibrate(avd_ruler *ruler) {
    ruler->smooth = supplied(ruler)->detail;
}

static avd_plane distance(const avd_ruler *ruler, const avd_element *element, avd_point x,
                          avd_point *foot) {
    if (foot) {
        *foot = element->a;
    }
    return (avd_plane){value_at(ruler, element, x), {0, 0}};
}

static avd_bounds bounds(const avd_ruler *ruler, const avd_element *element, avd_point centre,
                         avd_point half) {
    return avd_steepness_bounds(ruler, value_at(ruler, element, centre), half);
}

/* Nothing says how the distance depends on where a site is. */
static void range(const avd_ruler *ruler, avd_point x, const avd_box *box, double limits[2]) {
    (void)ruler;
    (void)x;
    (void)box;
    limits[0] = 0;
    limits[1] = INFINITY;
}

static bool fork_at(const avd_ruler *ruler, const avd_element *element, uint32_t state,
                    avd_fork *fork) {
    (void)ruler;
    (void)element;
    (void)state;
    (void)fork;
    return false;
}

static void complete(const avd_ruler *ruler, avd_piece *piece) {
    (void)ruler;
    piece->kind = AVD_PIECE_CONE;
    piece->anchor = piece->element->a;
}

static avd_plane evaluate(const avd_ruler *ruler, const avd_piece *piece, avd_point x) {
    const avd_element *element = piece->element;
    const double step = avd_max(STEP_RATIO * ruler->smooth, 64 * ruler->noise);
    const avd_point low = {x.x - step, x.y - step}, high = {x.x + step, x.y + step};
    const double across = value_at(ruler, element, (avd_point){high.x, x.y}) -
                          value_at(ruler, element, (avd_point){low.x, x.y});
    const double up = value_at(ruler, element, (avd_point){x.x, high.y}) -
                      value_at(ruler, element, (avd_point){x.x, low.y});
    return (avd_plane){value_at(ruler, element, x),
                       {across / (high.x - low.x), up / (high.y - low.y)}};
}

static avd_outcome duel(const avd_ruler *ruler, const avd_piece *first, const avd_piece *second,
                        avd_curve *curve) {
    avd_curve_between(curve, ruler, first, second, ruler->metric->steepest);
    return AVD_CONTESTED;
}

static const avd_metric_ops custom_ops = {.name = "custom",
                                          .whole_sites = true,
                                          .absolute = true,
                                          .calibrate = calibrate,
                                          .distance = distance,
                                          .bounds = bounds,
                                          .range = range,
                                          .fork = fork_at,
                                          .piece = complete,
                                          .evaluate = evaluate,
                                          .duel = duel};

avd_status avd_metric_custom(const avd_distance *distance, avd_metric **metric, avd_error *error) {
    *metric = NULL;
    avd_distance given = avd_default_distance();
    if (!avd_struct_read(&given, distance) || !given.measure) {
        return avd_fail(error, AVD_ERROR_ARGUMENT,
                        "a distance must start from avd_default_distance() and have a measure");
    }
    if (!(given.steepness > 0 && given.detail > 0 && isfinite(given.steepness + given.detail))) {
        return avd_fail(error, AVD_ERROR_ARGUMENT,
                        "a distance's steepness and detail must be positive and finite");
    }
    const avd_status status = avd_metric_create(&custom_ops, sizeof(custom_metric), metric, error);
    if (status == AVD_OK) {
        ((custom_metric *)*metric)->distance = given;
        (*metric)->steepest = given.steepness;
    }
    return status;
}
