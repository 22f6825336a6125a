/* Travel along rays from a centre and circles around it. With r and s the radii of the place and
 * the site, and t the angle between them, the distance is min(r, s) t + |r - s| up to t = 2, and
 * r + s beyond, where the way through the centre is shorter. */
#include "base/error.h"
#include "metric/norm.h"

#define WIDEST_ANGLE 2.0

/* Radians. Rays that differ by more are two, however near the centre a site is. */
#define NARROWEST_ANGLE 1e-9

typedef struct karlsruhe_metric {
    avd_metric base;
    avd_point centre;
} karlsruhe_metric;

typedef struct polar {
    avd_point ray;
    double radius;
} polar;

/* A state is one of these, plus LEFT if the place is counter-clockwise from the site. */
enum phase {
    WHOLE = 0,
    ON_SIDE = 2,
    IN_SECTOR = 4,
    INSIDE = 6,
    OUTSIDE = 8,
    THROUGH_CENTRE = 10,
    LEFT = 1
};

static avd_point centre_of(const avd_ruler *ruler) {
    return avd_sub(((const karlsruhe_metric *)ruler->metric)->centre, ruler->origin);
}

/* Every place is measured from the centre, however small the frame. */
static void calibrate(avd_ruler *ruler) {
    ruler->noise = avd_max(ruler->noise, 4 * AVD_ROUNDING * avd_taxicab(centre_of(ruler)));
}

static polar polar_of(const avd_ruler *ruler, avd_point x) {
    const avd_point v = avd_sub(x, centre_of(ruler));
    return (polar){avd_unit(v), avd_length(v)};
}

static void prepare(const avd_ruler *ruler, const avd_site *site, const avd_element *element,
                    void *data) {
    (void)site;
    *(polar *)data = polar_of(ruler, element->a);
}

static double angle_between(const polar *site, const polar *place) {
    return atan2(avd_cross(site->ray, place->ray), avd_dot(site->ray, place->ray));
}

static avd_plane formula(uint32_t state, const polar *site, const polar *place, double angle) {
    const double side = state & LEFT ? 1 : -1, t = side * angle;
    const double r = place->radius, s = site->radius;
    const avd_point around = avd_scale(avd_left_of(place->ray), side);
    switch (state & ~(uint32_t)LEFT) {
    case INSIDE:
        return (avd_plane){r * t + s - r, avd_add(avd_scale(place->ray, t - 1), around)};
    case OUTSIDE:
        return (avd_plane){s * t + r - s,
                           avd_add(place->ray, avd_scale(around, r > 0 ? s / r : 0))};
    default:
        return (avd_plane){r + s, place->ray};
    }
}

static avd_plane distance(const avd_ruler *ruler, const avd_element *element, avd_point x,
                          avd_point *foot) {
    const polar *site = element->data, place = polar_of(ruler, x);
    const double angle = angle_between(site, &place);
    const uint32_t phase = fabs(angle) >= WIDEST_ANGLE   ? THROUGH_CENTRE
                           : place.radius < site->radius ? INSIDE
                                                         : OUTSIDE;
    if (foot) {
        *foot = element->a;
    }
    return formula(phase | (angle > 0), site, &place, angle);
}

static avd_bounds bounds(const avd_ruler *ruler, const avd_element *element, avd_point centre,
                         avd_point half) {
    return avd_steepness_bounds(ruler, distance(ruler, element, centre, NULL).value, half);
}

static bool fork_at(const avd_ruler *ruler, const avd_element *element, uint32_t state,
                    avd_fork *fork) {
    const polar *site = element->data;
    const uint32_t left = state & LEFT, phase = state - left;
    const avd_point centre = centre_of(ruler), across = avd_left_of(site->ray);
    if (site->radius == 0 || phase > IN_SECTOR) {
        return false;
    }
    if (phase == WHOLE) {
        avd_curve_line(&fork->curve, centre, across, 0);
        fork->next[0] = ON_SIDE;
        fork->next[1] = ON_SIDE | LEFT;
    } else if (phase == ON_SIDE) {
        /* r sin(t - 2), which is positive beyond the widest angle. */
        avd_curve_line(&fork->curve, centre,
                       avd_sub(avd_scale(across, left ? cos(WIDEST_ANGLE) : -cos(WIDEST_ANGLE)),
                               avd_scale(site->ray, sin(WIDEST_ANGLE))),
                       0);
        fork->next[0] = IN_SECTOR | left;
        fork->next[1] = THROUGH_CENTRE;
    } else {
        avd_conic_start(&fork->curve, centre, -site->radius * site->radius);
        avd_conic_add_form(&fork->curve, 1, (avd_form){1, 0, 1}, centre);
        fork->next[0] = INSIDE | left;
        fork->next[1] = OUTSIDE | left;
    }
    return true;
}

/* Every formula is smooth except at the centre. */
static void complete(const avd_ruler *ruler, avd_piece *piece) {
    piece->kind = AVD_PIECE_CONE;
    piece->anchor = centre_of(ruler);
    piece->state = piece->state == WHOLE ? THROUGH_CENTRE : piece->state;
}

static avd_plane evaluate(const avd_ruler *ruler, const avd_piece *piece, avd_point x) {
    const polar *site = piece->element->data, place = polar_of(ruler, x);
    return formula(piece->state, site, &place, angle_between(site, &place));
}

