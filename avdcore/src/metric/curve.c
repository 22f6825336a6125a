#include "metric/curve.h"

/* Bisection alone narrows any bracket to rounding in this many steps. */
#define MAX_STEPS 64

/* Radians. The gradient from before the last step serves if that step turns it by less. */
#define SLIGHT_TURN 0.005

void avd_conic_start(avd_curve *curve, avd_point origin, double constant) {
    avd_curve_line(curve, origin, (avd_point){0, 0}, constant);
    curve->kind = AVD_CURVE_CONIC;
    curve->form = (avd_form){0, 0, 0};
    curve->is_one_branch = false;
    curve->magnitude[0] = fabs(constant);
    curve->magnitude[1] = curve->magnitude[2] = 0;
}

static void add_terms(avd_curve *curve, double factor, double constant, avd_point half_linear,
                      avd_form form) {
    curve->constant += factor * constant;
    curve->linear = avd_add(curve->linear, avd_scale(half_linear, 2 * factor));
    curve->form.xx += factor * form.xx;
    curve->form.xy += factor * form.xy;
    curve->form.yy += factor * form.yy;
    curve->magnitude[0] += fabs(factor) * constant;
    curve->magnitude[1] += fabs(factor) * 2 * avd_taxicab(half_linear);
    curve->magnitude[2] += fabs(factor) * avd_max(form.xx, form.yy);
}

void avd_conic_add_form(avd_curve *curve, double factor, avd_form form, avd_point centre) {
    const avd_point away = avd_sub(curve->origin, centre), bend = avd_form_apply(form, away);
    add_terms(curve, factor, avd_dot(away, bend), bend, form);
}

void avd_conic_add_square(avd_curve *curve, double factor, avd_point normal, double c) {
    add_terms(curve, factor, c * c, avd_scale(normal, c),
              (avd_form){normal.x * normal.x, normal.x * normal.y, normal.y * normal.y});
}

static double reach_conic(const avd_curve *curve, avd_point from, avd_point direction,
                          avd_sample *at) {
    *at = avd_curve_sample(curve, from);
    const avd_point bend = avd_form_apply(curve->form, direction);
    const double a = avd_dot(direction, bend), b = avd_dot(at->gradient, direction);
    const double root = sqrt(b * b - 4 * a * at->value);
    const double step = b > 0 ? -2 * at->value / (b + root) : (root - b) / (2 * a);
    at->gradient = avd_add(at->gradient, avd_scale(bend, 2 * step));
    return step;
}

static double reach_by_newton(const avd_curve *curve, avd_point from, avd_point direction,
                              double limit, double precision, avd_sample *at) {
    double low = -limit, high = limit, step = 0;
    for (int i = 0; i < MAX_STEPS; i++) {
        *at = avd_curve_sample(curve, avd_add(from, avd_scale(direction, step)));
        const double rise = avd_dot(at->gradient, direction);
        if (fabs(at->value) <= at->noise / 4) {
            return step;
        }
        *(at->value < 0 ? &low : &high) = step;
        const double change = -at->value / rise, next = step + change;
        /* Where the curving is known, so is the error that a step leaves. */
        const double turn =
            curve->kind == AVD_CURVE_OVAL ? curve->curving * fabs(change) / rise : 1;
        if (rise > 0 && fabs(change) * (turn < SLIGHT_TURN ? turn : 1) <= precision) {
            return next;
        }
        if (high - low <= precision) {
            return low > -limit && high < limit ? step : NAN;
        }
        step = next > low && next < high ? next : (low + high) / 2;
    }
    return NAN;
}

double avd_curve_reach(const avd_curve *curve, avd_point from, avd_point direction, double limit,
                       double precision, avd_sample *there) {
    const double step = curve->kind == AVD_CURVE_CONIC
                            ? reach_conic(curve, from, direction, there)
                            : reach_by_newton(curve, from, direction, limit, precision, there);
    return fabs(step) <= limit ? step : NAN;
}
