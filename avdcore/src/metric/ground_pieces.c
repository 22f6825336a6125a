/* The pieces of the ground distance are those of the plane. Their limits and the bisectors of like
 * pieces are great circles. */
#include "metric/ground_curves.h"
#include "metric/norm.h"

/* The cosine of 60 degrees. */
#define IN_VIEW 0.5

/* Behind the first end a place may also be behind the second, on the far side of the sphere. */
enum {
    NOT_PAST_A = AVD_LEFT_SIDE + 1,
    FAR_SIDE
};

static bool set_fork(avd_fork *fork, const avd_ruler *ruler, avd_vector normal, avd_vector base,
                     uint32_t negative, uint32_t positive) {
    avd_great_circle(&fork->curve, ruler, normal, base, 0);
    fork->next[0] = negative;
    fork->next[1] = positive;
    return true;
}

bool avd_ground_fork(const avd_ruler *ruler, const avd_element *element, uint32_t state,
                     avd_fork *fork) {
    if (!avd_is_ground_arc(element)) {
        return false;
    }
    const avd_ground_arc *e = element->data;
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

void avd_ground_piece(const avd_ruler *ruler, avd_piece *piece) {
    const avd_element *element = piece->element;
    piece->kind = piece->state >= AVD_RIGHT_SIDE ? AVD_PIECE_LINEAR : AVD_PIECE_CONE;
    piece->anchor = piece->state == AVD_BEHIND_B ? element->b : element->a;
    if (piece->kind == AVD_PIECE_LINEAR) {
        piece->wobble =
            avd_wobble(ruler, ((const avd_ground_arc *)element->data)->length / AVD_RADIANS);
    }
}

static avd_vector anchor_of(const avd_piece *piece) {
    const void *data = piece->element->data;
    return piece->state == AVD_BEHIND_B ? ((const avd_ground_arc *)data)->b
                                        : *(const avd_vector *)data;
}

static double side_of(const avd_piece *piece) {
    return piece->state == AVD_LEFT_SIDE || piece->state == AVD_BEHIND_A ? 1 : -1;
}

/* The direction in which a linear piece grows, or in which a cone's segment leaves it. */
static avd_vector heading_of(const avd_piece *piece) {
    if (!avd_is_ground_arc(piece->element)) {
        return (avd_vector){0, 0, 0};
    }
    const avd_vector normal =
        avd_vector_scale(((const avd_ground_arc *)piece->element->data)->normal, side_of(piece));
    return piece->kind == AVD_PIECE_LINEAR ? normal : avd_vector_cross(normal, anchor_of(piece));
}

avd_plane avd_ground_evaluate(const avd_ruler *ruler, const avd_piece *piece, avd_point x) {
    const avd_ground_place place = avd_ground_place_of(ruler, x), *p = &place;
    return piece->kind == AVD_PIECE_LINEAR
               ? avd_ground_from_circle(p, piece->element->data, side_of(piece))
               : avd_ground_from_point(p, anchor_of(piece));
}

static avd_outcome like_duel(const avd_ruler *ruler, const avd_piece *first,
                             const avd_piece *second, avd_curve *curve) {
    const avd_vector a = anchor_of(first), b = anchor_of(second), apart = avd_vector_sub(a, b);
    if (first->kind == AVD_PIECE_CONE && avd_vector_dot(apart, apart) > 0) {
        if (first->anchor.y == second->anchor.y) {
            return avd_meridians_between(curve, ruler, first->anchor.x, second->anchor.x);
        }
        /* Rounding leaves the two off the sphere; without this their plane would miss its centre.
         */
        const avd_vector middle = avd_vector_mix(a, 0.5, b, 0.5);
        const double lift = avd_vector_dot(apart, a) > 1
                                ? 0
                                : avd_vector_dot(apart, middle) / avd_vector_dot(middle, middle);
        return avd_great_circle(curve, ruler, avd_vector_mix(apart, 1, middle, -lift), middle, 0);
    }
    const avd_vector u = heading_of(first), v = heading_of(second), turn = avd_vector_sub(v, u);
    if (first->kind == AVD_PIECE_CONE) {
        return avd_vector_length(turn) <= avd_wobble(ruler, 0)
                   ? AVD_TIED
                   : avd_great_circle(curve, ruler, avd_vector_sub(u, v), a, 0);
    }
    const bool about_a = first->wobble >= second->wobble;
    const double gap = avd_vector_dot(about_a ? v : u, apart);
    if (avd_vector_length(turn) <= first->wobble + second->wobble + 4 * AVD_ROUNDING) {
        return avd_outcome_of_gap(gap, ruler->grain * AVD_RADIANS);
    }
    return avd_great_circle(curve, ruler, turn, about_a ? a : b, gap);
}

/* Whether the box at hand is well clear of the antipode and of the poles of a piece's circle. */
static bool is_in_view(const avd_piece *piece, avd_vector focus) {
    return piece->kind == AVD_PIECE_FLAT || avd_vector_dot(anchor_of(piece), focus) > IN_VIEW;
}

/* For the pairs whose bisector in the plane is a circle or a parabola. */
static bool find_oval(const avd_ruler *ruler, const avd_piece *first, const avd_piece *second,
                      avd_curve *curve) {
    const bool first_is_cone = first->kind == AVD_PIECE_CONE;
    const avd_piece *cone = first_is_cone ? first : second, *other = first_is_cone ? second : first;
    const bool squares = other->kind == AVD_PIECE_FLAT ||
                         (other->kind == AVD_PIECE_CONE ? first->shift == second->shift
                                                        : avd_same_weights(first, second));
    if (cone->kind != AVD_PIECE_CONE || !squares || !avd_has_ovals(ruler)) {
        return false;
    }
    const avd_vector focus =
        avd_ellipsoid_to_sphere(&avd_ground_of(ruler)->ellipsoid, ruler->focus);
    if (!is_in_view(cone, focus) || !is_in_view(other, focus)) {
        return false;
    }
    const double sign = first_is_cone ? 1 : -1;
    if (other->kind == AVD_PIECE_FLAT) {
        avd_ground_circle(curve, ruler, sign, anchor_of(cone),
                          (other->shift - cone->shift) / cone->slope);
    } else if (other->kind == AVD_PIECE_LINEAR) {
        avd_ground_parabola(curve, ruler, sign, anchor_of(cone), heading_of(other));
    } else {
        avd_ground_apollonius(curve, ruler, anchor_of(first), anchor_of(second),
                              second->slope / first->slope);
        curve->seeds[curve->seed_count++] = other->anchor;
    }
    curve->seeds[curve->seed_count++] = cone->anchor;
    return true;
}

avd_outcome avd_ground_duel(const avd_ruler *ruler, const avd_piece *first, const avd_piece *second,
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
    if (find_oval(ruler, first, second, curve)) {
        return AVD_CONTESTED;
    }
    avd_curve_between(curve, ruler, first, second, steepest);
    /* A distance peaks at the antipode, where a rival may have an island. */
    for (int i = curve->seed_count; i-- > 0;) {
        curve->seeds[curve->seed_count++] =
            (avd_point){curve->seeds[i].x + 180, -curve->seeds[i].y};
    }
    return AVD_CONTESTED;
}
