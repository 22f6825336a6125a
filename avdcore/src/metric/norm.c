#include "metric/norm.h"

/* Treating lines as one when they differ by this angle errs by its square, below rounding. */
#define MAX_WOBBLE 1e-7

/* Squaring adds a mirror image of the bisector behind a segment. Beside one that is this much
 * steeper than its rival, the two lie too close together for a conic to tell them apart. */
#define STEEPEST_SQUARED 1e3

avd_segment avd_segment_of(const avd_element *element) {
    const avd_point span = avd_sub(element->b, element->a);
    /* hypot() rounds differently from system to system, so it serves only where squares vanish. */
    const double length = avd_taxicab(span) > 1e-140 ? avd_length(span) : hypot(span.x, span.y);
    return (avd_segment){{span.x / length, span.y / length}, length};
}

avd_slab avd_slab_of(const avd_segment *segment, avd_point travel) {
    const double rise = 1 / avd_cross(segment->along, travel);
    return (avd_slab){avd_scale(avd_left_of(segment->along), rise),
                      avd_scale(avd_left_of(travel), -rise)};
}

avd_plane avd_norm_distance(const avd_ruler *ruler, const avd_element *element,
                            const avd_slab *slab, avd_norm *norm, avd_point x, avd_point *foot) {
    if (!slab) {
        if (foot) {
            *foot = element->a;
        }
        return norm(ruler, element, avd_sub(x, element->a));
    }
    const avd_segment *segment = element->data;
    const avd_point v = avd_sub(x, element->a);
    const double along = avd_dot(slab->along, v), across = avd_dot(slab->normal, v);
    const avd_plane beside = {fabs(across), avd_scale(slab->normal, across < 0 ? -1 : 1)};
    const bool at_b = along >= segment->length;
    if (foot) {
        *foot =
            at_b ? element->b : avd_add(element->a, avd_scale(segment->along, avd_max(along, 0)));
    }
    if (along > 0 && !at_b) {
        return beside;
    }
    /* On the limit of the slab an end's gradient may lean over the segment, where its plane would
     * no longer lie below the distance. */
    const avd_plane behind = norm(ruler, element, at_b ? avd_sub(x, element->b) : v);
    const double lean = avd_dot(behind.gradient, segment->along);
    return (at_b ? lean < 0 : lean > 0) ? beside : behind;
}

void avd_norm_range(const avd_ruler *ruler, avd_point x, const avd_box *box, double range[2]) {
    const avd_point half = {(box->xmax - box->xmin) / 2, (box->ymax - box->ymin) / 2};
    const avd_element centre = {.a = {box->xmin + half.x, box->ymin + half.y}};
    const avd_plane d = ruler->ops->distance(ruler, &centre, x, NULL);
    avd_steepness_range(ruler, x, box, range);
    range[0] =
        avd_max(range[0], d.value - fabs(d.gradient.x) * half.x - fabs(d.gradient.y) * half.y);
    range[1] = avd_min(range[1], d.value + ruler->metric->steepest * avd_length(half));
}

bool avd_slab_fork(const avd_element *element, const avd_slab *left, uint32_t state,
                   avd_fork *fork) {
    static const uint32_t next[][2] = {[AVD_ANYWHERE] = {AVD_BEHIND_A, AVD_PAST_A},
                                       [AVD_PAST_A] = {AVD_IN_SLAB, AVD_BEHIND_B},
                                       [AVD_IN_SLAB] = {AVD_RIGHT_SIDE, AVD_LEFT_SIDE}};
    if (state > AVD_IN_SLAB) {
        return false;
    }
    avd_curve_line(&fork->curve, state == AVD_PAST_A ? element->b : element->a,
                   state == AVD_IN_SLAB ? left->normal : left->along, 0);
    fork->next[0] = next[state][0];
    fork->next[1] = next[state][1];
    return true;
}

double avd_wobble(const avd_ruler *ruler, double length) {
    return avd_min(ruler->grain / length, MAX_WOBBLE);
}

