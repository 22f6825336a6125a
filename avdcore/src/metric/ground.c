/* Ground distance, as a function of longitude and latitude in degrees; see ellipsoid.h.
 *
 * A segment is cut so finely that each part may stand in for its great circle. The pieces are
 * those of the plane, and their limits and the bisectors of like pieces are great circles. */
#include "metric/ground.h"

#include "base/error.h"
#include "metric/norm.h"

#include <string.h>

/* Of the tolerance, this share is spent on segments and the rest on drawing curves. */
#define SEGMENT_SHARE 0.2

/* Degrees. Over a box this large the sphere's own waviness is close to a cubic. */
#define SMOOTH_SIZE 12.0
#define LONGEST_ARC 2.0

/* Degrees: a few units in the last place of a unit vector. */
#define LEAST_NOISE 2e-13

/* Degrees. At a pole longitude means nothing, so a border through it would have no place to end
 * on the frame. Places in this cap are measured at its edge instead. */
#define POLAR_CAP 1e-7

/* A bound on the second derivatives of the local scale, relative to it, per unit of flattening. */
#define SCALE_RIPPLE 16.0

/* The same for a unit vector as a function of longitude and latitude, per square degree. */
#define CHART_CURVING (1.8 * AVD_RADIANS * AVD_RADIANS)

/* Below this sine the first terms of its series give the angle to the last bit. */
#define SMALL_SINE 0.04

typedef struct ground_metric {
    avd_metric base;
    avd_ellipsoid ellipsoid;
    double radius; /* the greatest length of a radian */
} ground_metric;

typedef avd_ground_arc arc;

/* A place on the sphere, and how it moves per degree. */
typedef struct place {
    avd_vector at, east, north;
    double scale, scale_change;
} place;

/* Behind the first end a place may also be behind the second, on the far side of the sphere. */
enum {
    NOT_PAST_A = AVD_LEFT_SIDE + 1,
    FAR_SIDE
};

static avd_vector minus(avd_vector a, avd_vector b) {
    return avd_vector_mix(a, 1, b, -1);
}

static avd_vector times(avd_vector a, double factor) {
    return (avd_vector){a.x * factor, a.y * factor, a.z * factor};
}

static double length(avd_vector a) {
    return sqrt(avd_vector_dot(a, a));
}

static const ground_metric *ground_of(const avd_ruler *ruler) {
    return (const ground_metric *)ruler->metric;
}

static void derive_place(const avd_ruler *ruler, avd_point x, place *p) {
    const double cap = avd_min(POLAR_CAP, ruler->tolerance / 16);
    const bool in_cap = fabs(fabs(x.y) - 90) < cap;
    const avd_conformal c = avd_ellipsoid_conformal(&ground_of(ruler)->ellipsoid,
                                                    in_cap ? copysign(90 - cap, x.y) : x.y);
    const double rate = in_cap && fabs(x.y) != 90 ? 0 : c.rate * AVD_RADIANS;
    const avd_point meridian = avd_meridian(x.x);
    p->at = (avd_vector){c.cosine * meridian.x, c.cosine * meridian.y, c.sine};
    p->east = (avd_vector){-p->at.y * AVD_RADIANS, p->at.x * AVD_RADIANS, 0};
    p->north = times((avd_vector){-c.sine * meridian.x, -c.sine * meridian.y, c.cosine}, rate);
    p->scale = c.scale;
    p->scale_change = c.scale_rate * AVD_RADIANS;
}

/* Points into the memo, until the next call, or else to `spare`. */
AVD_INLINE const place *place_of(const avd_ruler *ruler, avd_point x, place *spare) {
    _Static_assert(sizeof(place) <= sizeof ruler->memo->slots->values, "a place fits a slot");
    if (!ruler->memo) {
        derive_place(ruler, x, spare);
        return spare;
    }
    uint64_t bits[2];
    memcpy(bits, &x, sizeof bits);
    const size_t i = (bits[0] * 0x9e3779b97f4a7c15U + bits[1] * 0xc2b2ae3d27d4eb4fU) >> 56;
    avd_memo_slot *slot = &ruler->memo->slots[i % AVD_MEMO_SIZE];
    if (!slot->filled || !avd_same(slot->x, x)) {
        slot->filled = true;
        slot->x = x;
        derive_place(ruler, x, (place *)slot->values);
    }
    return (const place *)slot->values;
}

