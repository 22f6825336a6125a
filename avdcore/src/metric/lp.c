/* The Lp norm (|x|^p + |y|^p)^(1/p) on turned axes, for 1 < p < infinity. */
#include "base/error.h"
#include "metric/norm.h"

/* Beyond this p, and this near to 1, the norm equals its polygonal limit to a part in 1e12. */
#define LARGEST_P 1e12

typedef struct lp_metric {
    avd_metric base;
    double p;
    avd_point axis;
} lp_metric;

static avd_point to_axes(avd_point axis, avd_point v) {
    return (avd_point){avd_dot(axis, v), avd_cross(axis, v)};
}

/* Scaled by the larger coordinate, so that no power overflows. */
static avd_plane p_norm(double p, avd_point axis, avd_point v) {
    const avd_point u = to_axes(axis, v);
    const bool wide = fabs(u.x) >= fabs(u.y);
    const double large = fabs(wide ? u.x : u.y), small = fabs(wide ? u.y : u.x);
    if (large == 0) {
        return (avd_plane){0, {0, 0}};
    }
    const double ratio = small / large, share = pow(ratio, p - 1), sum = 1 + share * ratio;
    const double factor = pow(sum, 1 / p), major = factor / sum, minor = major * share;
    return (avd_plane){large * factor,
                       avd_add(avd_scale(axis, copysign(wide ? major : minor, u.x)),
                               avd_scale(avd_left_of(axis), copysign(wide ? minor : major, u.y)))};
}

static avd_plane norm(const avd_ruler *ruler, const avd_element *element, avd_point v) {
    (void)element;
    const lp_metric *lp = (const lp_metric *)ruler->metric;
    return p_norm(lp->p, lp->axis, v);
}

/* The gradient of the dual norm is the point of the unit circle with the given normal. */
static void prepare(const avd_ruler *ruler, const avd_site *site, const avd_element *element,
                    void *data) {
    (void)site;
    const lp_metric *lp = (const lp_metric *)ruler->metric;
    const avd_segment segment = avd_segment_of(element);
    const avd_plane dual = p_norm(lp->p / (lp->p - 1), lp->axis, avd_left_of(segment.along));
    *(avd_smooth_segment *)data =
        (avd_smooth_segment){segment, avd_slab_of(&segment, dual.gradient)};
}

static avd_plane distance(const avd_ruler *ruler, const avd_element *element, avd_point x,
                          avd_point *foot) {
    const avd_smooth_segment *data = element->data;
    const avd_slab *slab = element->kind == AVD_ELEMENT_SEGMENT ? &data->left : NULL;
    return avd_norm_distance(ruler, element, slab, norm, x, foot);
}

static avd_plane evaluate(const avd_ruler *ruler, const avd_piece *piece, avd_point x) {
    return avd_norm_evaluate(ruler, piece, norm, x);
}

/* Two points that a symmetry of the norm swaps have its mirror line as their bisector. */
static bool are_mirrored(const avd_ruler *ruler, avd_point v) {
    const avd_point u = to_axes(((const lp_metric *)ruler->metric)->axis, v);
    const double x = fabs(u.x), y = fabs(u.y);
    return avd_min(avd_min(x, y), fabs(x - y)) <= ruler->grain;
}

static avd_outcome duel(const avd_ruler *ruler, const avd_piece *first, const avd_piece *second,
                        avd_curve *curve) {
    if (first->kind != AVD_PIECE_CONE && second->kind != AVD_PIECE_CONE) {
        return avd_linear_duel(ruler, first, second, curve);
    }
    const double steepest = ruler->metric->steepest;
    if (first->kind == second->kind && avd_same_weights(first, second)) {
        const avd_point v = avd_sub(first->anchor, second->anchor);
        if (avd_same(first->anchor, second->anchor)) {
            return avd_lean_duel(first, second, curve);
        }
        if (are_mirrored(ruler, v)) {
            avd_curve_line(curve, first->anchor, v, avd_dot(v, v) / 2);
            return AVD_CONTESTED;
        }
    } else {
        const avd_outcome hidden = avd_hidden_cone(ruler, first, second, steepest);
        if (hidden != AVD_CONTESTED) {
            return hidden;
        }
    }
    avd_curve_between(curve, ruler, first, second, steepest);
    return AVD_CONTESTED;
}

static const avd_metric_ops lp_ops = {.name = "Lp",
                                      .data_size = {0, sizeof(avd_smooth_segment)},
                                      .prepare = prepare,
                                      .distance = distance,
                                      .range = avd_norm_range,
                                      .fork = avd_smooth_fork,
                                      .piece = avd_smooth_piece,
                                      .evaluate = evaluate,
                                      .duel = duel};

avd_status avd_metric_lp(double p, double rotation, avd_metric **metric, avd_error *error) {
    *metric = NULL;
    if (!(p >= 1)) {
        return avd_fail(error, AVD_ERROR_ARGUMENT,
                        "p must be at least 1, not %g: below 1 the formula is not a distance", p);
    }
    if (p <= 1 + 1 / LARGEST_P) {
        return avd_metric_manhattan(rotation, metric, error);
    }
    if (p >= LARGEST_P) {
        return avd_metric_chebyshev(rotation, metric, error);
    }
    if (!isfinite(rotation)) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "the rotation must be a finite number");
    }
    if (p == 2) {
        return avd_metric_copy(&avd_euclidean, metric, error);
    }
    const avd_status status = avd_metric_create(&lp_ops, sizeof(lp_metric), metric, error);
    if (status == AVD_OK) {
        lp_metric *lp = (lp_metric *)*metric;
        const double diagonal = pow(2, 1 / p - 0.5);
        lp->p = p;
        lp->axis = avd_direction(rotation);
        lp->base.flattest = avd_min(diagonal, 1);
        lp->base.steepest = avd_max(diagonal, 1);
    }
    return status;
}
