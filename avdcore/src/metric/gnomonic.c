/* The pieces and bisectors of the gnomonic metric. */
#include "metric/gnomonic.h"

#include "metric/norm.h"

static avd_vector ray_of(const avd_gnomonic *g, avd_point x) {
    return (avd_vector){x.x * g->squeeze, x.y, 1};
}

static avd_vector step_of(const avd_gnomonic *g, avd_point from, avd_point to) {
    return (avd_vector){(to.x - from.x) * g->squeeze, to.y - from.y, 0};
}

/* The gradient of the function X . v. */
static avd_point rise_of(const avd_gnomonic *g, avd_vector v, double factor) {
    return (avd_point){v.x * g->squeeze * factor, v.y * factor};
}

static const avd_gnomonic_element *data_of(const avd_element *element) {
    return element->data;
}

/* A point counts as a segment of no length that runs east. */
static void prepare(const avd_ruler *ruler, const avd_site *site, const avd_element *element,
                    void *data) {
    (void)site;
    const avd_gnomonic *g = avd_gnomonic_of(ruler);
    const avd_vector a = ray_of(g, element->a), b = ray_of(g, element->b);
    avd_vector normal = avd_vector_cross(a, element->kind == AVD_ELEMENT_SEGMENT
                                                ? step_of(g, element->a, element->b)
                                                : (avd_vector){1, 0, 0});
    normal = avd_vector_scale(normal, 1 / (fabs(normal.x) + fabs(normal.y)));
    normal = avd_vector_scale(normal, 1 / avd_vector_length(normal));
    const double height = avd_vector_length(a);
    const avd_point arrive = rise_of(g, avd_vector_cross(normal, b), 1 / avd_vector_length(b));
    *(avd_gnomonic_element *)data =
        (avd_gnomonic_element){.across = rise_of(g, normal, 1),
                               .leave = rise_of(g, avd_vector_cross(normal, a), 1 / height),
                               .arrive = arrive,
                               .toward = rise_of(g, a, 1 / height),
                               .length = avd_dot(arrive, avd_sub(element->b, element->a)),
                               .height = height};
}

/* Input is as coarse as in lon/lat, and stretched towards the frame's corners. */
static void calibrate(avd_ruler *ruler) {
    const avd_gnomonic *g = avd_gnomonic_of(ruler);
    const double corner = avd_box_magnitude(g->frame);
    ruler->noise = avd_max(ruler->noise, g->ground.noise * AVD_RADIANS * (1 + corner * corner));
    /* In so small a box, pruning surely drops what is on the far side before the contest. */
    ruler->smooth = g->has_far_side ? 0.2 : INFINITY;
}

static size_t divisions(const avd_ruler *ruler, avd_point a, avd_point b) {
    return avd_ground_ops.divisions(&avd_gnomonic_of(ruler)->ground, a, b);
}

static avd_point project(const avd_ruler *ruler, avd_point lonlat) {
    return avd_gnomonic_image(avd_gnomonic_of(ruler), lonlat);
}

static avd_plane distance(const avd_ruler *ruler, const avd_element *element, avd_point x,
                          avd_point *foot) {
    (void)ruler;
    (void)foot;
    const avd_gnomonic_element *e = data_of(element);
    const avd_point d = avd_sub(x, element->a);
    const double across = avd_dot(e->across, d), before = avd_min(avd_dot(e->leave, d), 0);
    const double after = avd_max(avd_dot(e->arrive, d) - e->length, 0);
    const double beyond = avd_min(e->height + avd_dot(e->toward, d), 0);
    const double value = sqrt(across * across + before * before + after * after + beyond * beyond);
    const avd_point rise =
        avd_add(avd_add(avd_scale(e->across, across), avd_scale(e->leave, before)),
                avd_add(avd_scale(e->arrive, after), avd_scale(e->toward, beyond)));
    return (avd_plane){value, avd_scale(rise, value > 0 ? 1 / value : 0)};
}