/* The ground length of an angle that grows along `rise`. */
static avd_plane on_ground(const place *p, double angle, avd_vector rise) {
    return (avd_plane){p->scale * angle,
                       {p->scale * avd_vector_dot(rise, p->east),
                        p->scale * avd_vector_dot(rise, p->north) + p->scale_change * angle}};
}

static inline double arcsine(double sine) {
    return fabs(sine) < SMALL_SINE ? sine + sine * AVD_ARCSINE_TAIL(sine * sine) : asin(sine);
}

/* Past a right angle the chord to the antipode is the more precise. */
AVD_INLINE avd_plane from_point(const place *p, avd_vector site) {
    const bool is_near = avd_vector_dot(p->at, site) > 0;
    const avd_vector away = is_near ? minus(p->at, site) : avd_vector_mix(p->at, -1, site, -1);
    const double square = avd_vector_dot(away, away), angle = 2 * arcsine(sqrt(square) / 2);
    const double sine = sqrt(square * (1 - square / 4));
    return on_ground(p, is_near ? angle : M_PI - angle, times(away, sine > 0 ? 1 / sine : 0));
}

AVD_INLINE avd_plane from_circle(const place *p, const arc *e, double side) {
    const double sine = side * avd_vector_dot(e->normal, minus(p->at, e->a));
    const bool is_near = fabs(sine) < 0.5;
    const double cosine =
        is_near ? sqrt(1 - sine * sine) : length(avd_vector_cross(e->normal, p->at));
    return on_ground(p, is_near ? arcsine(sine) : atan2(sine, cosine),
                     times(e->normal, cosine > 0 ? side / cosine : 0));
}

static bool is_arc(const avd_element *element) {
    return element->kind == AVD_ELEMENT_SEGMENT && ((const arc *)element->data)->length > 0;
}

static void prepare(const avd_ruler *ruler, const avd_site *site, const avd_element *element,
                    void *data) {
    (void)site;
    const avd_vector a = avd_ellipsoid_to_sphere(&ground_of(ruler)->ellipsoid, element->a);
    *(avd_vector *)data = a;
    if (element->kind == AVD_ELEMENT_SEGMENT) {
        arc *e = data;
        e->b = avd_ellipsoid_to_sphere(&ground_of(ruler)->ellipsoid, element->b);
        const avd_vector normal = avd_vector_cross(a, minus(e->b, a));
        const bool has_length = length(normal) > AVD_ROUNDING;
        e->length = has_length ? length(minus(e->b, a)) : 0;
        e->normal = times(normal, has_length ? 1 / length(normal) : 0);
        e->leave = avd_vector_cross(e->normal, a);
        e->arrive = avd_vector_cross(e->normal, e->b);
    }
}

static void calibrate(avd_ruler *ruler) {
    ruler->tolerance *= (1 - SEGMENT_SHARE) / ruler->metric->steepest;
    ruler->noise = avd_max(ruler->noise, LEAST_NOISE);
    ruler->smooth = SMOOTH_SIZE;
    ruler->period = 360;
}

/* A bound, in radians, on the acceleration of a path that is straight in longitude and latitude. */
static double swerve(avd_point span, double nearest_pole) {
    const double east = fabs(span.x) * AVD_RADIANS, north = fabs(span.y) * AVD_RADIANS;
    const double sine = avd_min(nearest_pole * AVD_RADIANS, 1);
    return sine * east * (east + 2 * north);
}

static size_t divisions(const avd_ruler *ruler, avd_point a, avd_point b) {
    const avd_point span = avd_sub(b, a);
    const double allowed = ruler->tolerance * SEGMENT_SHARE * AVD_RADIANS;
    const double sag = swerve(span, avd_max(fabs(a.y), fabs(b.y))) / 8;
    return (size_t)avd_min(ceil(avd_max(sqrt(sag / allowed), avd_length(span) / LONGEST_ARC)), 1e9);
}

AVD_INLINE avd_plane from_element(const place *p, const avd_element *element, avd_point *foot) {
    bool at_b = false;
    if (is_arc(element)) {
        const arc *e = element->data;
        const avd_vector from_a = minus(p->at, e->a);
        const double past_a = avd_vector_dot(e->leave, from_a),
                     past_b = avd_vector_dot(e->arrive, minus(p->at, e->b));
        if (past_a > 0 && past_b < 0) {
            if (foot) {
                *foot = avd_lerp(element->a, element->b, past_a / (past_a - past_b));
            }
            return from_circle(p, e, avd_vector_dot(e->normal, from_a) < 0 ? -1 : 1);
        }
        at_b = past_a + past_b > 0;
    }
    if (foot) {
        *foot = at_b ? element->b : element->a;
    }
    return from_point(
        p, *(at_b ? &((const arc *)element->data)->b : (const avd_vector *)element->data));
}

