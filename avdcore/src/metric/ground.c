/* Ground distance, as a function of longitude and latitude in degrees; see ellipsoid.h.
 *
 * A segment is cut so finely that each part may stand in for its great circle. This file measures
 * whole elements, and ground_pieces.c gives their pieces and bisectors. */
#include "metric/ground.h"

#include "base/error.h"

/* Degrees. Over a box this large the sphere's own waviness is close to a cubic. */
#define SMOOTH_SIZE 12.0
#define LONGEST_ARC 2.0

/* Degrees: a few units in the last place of a unit vector. */
#define LEAST_NOISE 2e-13

/* A bound on the second derivatives of the local scale, relative to it, per unit of flattening. */
#define SCALE_RIPPLE 16.0

/* For any flattening allowed, a degree of latitude is this much of one on the sphere at least, and
 * so is the local scale of the major axis. */
#define LEAST_RATE 0.8

avd_conformal avd_ground_near_pole(const avd_ruler *ruler, double latitude) {
    const double cap = avd_min(AVD_POLAR_CAP, ruler->tolerance / 16);
    const bool in_cap = fabs(fabs(latitude) - 90) < cap;
    avd_conformal c = avd_ellipsoid_conformal(&avd_ground_of(ruler)->ellipsoid,
                                              in_cap ? copysign(90 - cap, latitude) : latitude);
    c.rate = in_cap && fabs(latitude) != 90 ? 0 : c.rate;
    return c;
}

static void prepare(const avd_ruler *ruler, const avd_site *site, const avd_element *element,
                    void *data) {
    (void)site;
    const avd_vector a = avd_ellipsoid_to_sphere(&avd_ground_of(ruler)->ellipsoid, element->a);
    *(avd_vector *)data = a;
    if (element->kind == AVD_ELEMENT_SEGMENT) {
        avd_ground_arc *e = data;
        e->b = avd_ellipsoid_to_sphere(&avd_ground_of(ruler)->ellipsoid, element->b);
        const avd_vector normal = avd_vector_cross(a, avd_vector_sub(e->b, a));
        const bool has_length = avd_vector_length(normal) > AVD_ROUNDING;
        e->length = has_length ? avd_vector_length(avd_vector_sub(e->b, a)) : 0;
        e->normal = avd_vector_scale(normal, has_length ? 1 / avd_vector_length(normal) : 0);
        e->leave = avd_vector_cross(e->normal, a);
        e->arrive = avd_vector_cross(e->normal, e->b);
    }
}

static void calibrate(avd_ruler *ruler) {
    ruler->tolerance *= (1 - AVD_SEGMENT_SHARE) / ruler->metric->steepest;
    ruler->noise = avd_max(ruler->noise, LEAST_NOISE);
    ruler->smooth = SMOOTH_SIZE;
    ruler->period = 360;
}

static size_t divisions(const avd_ruler *ruler, avd_point a, avd_point b) {
    const avd_point span = avd_sub(b, a);
    const double allowed = ruler->tolerance * AVD_SEGMENT_SHARE * AVD_RADIANS;
    const double sag = avd_swerve(span, avd_max(fabs(a.y), fabs(b.y))) / 8;
    return (size_t)avd_min(ceil(avd_max(sqrt(sag / allowed), avd_length(span) / LONGEST_ARC)), 1e9);
}

AVD_INLINE avd_plane from_element(const avd_ground_place *p, const avd_element *element,
                                  avd_point *foot) {
    bool at_b = false;
    if (avd_is_ground_arc(element)) {
        const avd_ground_arc *e = element->data;
        const avd_vector from_a = avd_vector_sub(p->at, e->a);
        const double past_a = avd_vector_dot(e->leave, from_a),
                     past_b = avd_vector_dot(e->arrive, avd_vector_sub(p->at, e->b));
        if (past_a > 0 && past_b < 0) {
            if (foot) {
                *foot = avd_lerp(element->a, element->b, past_a / (past_a - past_b));
            }
            return avd_ground_from_circle(p, e, avd_vector_dot(e->normal, from_a) < 0 ? -1 : 1);
        }
        at_b = past_a + past_b > 0;
    }
    if (foot) {
        *foot = at_b ? element->b : element->a;
    }
    return avd_ground_from_point(p, *(at_b ? &((const avd_ground_arc *)element->data)->b
                                           : (const avd_vector *)element->data));
}

static avd_plane distance(const avd_ruler *ruler, const avd_element *element, avd_point x,
                          avd_point *foot) {
    const avd_ground_place place = avd_ground_place_of(ruler, x);
    return from_element(&place, element, foot);
}

static double chart_bend(const avd_ruler *ruler, avd_point centre, avd_point half) {
    const double e = avd_ground_of(ruler)->ellipsoid.eccentricity * AVD_RADIANS;
    return avd_swerve(half, fabs(centre.y) + half.y) +
           SCALE_RIPPLE / 2 * e * e * avd_dot(half, half);
}

void avd_ground_view_of(const avd_ruler *ruler, avd_point centre, avd_point half,
                        avd_ground_view *view) {
    const avd_ground_place place = avd_ground_place_of(ruler, centre), *p = &place;
    const double parallel = sqrt(p->east.x * p->east.x + p->east.y * p->east.y);
    const avd_vector east = avd_vector_scale(p->east, 1 / parallel),
                     north = avd_vector_cross(p->at, east);
    *view =
        (avd_ground_view){.centre = place,
                          .east = east,
                          .north = north,
                          .rate = {p->scale * parallel, p->scale * avd_vector_dot(p->north, north)},
                          .radius = avd_ground_of(ruler)->radius,
                          .reach = avd_length(half) * AVD_RADIANS,
                          .bend = chart_bend(ruler, centre, half),
                          .is_polar = fabs(centre.y) + half.y > 89};
}