static avd_reach reach_over(const avd_ruler *ruler, avd_point centre, avd_point half) {
    const avd_gnomonic *g = avd_gnomonic_of(ruler);
    const double height = avd_vector_length(ray_of(g, centre)), play = avd_length(half);
    const double widest = ruler->reach * g->turn_rate[0];
    const double narrowest = ruler->reach / avd_ground_of(&g->ground)->radius;
    return (avd_reach){avd_max(height - play, 1) * narrowest * (1 - narrowest * narrowest / 6),
                       (height + play) * widest};
}

static bool fork_at(const avd_ruler *ruler, const avd_element *element, uint32_t state,
                    avd_fork *fork) {
    (void)ruler;
    const avd_gnomonic_element *e = data_of(element);
    const avd_slab slab = {e->across, state == AVD_PAST_A ? e->arrive : e->leave};
    return element->kind == AVD_ELEMENT_SEGMENT && avd_slab_fork(element, &slab, state, fork);
}

static void complete(const avd_ruler *ruler, avd_piece *piece) {
    const avd_element *element = piece->element;
    const avd_gnomonic_element *e = data_of(element);
    const bool at_b = piece->state == AVD_BEHIND_B;
    piece->kind = piece->state >= AVD_RIGHT_SIDE ? AVD_PIECE_LINEAR : AVD_PIECE_CONE;
    piece->anchor = at_b ? element->b : element->a;
    if (piece->kind == AVD_PIECE_LINEAR) {
        piece->normal = avd_scale(e->across, piece->state == AVD_LEFT_SIDE ? 1 : -1);
        piece->wobble = avd_wobble(ruler, e->length);
    } else if (element->kind == AVD_ELEMENT_SEGMENT) {
        piece->lean = at_b ? avd_scale(e->arrive, -1) : e->leave;
    }
}

/* Of the square of the distance from the ray through a point. */
static avd_form form_at(const avd_gnomonic *g, avd_point anchor) {
    const avd_vector a = ray_of(g, anchor);
    const double scale = 1 / avd_vector_dot(a, a), k = g->squeeze;
    return (avd_form){k * k * (1 + a.y * a.y) * scale, -k * a.x * a.y * scale,
                      (1 + a.x * a.x) * scale};
}

static avd_plane evaluate(const avd_ruler *ruler, const avd_piece *piece, avd_point x) {
    const avd_point d = avd_sub(x, piece->anchor);
    if (piece->kind == AVD_PIECE_LINEAR) {
        return (avd_plane){avd_dot(piece->normal, d), piece->normal};
    }
    const avd_point rise = avd_form_apply(form_at(avd_gnomonic_of(ruler), piece->anchor), d);
    const double value = sqrt(avd_max(avd_dot(rise, d), 0));
    return (avd_plane){value, avd_scale(rise, value > 0 ? 1 / value : 0)};
}

/* X . (A |B| / |A| - B), without subtracting what is nearly equal. */
static void line_between(const avd_gnomonic *g, avd_point first, avd_point second,
                         avd_curve *curve) {
    const avd_vector a = ray_of(g, first), b = ray_of(g, second), step = step_of(g, first, second);
    const double own = avd_vector_length(a), other = avd_vector_length(b);
    const double growth = avd_vector_dot(step, avd_vector_mix(a, 1, b, 1)) / (own * (own + other));
    const avd_vector normal = avd_vector_cross(a, step);
    avd_curve_line(curve, first, rise_of(g, avd_vector_mix(a, growth, step, -1), 1),
                   avd_vector_dot(normal, normal) / (own * other + avd_vector_dot(a, b)));
}

/* The square of the distance |X| sin t at which the angle t is so many metres on the ground. */
AVD_INLINE avd_plane square_of_reach(const avd_gnomonic *g, double metres, avd_point x) {
    const avd_vector ray = ray_of(g, x);
    const double square = avd_vector_dot(ray, ray), rise = g->sine + x.y * g->cosine;
    const double u = rise * rise / square, uu = u * u, *c = g->turn_rate;
    const double t =
        metres * ((c[0] + u * c[1]) + uu * ((c[2] + u * c[3]) + uu * (c[4] + u * c[5])));
    const double v = t * t, vv = v * v;
    const double sines = v + vv * ((-1. / 3 + v * (2. / 45)) +
                                   vv * ((-1. / 315 + v * (2. / 14175)) - vv * (2. / 467775)));
    /* Per unit of u; its own error only slows Newton's method a little. */
    const double change = 2 * t * (1 - v * (2. / 3)) * metres * (c[1] + 2 * u * c[2]);
    avd_point gradient = rise_of(g, ray, 2 * (sines - change * u));
    gradient.y += 2 * change * rise * g->cosine;
    return (avd_plane){square * sines, gradient};
}