static avd_plane distance(const avd_ruler *ruler, const avd_element *element, avd_point x,
                          avd_point *foot) {
    place spare;
    return from_element(place_of(ruler, x, &spare), element, foot);
}

static double chart_bend(const avd_ruler *ruler, avd_point centre, avd_point half) {
    const double e = ground_of(ruler)->ellipsoid.eccentricity * AVD_RADIANS;
    return swerve(half, fabs(centre.y) + half.y) + SCALE_RIPPLE / 2 * e * e * avd_dot(half, half);
}

void avd_ground_view_of(const avd_ruler *ruler, avd_point centre, avd_point half,
                        avd_ground_view *view) {
    place spare;
    const place *p = place_of(ruler, centre, &spare);
    const double parallel = length(p->east);
    const avd_vector east = times(p->east, 1 / parallel), north = avd_vector_cross(p->at, east);
    *view =
        (avd_ground_view){.at = p->at,
                          .east = east,
                          .north = north,
                          .rate = {p->scale * parallel, p->scale * avd_vector_dot(p->north, north)},
                          .scale = p->scale,
                          .scale_change = p->scale_change,
                          .radius = ground_of(ruler)->radius,
                          .reach = avd_length(half) * AVD_RADIANS,
                          .bend = chart_bend(ruler, centre, half)};
}

/* On the sphere the distance from a point curves by cot(d) and that from a great circle by
 * -tan(d). Far from an arc, its first end stands in for it. */
static avd_bounds bounds(const avd_ruler *ruler, const avd_element *element, avd_point centre,
                         avd_point half) {
    const double radius = ground_of(ruler)->radius, e = ground_of(ruler)->ellipsoid.eccentricity;
    const double r = avd_length(half) * AVD_RADIANS;
    place spare;
    const place *p = place_of(ruler, centre, &spare);
    avd_plane d = from_element(p, element, NULL);
    double farthest = d.value / radius * (1 + e * e) + r, extra = 0, curving = 0;
    if (is_arc(element) && farthest < 1) {
        curving = farthest * AVD_ARC_CURVING;
    } else {
        if (is_arc(element)) {
            extra = ((const arc *)element->data)->length * 1.01;
            d = from_point(p, ((const arc *)element->data)->a);
            farthest += extra;
        }
        curving = farthest < M_PI_2 ? 0 : farthest < M_PI ? 1 / (M_PI - farthest) : INFINITY;
    }
    const double bend = chart_bend(ruler, centre, half) + curving * r * r;
    if (!(bend < 2 * r)) {
        return avd_steepness_bounds(ruler, d.value - radius * extra, half);
    }
    d.value -= radius * (bend / 2 + extra);
    return (avd_bounds){d, radius * (bend / 2 + extra)};
}

static void range(const avd_ruler *ruler, avd_point x, const avd_box *box, double limits[2]) {
    const avd_point half = {(box->xmax - box->xmin) / 2, (box->ymax - box->ymin) / 2};
    const avd_point centre = {box->xmin + half.x, box->ymin + half.y};
    place spare;
    const avd_vector middle = place_of(ruler, centre, &spare)->at;
    const double widest = cos(avd_max(fabs(centre.y) - half.y, 0) * AVD_RADIANS);
    const double spread = avd_length((avd_point){half.x * widest, half.y}) + ruler->tolerance;
    const double d = from_point(place_of(ruler, x, &spare), middle).value;
    limits[0] = avd_max(d - spread * ruler->metric->steepest, 0);
    limits[1] = d + spread * ruler->metric->steepest;
}

static avd_sample evaluate_plane(const avd_curve *curve, avd_point x) {
    const double *data = curve->data;
    const avd_vector normal = {data[0], data[1], data[2]}, base = {data[3], data[4], data[5]};
    place spare;
    const place *p = place_of(curve->ruler, x, &spare);
    return (avd_sample){avd_vector_dot(normal, minus(p->at, base)) + data[6],
                        {avd_vector_dot(normal, p->east), avd_vector_dot(normal, p->north)},
                        AVD_ROUNDING * (fabs(normal.x) + fabs(normal.y) + fabs(normal.z)),
                        {0, 0}};
}

