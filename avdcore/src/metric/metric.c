/* What all metrics share: their lifetime, the tolerances of a job, and the general bisector. */
#include "metric/metric.h"

#include "base/array.h"
#include "base/error.h"

/* Computed points are off by a few units in the last place of the largest local coordinate. */
#define NOISE_RATIO 0x1p-48

/* Input is off by as much in its own, larger, coordinates. The grain must also stand well above
 * the noise, or a feature could be kept that cannot be traced. */
#define GRAIN_RATIO 0x1p-50
#define GRAIN_PER_NOISE 16

avd_status avd_metric_create(const avd_metric_ops *ops, size_t size, avd_metric **metric,
                             avd_error *error) {
    *metric = calloc(1, size);
    if (!*metric) {
        return avd_fail_memory(error);
    }
    **metric = (avd_metric){ops, size, 1, 1};
    return AVD_OK;
}

avd_status avd_metric_copy(const avd_metric *metric, avd_metric **copy, avd_error *error) {
    *copy = metric ? avd_duplicate(metric, 1, metric->size) : NULL;
    return metric && !*copy ? avd_fail_memory(error) : AVD_OK;
}

void avd_metric_free(avd_metric *metric) {
    free(metric);
}

/* Zero when that is near enough. Otherwise a round number within a factor of two of every
 * coordinate in the range, so that subtracting it is exact. */
static double local_origin(double low, double high, double size) {
    if (!(avd_min(fabs(low), fabs(high)) > 4 * size) || size <= 0) {
        return 0;
    }
    const double step = ldexp(1, ilogb(size) - 2);
    return round((low + high) / 2 / step) * step;
}

static double largest_coordinate(avd_box box, avd_point origin) {
    return avd_max(avd_max(fabs(box.xmin - origin.x), fabs(box.xmax - origin.x)),
                   avd_max(fabs(box.ymin - origin.y), fabs(box.ymax - origin.y)));
}

void avd_ruler_init(avd_ruler *ruler, const avd_metric *metric, bool power, double max_distance,
                    double tolerance, avd_box frame) {
    metric = metric ? metric : &avd_euclidean;
    const double size = metric->ops->absolute ? INFINITY : avd_box_longer_side(frame);
    const avd_point origin = {local_origin(frame.xmin, frame.xmax, size),
                              local_origin(frame.ymin, frame.ymax, size)};
    *ruler = (avd_ruler){.metric = metric,
                         .ops = metric->ops,
                         .origin = origin,
                         .power = power,
                         .reach = max_distance > 0 ? max_distance : INFINITY,
                         .tolerance = tolerance,
                         .noise = NOISE_RATIO * largest_coordinate(frame, origin),
                         .smooth = INFINITY,
                         .focus = {NAN, NAN}};
    if (ruler->ops->calibrate) {
        ruler->ops->calibrate(ruler);
    }
    const double rounding = GRAIN_RATIO * largest_coordinate(frame, (avd_point){0, 0});
    const double grain = avd_max(rounding, GRAIN_PER_NOISE * ruler->noise);
    ruler->grain = avd_max(avd_min(grain, ruler->tolerance / 16), 2 * ruler->noise);
}

avd_point avd_direction(double degrees) {
    int quarters = 0;
    const double rest = remquo(degrees, 90, &quarters) * AVD_RADIANS;
    avd_point direction = {cos(rest), sin(rest)};
    for (int i = 0; i < (quarters % 4 + 4) % 4; i++) {
        direction = avd_left_of(direction);
    }
    return direction;
}

avd_bounds avd_steepness_bounds(const avd_ruler *ruler, double distance, avd_point half) {
    const double change = ruler->metric->steepest * avd_length(half);
    return (avd_bounds){{distance - change, {0, 0}}, change};
}

void avd_steepness_range(const avd_ruler *ruler, avd_point x, const avd_box *box, double range[2]) {
    const avd_point before = {box->xmin - x.x, box->ymin - x.y};
    const avd_point after = {x.x - box->xmax, x.y - box->ymax};
    const avd_point least = {avd_max(avd_max(before.x, after.x), 0),
                             avd_max(avd_max(before.y, after.y), 0)};
    const avd_point most = {avd_min(before.x, after.x), avd_min(before.y, after.y)};
    range[0] = ruler->metric->flattest * avd_length(least);
    range[1] = ruler->metric->steepest * avd_length(most);
}

static avd_plane distance_of(const avd_ruler *ruler, const avd_piece *piece, avd_point x) {
    return piece->kind == AVD_PIECE_FLAT ? (avd_plane){0, {0, 0}}
                                         : ruler->ops->evaluate(ruler, piece, x);
}

static avd_plane weighted(const avd_piece *piece, avd_plane d) {
    return (avd_plane){d.value * piece->slope, avd_scale(d.gradient, piece->slope)};
}

/* Beside a long segment a cost is small, but it comes from a long way to the anchor. */
static double size_of_terms(const avd_piece *piece, avd_plane cost, avd_point x) {
    const avd_point v = avd_sub(x, piece->anchor);
    return avd_max(fabs(cost.value), fabs(cost.gradient.x * v.x) + fabs(cost.gradient.y * v.y));
}

avd_sample avd_cost_difference(const avd_curve *curve, avd_plane first, avd_plane second,
                               avd_point x) {
    const avd_plane a = weighted(&curve->first, first), b = weighted(&curve->second, second);
    const double head_start = curve->second.shift - curve->first.shift;
    const double size = size_of_terms(&curve->first, a, x) + size_of_terms(&curve->second, b, x);
    return (avd_sample){b.value - a.value + head_start, avd_sub(b.gradient, a.gradient),
                        AVD_ROUNDING * (size + fabs(head_start)) +
                            curve->ruler->noise * curve->steepness / 4,
                        a.gradient};
}

static avd_sample evaluate_difference(const avd_curve *curve, avd_point x) {
    return avd_cost_difference(curve, distance_of(curve->ruler, &curve->first, x),
                               distance_of(curve->ruler, &curve->second, x), x);
}

void avd_curve_between(avd_curve *curve, const avd_ruler *ruler, const avd_piece *first,
                       const avd_piece *second, double steepest) {
    curve->kind = AVD_CURVE_GENERAL;
    curve->evaluate = evaluate_difference;
    curve->ruler = ruler;
    curve->first = *first;
    curve->second = *second;
    curve->steepness = 0;
    curve->curving = INFINITY;
    curve->seed_count = 0;
    for (int i = 0; i < 2; i++) {
        const avd_piece *piece = i ? second : first;
        if (piece->kind != AVD_PIECE_FLAT) {
            curve->steepness += steepest * piece->slope;
        }
        if (piece->kind == AVD_PIECE_CONE) {
            curve->seeds[curve->seed_count++] = piece->anchor;
        }
    }
}
