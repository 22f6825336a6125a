/* The ovals compare squares of angles. Unlike the angle, its square is smooth at the site, and is a
 * series in the square of the chord, so it needs no root. */
#include "metric/ground_curves.h"

#include <string.h>

/* Bounds on second derivatives per square degree: of a unit vector, and of a squared angle. */
#define CHART_CURVING (1.8 * AVD_RADIANS * AVD_RADIANS)
#define SQUARE_CURVING (7 * AVD_RADIANS * AVD_RADIANS)

/* Radians: more than any distance on the sphere. */
#define BEYOND_ALL 4.0

/* In avd_curve.data. */
typedef struct operands {
    avd_vector first, second;
    double factors[2];
} operands;

typedef avd_sample evaluator(const avd_curve *curve, avd_point x);

AVD_INLINE operands operands_of(const avd_curve *curve) {
    const double *d = curve->data;
    return (operands){{d[0], d[1], d[2]}, {d[3], d[4], d[5]}, {d[6], d[7]}};
}

static void start(avd_curve *curve, const avd_ruler *ruler, evaluator *evaluate, operands o,
                  double curving) {
    _Static_assert(sizeof o <= sizeof curve->data, "the operands fit a curve");
    curve->kind = avd_has_ovals(ruler) ? AVD_CURVE_OVAL : AVD_CURVE_GENERAL;
    curve->evaluate = evaluate;
    curve->ruler = ruler;
    curve->steepness = 0;
    curve->curving = curving;
    curve->seed_count = 0;
    memcpy(curve->data, &o, sizeof o);
}

static avd_sample evaluate_plane(const avd_curve *curve, avd_point x) {
    const avd_ground_place p = avd_ground_place_of(curve->ruler, x);
    const operands o = operands_of(curve);
    return (avd_sample){avd_vector_dot(o.first, avd_vector_sub(p.at, o.second)) + o.factors[0],
                        avd_ground_gradient(&p, o.first),
                        o.factors[1],
                        {0, 0}};
}

avd_outcome avd_great_circle(avd_curve *curve, const avd_ruler *ruler, avd_vector normal,
                             avd_vector base, double constant) {
    const operands o = {normal, base, {constant, AVD_ROUNDING * avd_vector_taxicab(normal)}};
    start(curve, ruler, evaluate_plane, o, CHART_CURVING * avd_vector_length(normal));
    return AVD_CONTESTED;
}

static avd_sample evaluate_meridians(const avd_curve *curve, avd_point x) {
    const operands o = operands_of(curve);
    const avd_point turn = avd_scale(
        avd_ellipsoid_meridian(&avd_ground_of(curve->ruler)->ellipsoid, x.x - o.factors[0]),
        o.factors[1]);
    return (avd_sample){turn.y, {turn.x * AVD_RADIANS, 0}, AVD_ROUNDING, {0, 0}};
}

avd_outcome avd_meridians_between(avd_curve *curve, const avd_ruler *ruler, double first,
                                  double second) {
    const double apart = remainder(first - second, 360);
    const operands o = {.factors = {second + apart / 2, copysign(1, apart)}};
    start(curve, ruler, evaluate_meridians, o, CHART_CURVING);
    return AVD_CONTESTED;
}

AVD_INLINE avd_sample sum_of(const avd_ground_place *p, avd_squared_angle a, avd_squared_angle b) {
    return (avd_sample){a.value + b.value,
                        avd_ground_gradient(p, avd_vector_mix(a.rise, 1, b.rise, 1)),
                        AVD_ROUNDING * (a.blur + b.blur),
                        {0, 0}};
}

static avd_sample evaluate_apollonius(const avd_curve *curve, avd_point x) {
    const avd_ground_place p = avd_ground_place_of(curve->ruler, x);
    const operands o = operands_of(curve);
    return sum_of(&p, avd_square_of_chord(avd_vector_sub(p.at, o.first), o.factors[0]),
                  avd_square_of_chord(avd_vector_sub(p.at, o.second), o.factors[1]));
}

void avd_ground_apollonius(avd_curve *curve, const avd_ruler *ruler, avd_vector first,
                           avd_vector second, double ratio) {
    const double a = ratio > 1 ? 1 / (ratio * ratio) : 1, b = ratio > 1 ? 1 : ratio * ratio;
    const double unlikeness = fabs(a - b) + 2 * avd_vector_taxicab(avd_vector_sub(first, second));
    start(curve, ruler, evaluate_apollonius, (operands){first, second, {-a, b}},
          SQUARE_CURVING * unlikeness);
}

/* The angle from a great circle is half of that to the place's mirror image in it. */
static avd_sample evaluate_parabola(const avd_curve *curve, avd_point x) {
    const avd_ground_place p = avd_ground_place_of(curve->ruler, x);
    const operands o = operands_of(curve);
    const avd_vector from_image = avd_vector_scale(o.second, 2 * avd_vector_dot(o.second, p.at));
    avd_squared_angle side = avd_square_of_chord(from_image, o.factors[0] / 2);
    side.value /= 2;
    return sum_of(&p, avd_square_of_chord(avd_vector_sub(p.at, o.first), -o.factors[0]), side);
}

void avd_ground_parabola(avd_curve *curve, const avd_ruler *ruler, double sign, avd_vector point,
                         avd_vector normal) {
    start(curve, ruler, evaluate_parabola, (operands){point, normal, {sign, 0}}, SQUARE_CURVING);
}

static avd_sample evaluate_circle(const avd_curve *curve, avd_point x) {
    const avd_ground_place p = avd_ground_place_of(curve->ruler, x);
    const operands o = operands_of(curve);
    const double per_scale = 1 / p.scale, angle = o.factors[1] * per_scale;
    const avd_squared_angle limit = {o.factors[0] * angle * angle, {0, 0, 0}, angle};
    avd_sample sample =
        sum_of(&p, avd_square_of_chord(avd_vector_sub(p.at, o.first), -o.factors[0]), limit);
    sample.gradient.y -= 2 * limit.value * p.scale_change * per_scale;
    return sample;
}

void avd_ground_circle(avd_curve *curve, const avd_ruler *ruler, double sign, avd_vector point,
                       double distance) {
    const double limit = avd_min(distance, BEYOND_ALL * avd_ground_of(ruler)->radius);
    start(curve, ruler, evaluate_circle, (operands){.first = point, .factors = {sign, limit}},
          SQUARE_CURVING);
}