/* The great circle on which normal . (x - base) + constant is zero. */
static avd_outcome great_circle(avd_curve *curve, const avd_ruler *ruler, avd_vector normal,
                                avd_vector base, double constant) {
    const double data[7] = {normal.x, normal.y, normal.z, base.x, base.y, base.z, constant};
    curve->kind = AVD_CURVE_GENERAL;
    curve->evaluate = evaluate_plane;
    curve->ruler = ruler;
    curve->steepness = 0;
    curve->curving = CHART_CURVING * length(normal);
    curve->seed_count = 0;
    memcpy(curve->data, data, sizeof data);
    return AVD_CONTESTED;
}

static avd_sample evaluate_meridians(const avd_curve *curve, avd_point x) {
    const avd_point turn = avd_meridian(x.x - curve->data[6]);
    const double sign = curve->data[0];
    return (avd_sample){sign * turn.y, {sign * turn.x * AVD_RADIANS, 0}, AVD_ROUNDING, {0, 0}};
}

/* The bisector of two points on a parallel. As a plane it would blur towards the poles. */
static avd_outcome meridians(avd_curve *curve, const avd_ruler *ruler, double first,
                             double second) {
    const double apart = remainder(first - second, 360);
    great_circle(curve, ruler, (avd_vector){copysign(1, apart), 0, 0}, (avd_vector){0, 0, 0},
                 second + apart / 2);
    curve->evaluate = evaluate_meridians;
    return AVD_CONTESTED;
}

static bool set_fork(avd_fork *fork, const avd_ruler *ruler, avd_vector normal, avd_vector base,
                     uint32_t negative, uint32_t positive) {
    great_circle(&fork->curve, ruler, normal, base, 0);
    fork->next[0] = negative;
    fork->next[1] = positive;
    return true;
}

static bool fork_at(const avd_ruler *ruler, const avd_element *element, uint32_t state,
                    avd_fork *fork) {
    if (!is_arc(element)) {
        return false;
    }
    const arc *e = element->data;
    switch (state) {
    case AVD_ANYWHERE:
        return set_fork(fork, ruler, e->leave, e->a, NOT_PAST_A, AVD_PAST_A);
    case AVD_PAST_A:
        return set_fork(fork, ruler, e->arrive, e->b, AVD_IN_SLAB, AVD_BEHIND_B);
    case NOT_PAST_A:
        return set_fork(fork, ruler, e->arrive, e->b, AVD_BEHIND_A, FAR_SIDE);
    case FAR_SIDE: {
        const avd_vector middle = avd_vector_mix(e->a, 0.5, e->b, 0.5);
        return set_fork(fork, ruler, avd_vector_cross(e->normal, middle), middle, AVD_BEHIND_A,
                        AVD_BEHIND_B);
    }
    case AVD_IN_SLAB:
        return set_fork(fork, ruler, e->normal, e->a, AVD_RIGHT_SIDE, AVD_LEFT_SIDE);
    default:
        return false;
    }
}

static void complete(const avd_ruler *ruler, avd_piece *piece) {
    const avd_element *element = piece->element;
    piece->kind = piece->state >= AVD_RIGHT_SIDE ? AVD_PIECE_LINEAR : AVD_PIECE_CONE;
    piece->anchor = piece->state == AVD_BEHIND_B ? element->b : element->a;
    if (piece->kind == AVD_PIECE_LINEAR) {
        piece->wobble = avd_wobble(ruler, ((const arc *)element->data)->length / AVD_RADIANS);
    }
}

static avd_vector anchor_of(const avd_piece *piece) {
    const void *data = piece->element->data;
    return piece->state == AVD_BEHIND_B ? ((const arc *)data)->b : *(const avd_vector *)data;
}

static double side_of(const avd_piece *piece) {
    return piece->state == AVD_LEFT_SIDE || piece->state == AVD_BEHIND_A ? 1 : -1;
}

/* The direction in which a linear piece grows, or in which a cone's segment leaves it. */
static avd_vector heading_of(const avd_piece *piece) {
    if (!is_arc(piece->element)) {
        return (avd_vector){0, 0, 0};
    }
    const avd_vector normal = times(((const arc *)piece->element->data)->normal, side_of(piece));
    return piece->kind == AVD_PIECE_LINEAR ? normal : avd_vector_cross(normal, anchor_of(piece));
}