void avd_slab_piece(const avd_ruler *ruler, const avd_slab *left, avd_piece *piece) {
    const avd_element *element = piece->element;
    piece->kind = AVD_PIECE_CONE;
    piece->anchor = piece->state == AVD_BEHIND_B ? element->b : element->a;
    piece->lean = (avd_point){0, 0};
    if (element->kind != AVD_ELEMENT_SEGMENT) {
        return;
    }
    const avd_segment *segment = element->data;
    if (piece->state >= AVD_RIGHT_SIDE) {
        piece->kind = AVD_PIECE_LINEAR;
        piece->normal = avd_scale(left->normal, piece->state == AVD_LEFT_SIDE ? 1 : -1);
        piece->wobble = avd_wobble(ruler, segment->length);
    } else {
        piece->lean = avd_scale(segment->along, piece->state == AVD_BEHIND_A ? 1 : -1);
    }
}

bool avd_smooth_fork(const avd_ruler *ruler, const avd_element *element, uint32_t state,
                     avd_fork *fork) {
    (void)ruler;
    const avd_smooth_segment *data = element->data;
    return element->kind == AVD_ELEMENT_SEGMENT && avd_slab_fork(element, &data->left, state, fork);
}

void avd_smooth_piece(const avd_ruler *ruler, avd_piece *piece) {
    const avd_smooth_segment *data = piece->element->data;
    avd_slab_piece(ruler, piece->element->kind == AVD_ELEMENT_SEGMENT ? &data->left : NULL, piece);
}

/* The distance at which a piece costs as much as a flat one. */
static double level_of(const avd_piece *piece, const avd_piece *flat) {
    const double gap = flat->shift - piece->shift;
    return piece->power ? sqrt(gap) : gap / piece->slope;
}

avd_outcome avd_linear_duel(const avd_ruler *ruler, const avd_piece *first, const avd_piece *second,
                            avd_curve *curve) {
    if (first->kind == AVD_PIECE_FLAT) {
        avd_curve_line(curve, second->anchor, second->normal, -level_of(second, first));
        return AVD_CONTESTED;
    }
    if (second->kind == AVD_PIECE_FLAT) {
        avd_curve_line(curve, first->anchor, avd_scale(first->normal, -1), level_of(first, second));
        return AVD_CONTESTED;
    }
    const avd_point a = avd_scale(first->normal, first->slope);
    const avd_point b = avd_scale(second->normal, second->slope);
    /* The less certain direction is not followed away from its own anchor. */
    const avd_point origin = first->wobble >= second->wobble ? first->anchor : second->anchor;
    const avd_point to_a = avd_sub(origin, first->anchor), to_b = avd_sub(origin, second->anchor);
    const double gap = avd_dot(b, to_b) - avd_dot(a, to_a) + (second->shift - first->shift);
    const avd_point difference = avd_sub(b, a);
    const double size = avd_taxicab(a);
    if (avd_taxicab(difference) <= size * (first->wobble + second->wobble + 4 * AVD_ROUNDING)) {
        const double spread = avd_taxicab(to_a) + avd_taxicab(to_b);
        return avd_outcome_of_gap(gap, size * (ruler->grain + AVD_ROUNDING * spread) +
                                           AVD_ROUNDING * fabs(first->shift));
    }
    avd_curve_line(curve, origin, difference, gap);
    return AVD_CONTESTED;
}

avd_outcome avd_lean_duel(const avd_piece *first, const avd_piece *second, avd_curve *curve) {
    const avd_point difference = avd_sub(first->lean, second->lean);
    if (avd_taxicab(difference) <= MAX_WOBBLE) {
        return AVD_TIED;
    }
    avd_curve_line(curve, first->anchor, difference, 0);
    return AVD_CONTESTED;
}

static bool hides(const avd_ruler *ruler, const avd_piece *piece, const avd_piece *cone,
                  double steepest) {
    if (cone->kind != AVD_PIECE_CONE || piece->kind == AVD_PIECE_FLAT ||
        piece->slope > cone->slope) {
        return false;
    }
    const double d = ruler->ops->evaluate(ruler, piece, cone->anchor).value;
    const double slack = ruler->grain * steepest;
    if (piece->power) {
        return d <= slack && piece->shift <= cone->shift;
    }
    return piece->slope * (d - slack) <= cone->shift - piece->shift;
}

avd_outcome avd_hidden_cone(const avd_ruler *ruler, const avd_piece *first, const avd_piece *second,
                            double steepest) {
    return hides(ruler, first, second, steepest)   ? AVD_FIRST_WINS
           : hides(ruler, second, first, steepest) ? AVD_SECOND_WINS
                                                   : AVD_CONTESTED;
}