static avd_sample evaluate_circle(const avd_curve *curve, avd_point x) {
    const avd_plane limit = square_of_reach(avd_gnomonic_of(curve->ruler), curve->constant, x);
    const avd_point d = avd_sub(x, curve->origin), rise = avd_form_apply(curve->form, d);
    const double square = avd_dot(rise, d);
    return (avd_sample){limit.value - square,
                        avd_sub(limit.gradient, avd_scale(rise, 2)),
                        4 * AVD_ROUNDING * (limit.value + avd_dot(d, d)),
                        {0, 0}};
}

static avd_sample evaluate_rail(const avd_curve *curve, avd_point x) {
    const avd_plane square = square_of_reach(avd_gnomonic_of(curve->ruler), curve->constant, x);
    const avd_point d = avd_sub(x, curve->origin);
    const double limit = sqrt(square.value);
    return (avd_sample){limit - avd_dot(curve->linear, d),
                        avd_sub(avd_scale(square.gradient, 0.5 / limit), curve->linear),
                        2 * AVD_ROUNDING * (limit + avd_taxicab(d)),
                        {0, 0}};
}

/* It would be a conic, but that a metre is a different angle at each latitude. */
static void limit_of_reach(const avd_ruler *ruler, const avd_piece *piece, double metres,
                           avd_curve *curve) {
    const avd_gnomonic *g = avd_gnomonic_of(ruler);
    const double angle = metres * g->turn_rate[0];
    avd_curve_line(curve, piece->anchor, piece->normal, metres);
    curve->kind = AVD_CURVE_OVAL;
    curve->ruler = ruler;
    curve->steepness = 0;
    if (piece->kind == AVD_PIECE_CONE) {
        curve->evaluate = evaluate_circle;
        curve->form = form_at(g, piece->anchor);
        curve->curving = 2 + 3 * angle * angle;
        curve->seeds[curve->seed_count++] = piece->anchor;
    } else {
        curve->evaluate = evaluate_rail;
        curve->curving = 1.5 * angle;
    }
}

/* An interior costs as much as the other sites do on themselves, so a flat piece here is a reach.
 */
static avd_outcome duel(const avd_ruler *ruler, const avd_piece *first, const avd_piece *second,
                        avd_curve *curve) {
    const avd_gnomonic *g = avd_gnomonic_of(ruler);
    if (second->kind == AVD_PIECE_FLAT) {
        limit_of_reach(ruler, first, second->shift, curve);
        return AVD_CONTESTED;
    }
    if (first->kind != second->kind) {
        const avd_form form = form_at(g, (first->kind == AVD_PIECE_CONE ? first : second)->anchor);
        const avd_outcome outcome =
            avd_quadratic_duel(ruler, first, second, (avd_form[]){form, form}, curve);
        curve->is_one_branch = true; /* the other is on the far side */
        return outcome;
    }
    if (first->kind == AVD_PIECE_LINEAR) {
        return avd_linear_duel(ruler, first, second, curve);
    }
    if (avd_same(first->anchor, second->anchor)) {
        return avd_lean_duel(first, second, curve);
    }
    line_between(g, first->anchor, second->anchor, curve);
    return AVD_CONTESTED;
}

const avd_metric_ops avd_gnomonic_ops = {
    .name = "ground",
    .absolute = true,
    .data_size = {sizeof(avd_gnomonic_element), sizeof(avd_gnomonic_element)},
    .prepare = prepare,
    .calibrate = calibrate,
    .divisions = divisions,
    .project = project,
    .distance = distance,
    .reach_over = reach_over,
    .fork = fork_at,
    .piece = complete,
    .evaluate = evaluate,
    .duel = duel};