static avd_plane evaluate(const avd_ruler *ruler, const avd_piece *piece, avd_point x) {
    place spare;
    const place *p = place_of(ruler, x, &spare);
    return piece->kind == AVD_PIECE_LINEAR ? from_circle(p, piece->element->data, side_of(piece))
                                           : from_point(p, anchor_of(piece));
}

static avd_outcome like_duel(const avd_ruler *ruler, const avd_piece *first,
                             const avd_piece *second, avd_curve *curve) {
    const avd_vector a = anchor_of(first), b = anchor_of(second), apart = minus(a, b);
    if (first->kind == AVD_PIECE_CONE && avd_vector_dot(apart, apart) > 0) {
        if (first->anchor.y == second->anchor.y) {
            return meridians(curve, ruler, first->anchor.x, second->anchor.x);
        }
        /* Rounding leaves the two off the sphere; without this their plane would miss its centre.
         */
        const avd_vector middle = avd_vector_mix(a, 0.5, b, 0.5);
        const double lift = avd_vector_dot(apart, a) > 1
                                ? 0
                                : avd_vector_dot(apart, middle) / avd_vector_dot(middle, middle);
        return great_circle(curve, ruler, avd_vector_mix(apart, 1, middle, -lift), middle, 0);
    }
    const avd_vector u = heading_of(first), v = heading_of(second), turn = minus(v, u);
    if (first->kind == AVD_PIECE_CONE) {
        return length(turn) <= avd_wobble(ruler, 0) ? AVD_TIED
                                                    : great_circle(curve, ruler, minus(u, v), a, 0);
    }
    const bool about_a = first->wobble >= second->wobble;
    const double gap = avd_vector_dot(about_a ? v : u, apart);
    if (length(turn) <= first->wobble + second->wobble + 4 * AVD_ROUNDING) {
        return avd_outcome_of_gap(gap, ruler->grain * AVD_RADIANS);
    }
    return great_circle(curve, ruler, turn, about_a ? a : b, gap);
}

static avd_outcome duel(const avd_ruler *ruler, const avd_piece *first, const avd_piece *second,
                        avd_curve *curve) {
    if (first->kind == second->kind && avd_same_weights(first, second)) {
        return like_duel(ruler, first, second, curve);
    }
    const double steepest = ruler->metric->steepest;
    /* With unequal offsets the changing scale can uncover a cone that the plane would hide. */
    const avd_outcome hidden = first->shift == second->shift
                                   ? avd_hidden_cone(ruler, first, second, steepest)
                                   : AVD_CONTESTED;
    if (hidden != AVD_CONTESTED) {
        return hidden;
    }
    avd_curve_between(curve, ruler, first, second, steepest);
    /* A distance peaks at the antipode, where a rival may have an island. */
    for (int i = curve->seed_count; i-- > 0;) {
        curve->seeds[curve->seed_count++] =
            (avd_point){curve->seeds[i].x + 180, -curve->seeds[i].y};
    }
    return AVD_CONTESTED;
}

const avd_metric_ops avd_ground_ops = {.name = "ground",
                                       .absolute = true,
                                       .data_size = {sizeof(avd_vector), sizeof(arc)},
                                       .prepare = prepare,
                                       .calibrate = calibrate,
                                       .divisions = divisions,
                                       .distance = distance,
                                       .bounds = bounds,
                                       .range = range,
                                       .fork = fork_at,
                                       .piece = complete,
                                       .evaluate = evaluate,
                                       .duel = duel};

const avd_ellipsoid *avd_metric_ellipsoid(const avd_metric *metric) {
    return metric && metric->ops == &avd_ground_ops ? &((const ground_metric *)metric)->ellipsoid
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
        avd_metric_create(&avd_ground_ops, sizeof(ground_metric), metric, error);
    if (status == AVD_OK) {
        ground_metric *ground = (ground_metric *)*metric;
        ground->ellipsoid = (avd_ellipsoid){semi_major, sqrt(flattening * (2 - flattening))};
        ground->radius = semi_major * (1 + 2 * flattening);
        ground->base.flattest = 0;
        ground->base.steepest = semi_major * (1 + 8 * flattening) * AVD_RADIANS;
    }
    return status;
}