/* Adds the square of a piece's weighted distance to a conic whose origin is an anchor. */
static void add_squared(const avd_ruler *ruler, avd_curve *curve, double sign,
                        const avd_piece *piece, avd_form form) {
    const double factor = sign * piece->slope * piece->slope;
    if (piece->kind == AVD_PIECE_CONE) {
        avd_conic_add_form(curve, factor, form, piece->anchor);
        curve->seeds[curve->seed_count++] = piece->anchor;
    } else if (piece->kind == AVD_PIECE_LINEAR) {
        const double c = avd_dot(piece->normal, avd_sub(curve->origin, piece->anchor));
        const bool touches = fabs(c) <= ruler->grain * avd_taxicab(piece->normal);
        avd_conic_add_square(curve, factor, piece->normal, touches ? 0 : c);
    }
}

static void conic_between(const avd_ruler *ruler, const avd_piece *first, const avd_piece *second,
                          const avd_form forms[2], avd_curve *curve) {
    /* The smallest loops are around the steepest cone, so that is where precision is needed. */
    const bool about_first =
        first->kind != second->kind ? first->kind > second->kind : first->slope > second->slope;
    double gap = second->shift - first->shift;
    if (!first->power) {
        gap *= fabs(gap); /* zero unless a piece is flat */
    }
    avd_conic_start(curve, about_first ? first->anchor : second->anchor, gap);
    add_squared(ruler, curve, -1, first, forms[0]);
    add_squared(ruler, curve, 1, second, forms[1]);
    curve->magnitude[0] += curve->magnitude[2] * ruler->noise * ruler->noise * 16 / AVD_ROUNDING;
}

static bool is_too_steep(const avd_piece *line, const avd_piece *cone, avd_form form) {
    const double line_rise = line->slope * line->slope * avd_dot(line->normal, line->normal);
    const double least = (form.xx * form.yy - form.xy * form.xy) / (form.xx + form.yy);
    return line->kind == AVD_PIECE_LINEAR && cone->kind == AVD_PIECE_CONE && !line->power &&
           line_rise > STEEPEST_SQUARED * STEEPEST_SQUARED * cone->slope * cone->slope * least;
}

avd_outcome avd_quadratic_duel(const avd_ruler *ruler, const avd_piece *first,
                               const avd_piece *second, const avd_form forms[2], avd_curve *curve) {
    const int cones = (first->kind == AVD_PIECE_CONE) + (second->kind == AVD_PIECE_CONE);
    const bool has_flat = first->kind == AVD_PIECE_FLAT || second->kind == AVD_PIECE_FLAT;
    const bool same_shift = first->shift == second->shift;
    if (cones == 0 && (has_flat || same_shift || !first->power)) {
        return avd_linear_duel(ruler, first, second, curve);
    }
    const bool same_form =
        forms[0].xx == forms[1].xx && forms[0].xy == forms[1].xy && forms[0].yy == forms[1].yy;
    if (cones == 2 && same_form && (first->power || avd_same_weights(first, second))) {
        if (avd_same(first->anchor, second->anchor)) {
            return same_shift ? avd_lean_duel(first, second, curve)
                              : avd_outcome_of_gap(second->shift - first->shift, 0);
        }
        /* Squared distances differ by a linear function, however near the two anchors are. */
        const avd_point v = avd_sub(first->anchor, second->anchor);
        const avd_point normal = avd_form_apply(forms[0], v);
        avd_curve_line(curve, first->anchor, normal,
                       (avd_dot(normal, v) + (second->shift - first->shift)) / 2);
        return AVD_CONTESTED;
    }
    const bool squares = same_shift || has_flat || first->power;
    const double steepest = sqrt(avd_max(forms[0].xx + forms[0].yy, forms[1].xx + forms[1].yy));
    const avd_outcome hidden =
        same_form ? avd_hidden_cone(ruler, first, second, steepest) : AVD_CONTESTED;
    if (hidden != AVD_CONTESTED) {
        return hidden;
    }
    if (squares && (cones != 1 || !(is_too_steep(first, second, forms[1]) ||
                                    is_too_steep(second, first, forms[0])))) {
        conic_between(ruler, first, second, forms, curve);
    } else {
        avd_curve_between(curve, ruler, first, second, steepest);
    }
    return AVD_CONTESTED;
}