/* A little less than the angle from an element to a box, by the nearest parallel or meridian. */
static double angle_to_box(const avd_element *element, avd_point centre, avd_point half) {
    const avd_vector *a = element->data;
    const double north = (fabs(element->a.y - centre.y) - half.y) * AVD_RADIANS;
    const double east = fabs(avd_wrap_longitude(element->a.x - centre.x)) - half.x;
    const double turn = avd_clamp(east, 0, 90) * AVD_RADIANS;
    const double across = turn * (1 - turn * turn / 6) * sqrt(a->x * a->x + a->y * a->y);
    const double length = avd_is_ground_arc(element) ? ((const avd_ground_arc *)a)->length : 0;
    return avd_max(LEAST_RATE * north, across) - 1.01 * length;
}

/* On the sphere the distance from a point curves by cot(d) and that from a great circle by
 * -tan(d). Far from an arc, its first end stands in for it. */
static avd_bounds bounds(const avd_ruler *ruler, const avd_element *element, avd_point centre,
                         avd_point half) {
    const double radius = avd_ground_of(ruler)->radius,
                 e = avd_ground_of(ruler)->ellipsoid.eccentricity;
    const double r = avd_length(half) * AVD_RADIANS;
    const avd_ground_place place = avd_ground_place_of(ruler, centre), *p = &place;
    avd_plane d = from_element(p, element, NULL);
    double farthest = d.value / radius * (1 + e * e) + r, extra = 0, curving = 0;
    if (avd_is_ground_arc(element) && farthest < 1) {
        curving = farthest * AVD_ARC_CURVING;
    } else {
        if (avd_is_ground_arc(element)) {
            extra = ((const avd_ground_arc *)element->data)->length * 1.01;
            d = avd_ground_from_point(p, ((const avd_ground_arc *)element->data)->a);
            farthest += extra;
        }
        curving = farthest < M_PI_2 ? 0 : farthest < M_PI ? 1 / (M_PI - farthest) : INFINITY;
    }
    const double bend = chart_bend(ruler, centre, half) + curving * r * r;
    if (!(bend < 2 * r) || avd_max(half.x, half.y) > SMOOTH_SIZE / 2) {
        avd_bounds level = avd_steepness_bounds(ruler, d.value - radius * extra, half);
        const double axis = avd_ground_of(ruler)->ellipsoid.semi_major;
        level.below.value =
            avd_max(level.below.value, LEAST_RATE * axis * angle_to_box(element, centre, half));
        return level;
    }
    d.value -= radius * (bend / 2 + extra);
    return (avd_bounds){d, radius * (bend / 2 + extra)};
}

static void range(const avd_ruler *ruler, avd_point x, const avd_box *box, double limits[2]) {
    const avd_point half = {(box->xmax - box->xmin) / 2, (box->ymax - box->ymin) / 2};
    const avd_point centre = {box->xmin + half.x, box->ymin + half.y};
    const avd_vector middle = avd_ground_place_of(ruler, centre).at;
    const avd_ground_place place = avd_ground_place_of(ruler, x);
    const double widest = cos(avd_max(fabs(centre.y) - half.y, 0) * AVD_RADIANS);
    const double spread = avd_length((avd_point){half.x * widest, half.y}) + ruler->tolerance;
    const double d = avd_ground_from_point(&place, middle).value;
    limits[0] = avd_max(d - spread * ruler->metric->steepest, 0);
    limits[1] = d + spread * ruler->metric->steepest;
}

const avd_metric_ops avd_ground_ops = {.name = "ground",
                                       .absolute = true,
                                       .data_size = {sizeof(avd_vector), sizeof(avd_ground_arc)},
                                       .prepare = prepare,
                                       .calibrate = calibrate,
                                       .divisions = divisions,
                                       .distance = distance,
                                       .bounds = bounds,
                                       .range = range,
                                       .fork = avd_ground_fork,
                                       .piece = avd_ground_piece,
                                       .evaluate = avd_ground_evaluate,
                                       .duel = avd_ground_duel};

const avd_ellipsoid *avd_metric_ellipsoid(const avd_metric *metric) {
    return metric && metric->ops == &avd_ground_ops
               ? &((const avd_ground_metric *)metric)->ellipsoid
               : NULL;
}

avd_status avd_metric_ground(double semi_major, double flattening, avd_metric **metric,
                             avd_error *error) {
    *metric = NULL;
    if (!(semi_major > 0 && semi_major <= AVD_MAX_COORDINATE && flattening >= 0 &&
          flattening <= 0.1)) {
        return avd_fail(error, AVD_ERROR_ARGUMENT,
                        "an ellipsoid needs a positive axis and a flattening from 0 to 0.1");
    }
    const avd_status status =
        avd_metric_create(&avd_ground_ops, sizeof(avd_ground_metric), metric, error);
    if (status == AVD_OK) {
        avd_ground_metric *ground = (avd_ground_metric *)*metric;
        avd_ellipsoid_init(&ground->ellipsoid, semi_major, flattening);
        ground->radius = semi_major * (1 + 2 * flattening);
        ground->base.flattest = 0;
        ground->base.steepest = semi_major * (1 + 8 * flattening) * AVD_RADIANS;
    }
    return status;
}
