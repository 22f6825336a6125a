/* What the files of the ground metric share. */
#ifndef AVD_METRIC_GROUND_H
#define AVD_METRIC_GROUND_H

#include "metric/ellipsoid.h"
#include "metric/metric.h"

typedef struct avd_ground_metric {
    avd_metric base;
    double radius; /* the greatest length of a radian */
    avd_ellipsoid ellipsoid;
} avd_ground_metric;

/* A place on the sphere, and how it moves per degree. */
typedef struct avd_ground_place {
    avd_vector at, east, north;
    double scale, scale_change;
} avd_ground_place;

/* A segment's avd_element.data. */
typedef struct avd_ground_arc {
    avd_vector a; /* all that a point has */
    avd_vector b, normal;
    avd_vector leave, arrive; /* its directions at a and b */
    double length;            /* of the chord; 0 if the ends coincide, as they do at a pole */
} avd_ground_arc;

/* A box of longitudes and latitudes, as every element's bounds over it need it. */
typedef struct avd_ground_view {
    avd_ground_place centre;
    avd_vector east, north; /* there, of length 1 */
    avd_point rate;         /* metres per degree east and north */
    double radius;          /* the greatest scale */
    double reach;           /* radians from the centre to a corner, at most */
    double bend;            /* radians: twice the sag that the chart and the scale give */
    bool is_polar;          /* it comes within a degree of a pole */
} avd_ground_view;

/* Of the tolerance, this share is spent on segments and the rest on drawing curves. */
#define AVD_SEGMENT_SHARE 0.2

/* Within a radian of a great circle, the distance d from it curves by less than this times d. */
#define AVD_ARC_CURVING 1.6

/* asin(s) / s - 1 for u = s^2, a little short: the series has no negative term. */
#define AVD_ARCSINE_TAIL(u)                                                                        \
    ((u) *                                                                                         \
     (1. / 6 + (u) * (3. / 40 + (u) * (15. / 336 + (u) * (105. / 3456 + (u) * (945. / 42240))))))

/* Below this sine the first terms of its series give the angle to the last bit. */
#define AVD_SMALL_SINE 0.04

/* Degrees. At a pole longitude means nothing, so a border through it would have no place to end
 * on the frame. Places in this cap are measured at its edge instead. */
#define AVD_POLAR_CAP 1e-7

extern const avd_metric_ops avd_ground_ops;

void avd_ground_view_of(const avd_ruler *ruler, avd_point centre, avd_point half,
                        avd_ground_view *view);

/* Members of avd_ground_ops. */
bool avd_ground_fork(const avd_ruler *ruler, const avd_element *element, uint32_t state,
                     avd_fork *fork);
void avd_ground_piece(const avd_ruler *ruler, avd_piece *piece);
avd_plane avd_ground_evaluate(const avd_ruler *ruler, const avd_piece *piece, avd_point x);
avd_outcome avd_ground_duel(const avd_ruler *ruler, const avd_piece *first, const avd_piece *second,
                            avd_curve *curve);

static inline const avd_ground_metric *avd_ground_of(const avd_ruler *ruler) {
    return (const avd_ground_metric *)ruler->metric;
}

/* For a latitude in a polar cap, or past a pole. */
avd_conformal avd_ground_near_pole(const avd_ruler *ruler, double latitude);

AVD_INLINE avd_ground_place avd_ground_place_of(const avd_ruler *ruler, avd_point x) {
    const avd_ellipsoid *ellipsoid = &avd_ground_of(ruler)->ellipsoid;
    const avd_point meridian = avd_ellipsoid_meridian(ellipsoid, x.x);
    const avd_conformal c = __builtin_expect(fabs(x.y) < 90 - AVD_POLAR_CAP, true)
                                ? avd_conformal_by_table(ellipsoid, x.y)
                                : avd_ground_near_pole(ruler, x.y);
    const avd_vector at = {c.cosine * meridian.x, c.cosine * meridian.y, c.sine};
    const double rate = c.rate * AVD_RADIANS, inwards = -c.sine * rate;
    return (avd_ground_place){at,
                              {-at.y * AVD_RADIANS, at.x * AVD_RADIANS, 0},
                              {inwards * meridian.x, inwards * meridian.y, c.cosine * rate},
                              c.scale,
                              c.scale_rate * AVD_RADIANS};
}

/* The growth per degree of a function that grows along `rise` in space. */
AVD_INLINE avd_point avd_ground_gradient(const avd_ground_place *p, avd_vector rise) {
    return (avd_point){rise.x * p->east.x + rise.y * p->east.y, avd_vector_dot(rise, p->north)};
}

/* The ground length of an angle that grows along `rise`. */
AVD_INLINE avd_plane avd_ground_length(const avd_ground_place *p, double angle, avd_vector rise) {
    const avd_point gradient = avd_scale(avd_ground_gradient(p, rise), p->scale);
    return (avd_plane){p->scale * angle, {gradient.x, gradient.y + p->scale_change * angle}};
}

static inline double avd_arcsine(double sine) {
    return fabs(sine) < AVD_SMALL_SINE ? sine + sine * AVD_ARCSINE_TAIL(sine * sine) : asin(sine);
}

/* Past a right angle the chord to the antipode is the more precise. */
AVD_INLINE avd_plane avd_ground_from_point(const avd_ground_place *p, avd_vector site) {
    const bool is_near = avd_vector_dot(p->at, site) > 0;
    const avd_vector away =
        is_near ? avd_vector_sub(p->at, site) : avd_vector_mix(p->at, -1, site, -1);
    const double square = avd_vector_dot(away, away), angle = 2 * avd_arcsine(sqrt(square) / 2);
    const double sine = sqrt(square * (1 - square / 4));
    return avd_ground_length(p, is_near ? angle : M_PI - angle,
                             avd_vector_scale(away, sine > 0 ? 1 / sine : 0));
}

AVD_INLINE avd_plane avd_ground_from_circle(const avd_ground_place *p, const avd_ground_arc *e,
                                            double side) {
    const double sine = side * avd_vector_dot(e->normal, avd_vector_sub(p->at, e->a));
    const bool is_near = fabs(sine) < 0.5;
    const double cosine =
        is_near ? sqrt(1 - sine * sine) : avd_vector_length(avd_vector_cross(e->normal, p->at));
    return avd_ground_length(p, is_near ? avd_arcsine(sine) : atan2(sine, cosine),
                             avd_vector_scale(e->normal, cosine > 0 ? side / cosine : 0));
}

static inline bool avd_is_ground_arc(const avd_element *element) {
    return element->kind == AVD_ELEMENT_SEGMENT &&
           ((const avd_ground_arc *)element->data)->length > 0;
}

#endif
