/* What the norms share. Under any norm, the distance to a segment is linear in a slab on either
 * side and a cone behind either end. */
#ifndef AVD_METRIC_NORM_H
#define AVD_METRIC_NORM_H

#include "metric/metric.h"

enum avd_segment_state {
    AVD_ANYWHERE,
    AVD_PAST_A,
    AVD_IN_SLAB,
    AVD_BEHIND_A,
    AVD_BEHIND_B,
    AVD_RIGHT_SIDE,
    AVD_LEFT_SIDE
};

/* The start of every norm's data for a segment. */
typedef struct avd_segment {
    avd_point along; /* the Euclidean unit vector from a to b */
    double length;
} avd_segment;

/* One side of a segment. */
typedef struct avd_slab {
    avd_point normal; /* the distance is normal . (x - a) */
    avd_point along;  /* along . (x - a) is 0 on the limit through a and grows towards b */
} avd_slab;

/* The data of a segment under a symmetric norm. */
typedef struct avd_smooth_segment {
    avd_segment segment;
    avd_slab left;
} avd_smooth_segment;

/* A norm's value and gradient at a vector, as measured from an element. */
typedef avd_plane avd_norm(const avd_ruler *ruler, const avd_element *element, avd_point v);

avd_segment avd_segment_of(const avd_element *element);

/* The slab whose shortest paths run parallel to `travel`, a vector of norm one. */
avd_slab avd_slab_of(const avd_segment *segment, avd_point travel);

/* The distance to a segment from x, which is on the side of the slab unless the norm is
 * symmetric; or to a point, for which `slab` is NULL. */
avd_plane avd_norm_distance(const avd_ruler *ruler, const avd_element *element,
                            const avd_slab *slab, avd_norm *norm, avd_point x, avd_point *foot);

/* avd_metric_ops.range of a norm that all sites share. */
void avd_norm_range(const avd_ruler *ruler, avd_point x, const avd_box *box, double range[2]);

/* avd_metric_ops.fork and .piece of a smooth symmetric norm, given the left slab. */
bool avd_slab_fork(const avd_element *element, const avd_slab *left, uint32_t state,
                   avd_fork *fork);
void avd_slab_piece(const avd_ruler *ruler, const avd_slab *left, avd_piece *piece);

/* The same, for data that starts with an avd_smooth_segment. */
bool avd_smooth_fork(const avd_ruler *ruler, const avd_element *element, uint32_t state,
                     avd_fork *fork);
void avd_smooth_piece(const avd_ruler *ruler, avd_piece *piece);

static inline avd_plane avd_norm_evaluate(const avd_ruler *ruler, const avd_piece *piece,
                                          avd_norm *norm, avd_point x) {
    const avd_point v = avd_sub(x, piece->anchor);
    return piece->kind == AVD_PIECE_LINEAR ? (avd_plane){avd_dot(piece->normal, v), piece->normal}
                                           : norm(ruler, piece->element, v);
}

/* How far rounding may have turned a segment of this length, in radians. */
double avd_wobble(const avd_ruler *ruler, double length);

/* Neither piece is a cone. */
avd_outcome avd_linear_duel(const avd_ruler *ruler, const avd_piece *first, const avd_piece *second,
                            avd_curve *curve);

/* Two cones of equal cost at one anchor: each segment claims the side that it leans to. */
avd_outcome avd_lean_duel(const avd_piece *first, const avd_piece *second, avd_curve *curve);

/* For pieces of one metric: a cone that is no cheaper at its own anchor than a piece that grows no
 * faster is cheaper nowhere. Yields AVD_CONTESTED, without a curve, when that settles nothing. */
avd_outcome avd_hidden_cone(const avd_ruler *ruler, const avd_piece *first, const avd_piece *second,
                            double steepest);

/* The duel under norms that are the square roots of two forms. */
avd_outcome avd_quadratic_duel(const avd_ruler *ruler, const avd_piece *first,
                               const avd_piece *second, const avd_form forms[2], avd_curve *curve);

static inline bool avd_same_weights(const avd_piece *first, const avd_piece *second) {
    return first->slope == second->slope && first->shift == second->shift;
}

/* The Euclidean distance, here so that the hottest loops can have it inline. */
static inline avd_plane avd_euclidean_distance(const avd_element *element, avd_point x) {
    avd_point v = avd_sub(x, element->a);
    if (element->kind == AVD_ELEMENT_SEGMENT) {
        const avd_segment *segment = element->data;
        const double along = avd_dot(v, segment->along);
        if (along >= segment->length) {
            v = avd_sub(x, element->b);
        } else if (along > 0) {
            const double across = avd_cross(segment->along, v);
            return (avd_plane){fabs(across),
                               avd_scale(avd_left_of(segment->along), copysign(1, across))};
        }
    }
    const double length = avd_length(v);
    return (avd_plane){length, avd_scale(v, length > 0 ? 1 / length : 0)};
}

#endif
