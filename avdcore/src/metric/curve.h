/* A curve is the zero set of a function that is smooth where it is used: a bisector, or the limit
 * of one piece of a distance. It runs with the positive side on its left. */
#ifndef AVD_METRIC_CURVE_H
#define AVD_METRIC_CURVE_H

#include "base/plane.h"

typedef struct avd_element avd_element;
typedef struct avd_ruler avd_ruler;

typedef enum avd_piece_kind {
    AVD_PIECE_FLAT,   /* zero: the inside of a polygon */
    AVD_PIECE_LINEAR, /* normal . (x - anchor) */
    AVD_PIECE_CONE    /* the distance from the anchor, or any other curved function */
} avd_piece_kind;

/* The part of an element's cost that one formula gives: slope * d + shift, or d^2 + shift. */
typedef struct avd_piece {
    const avd_element *element;
    avd_piece_kind kind;
    uint32_t state; /* the metric's name for this piece */
    double slope, shift;
    bool power;
    avd_point anchor;
    avd_point normal;
    avd_point lean; /* of a cone: the direction in which its segment leaves the anchor, or zero */
    double wobble;  /* of a linear piece: how far rounded input may have turned it, in radians */
} avd_piece;

typedef struct avd_sample {
    double value;
    avd_point gradient;
    double noise;    /* a bound on the rounding error of `value` */
    avd_point swing; /* of a general curve: the gradient of its first cost alone */
} avd_sample;

typedef enum avd_curve_kind {
    AVD_CURVE_LINE,
    AVD_CURVE_CONIC,
    AVD_CURVE_GENERAL,
    AVD_CURVE_OVAL /* general, but as tame as an ellipse or parabola, and of known `curving` */
} avd_curve_kind;

/* The quadratic form xx x^2 + 2 xy x y + yy y^2. */
typedef struct avd_form {
    double xx, xy, yy;
} avd_form;

#define AVD_MAX_SEEDS 4

typedef struct avd_curve avd_curve;
struct avd_curve {
    avd_curve_kind kind;

    /* A line or conic is constant + linear . d + form(d), with d = x - origin. */
    avd_point origin, linear;
    double constant;
    avd_form form;
    double magnitude[3]; /* of the terms of each degree before they cancelled */
    bool is_one_branch;  /* even if it is a hyperbola, as far as it is used */

    /* Every closed loop of the curve surrounds a seed, and every corner is at one. */
    avd_point seeds[AVD_MAX_SEEDS];
    int seed_count;

    /* A general curve. */
    avd_sample (*evaluate)(const avd_curve *curve, avd_point x);
    const avd_ruler *ruler;
    double steepness; /* a bound on the gradient's length; 0 if it varies too slowly to matter */
    double
        curving; /* a bound on its second derivative in any direction; infinite if none is known */
    avd_piece first, second;
    double data[8];
};

/* One rounding error, with room for the few operations of a formula. */
#define AVD_ROUNDING 0x1p-50

static inline avd_point avd_form_apply(avd_form form, avd_point d) {
    return (avd_point){form.xx * d.x + form.xy * d.y, form.xy * d.x + form.yy * d.y};
}

static inline avd_point avd_left_of(avd_point direction) {
    return (avd_point){-direction.y, direction.x};
}

static inline double avd_taxicab(avd_point v) {
    return fabs(v.x) + fabs(v.y);
}

static inline avd_point avd_unit(avd_point v) {
    const double length = avd_length(v);
    return length > 0 ? avd_scale(v, 1 / length) : v;
}

static inline void avd_curve_line(avd_curve *curve, avd_point origin, avd_point normal,
                                  double constant) {
    curve->kind = AVD_CURVE_LINE;
    curve->origin = origin;
    curve->linear = normal;
    curve->constant = constant;
    curve->seed_count = 0;
}

static inline avd_sample avd_line_sample(const avd_curve *line, avd_point x) {
    const double across = line->linear.x * (x.x - line->origin.x);
    const double up = line->linear.y * (x.y - line->origin.y);
    return (avd_sample){line->constant + (across + up),
                        line->linear,
                        AVD_ROUNDING * (fabs(across) + fabs(up)),
                        {0, 0}};
}

static inline avd_sample avd_curve_sample(const avd_curve *curve, avd_point x) {
    if (curve->kind != AVD_CURVE_CONIC) {
        return curve->kind == AVD_CURVE_LINE ? avd_line_sample(curve, x)
                                             : curve->evaluate(curve, x);
    }
    const avd_point d = avd_sub(x, curve->origin);
    const avd_point bend = avd_form_apply(curve->form, d), mean = avd_add(curve->linear, bend);
    const double r = avd_taxicab(d);
    const double *m = curve->magnitude;
    return (avd_sample){curve->constant + avd_dot(mean, d),
                        avd_add(mean, bend),
                        AVD_ROUNDING * (m[0] + r * (m[1] + r * m[2])),
                        {0, 0}};
}

/* An ellipse or a parabola. A hyperbola may be nearly two lines, with another branch close by. */
static inline bool avd_is_one_branch(const avd_curve *curve) {
    const avd_form *f = &curve->form;
    return curve->kind == AVD_CURVE_OVAL ||
           (curve->kind == AVD_CURVE_CONIC &&
            (curve->is_one_branch ||
             f->xx * f->yy - f->xy * f->xy >= -AVD_ROUNDING * (f->xx * f->xx + f->yy * f->yy)));
}

/* Starts a conic with no terms, and adds factor * form(x - centre) or factor * (normal . d + c)^2.
 */
void avd_conic_start(avd_curve *curve, avd_point origin, double constant);
void avd_conic_add_form(avd_curve *curve, double factor, avd_form form, avd_point centre);
void avd_conic_add_square(avd_curve *curve, double factor, avd_point normal, double c);

/* Moves along a unit direction, by at most `limit`, to where the curve's function rises through
 * zero. Returns the signed step, correct to `precision`, or NaN if there is no such place. `there`
 * receives the gradient and the noise at that place. */
double avd_curve_reach(const avd_curve *curve, avd_point from, avd_point direction, double limit,
                       double precision, avd_sample *there);

#endif