static bool is_inside(const avd_piece *piece) {
    return (piece->state & ~(uint32_t)LEFT) == INSIDE;
}

/* Whether the inner site was only rounded off the ray of the outer, which then serves both. */
static bool are_on_one_ray(const avd_ruler *ruler, const polar *a, const polar *b) {
    const double apart = avd_taxicab(avd_sub(a->ray, b->ray));
    return apart < NARROWEST_ANGLE && apart * avd_min(a->radius, b->radius) <= ruler->grain;
}

static bool are_in_line(const avd_ruler *ruler, const avd_element *first,
                        const avd_element *second) {
    return are_on_one_ray(ruler, first->data, second->data);
}

/* Where the place is no nearer to the centre than either site, r cancels, and the costs differ by a
 * linear function of the angle from the ray of `own`, which is not THROUGH_CENTRE. `sign` is 1 if
 * that is the first. */
static avd_outcome duel_outside(const avd_ruler *ruler, const avd_piece *own,
                                const avd_piece *other, double head_start, double sign,
                                avd_curve *curve) {
    const polar *a = own->element->data, *b = other->element->data;
    const double side = own->state & LEFT ? 1 : -1;
    double gap = head_start + a->radius + b->radius, rate = -a->radius;
    if (other->state != THROUGH_CENTRE) {
        /* The places are less than the widest angle from both sites, on known sides. */
        const double other_side = other->state & LEFT ? 1 : -1;
        const double middle = (side - other_side) * WIDEST_ANGLE / 2;
        const double apart = are_on_one_ray(ruler, a, b)
                                 ? 0
                                 : middle + remainder(angle_between(a, b) - middle, 2 * M_PI);
        gap = head_start + (a->radius - b->radius) - other_side * apart * b->radius;
        rate += side * other_side * b->radius;
    }
    const double angle = -gap / rate;
    if (!(angle > 0 && angle < WIDEST_ANGLE) || fabs(rate) <= ruler->grain) {
        return avd_outcome_of_gap(sign * (gap + rate * WIDEST_ANGLE / 2), ruler->grain);
    }
    const avd_point across = avd_scale(avd_left_of(a->ray), side);
    const avd_point normal = avd_sub(avd_scale(across, cos(angle)), avd_scale(a->ray, sin(angle)));
    avd_curve_line(curve, centre_of(ruler), avd_scale(normal, copysign(1, sign * rate)), 0);
    return AVD_CONTESTED;
}

/* For sites on one ray, which share the angle. */
static avd_sample evaluate_on_ray(const avd_curve *curve, avd_point x) {
    const avd_piece *first = &curve->first, *second = &curve->second;
    const polar place = polar_of(curve->ruler, x);
    const polar *a = first->element->data, *b = second->element->data;
    const double angle = angle_between(a->radius > b->radius ? a : b, &place);
    return avd_cost_difference(curve, formula(first->state, a, &place, angle),
                               formula(second->state, b, &place, angle), x);
}

static avd_outcome duel(const avd_ruler *ruler, const avd_piece *first, const avd_piece *second,
                        avd_curve *curve) {
    if (first->kind == second->kind && first->slope == second->slope) {
        const polar *a = first->element->data, *b = second->element->data;
        const double head_start = (second->shift - first->shift) / first->slope;
        if (first->state == THROUGH_CENTRE && second->state == THROUGH_CENTRE) {
            return avd_outcome_of_gap(b->radius - a->radius + head_start, ruler->grain);
        }
        if (avd_same(first->element->a, second->element->a)) {
            return avd_outcome_of_gap(head_start, 0);
        }
        if (is_inside(first) && is_inside(second) && are_on_one_ray(ruler, a, b)) {
            return avd_outcome_of_gap(b->radius - a->radius + head_start, 0);
        }
        if (!is_inside(first) && !is_inside(second)) {
            return second->state == THROUGH_CENTRE ||
                           (first->state != THROUGH_CENTRE && a->radius > b->radius)
                       ? duel_outside(ruler, first, second, head_start, 1, curve)
                       : duel_outside(ruler, second, first, -head_start, -1, curve);
        }
    }
    avd_curve_between(curve, ruler, first, second, ruler->metric->steepest);
    if (first->kind == second->kind && are_in_line(ruler, first->element, second->element)) {
        curve->evaluate = evaluate_on_ray;
    }
    return AVD_CONTESTED;
}

static const avd_metric_ops karlsruhe_ops = {.name = "Karlsruhe",
                                             .points_only = true,
                                             .data_size = {sizeof(polar), 0},
                                             .prepare = prepare,
                                             .calibrate = calibrate,
                                             .distance = distance,
                                             .bounds = bounds,
                                             .range = avd_steepness_range,
                                             .are_in_line = are_in_line,
                                             .fork = fork_at,
                                             .piece = complete,
                                             .evaluate = evaluate,
                                             .duel = duel};

avd_status avd_metric_karlsruhe(avd_point center, avd_metric **metric, avd_error *error) {
    *metric = NULL;
    if (!(avd_taxicab(center) <= AVD_MAX_COORDINATE)) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "the center must be finite numbers up to %g",
                        AVD_MAX_COORDINATE);
    }
    const avd_status status =
        avd_metric_create(&karlsruhe_ops, sizeof(karlsruhe_metric), metric, error);
    if (status == AVD_OK) {
        ((karlsruhe_metric *)*metric)->centre = center;
        (*metric)->steepest = M_SQRT2;
    }
    return status;
}
