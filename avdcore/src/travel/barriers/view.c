/* Views as a metric, so that the envelope engine's contest can compare them. Each piece is a
 * Euclidean one, after a way of known length. */
#include "travel/barriers/view.h"

#include "metric/rank.h"

enum view_state {
    ANYWHERE,
    PAST_FIRST_RAY,
    BEHIND_FIRST_END,
    BEHIND_SECOND_END,
    DIRECT
};

avd_element avd_view_element(const avd_terrain *terrain, const avd_root *roots,
                             const avd_view *view, avd_view_gate *gate) {
    const avd_root *root = &roots[view->root];
    gate->root = root;
    gate->is_open = view->from == AVD_NO_GATE;
    if (!gate->is_open) {
        const avd_point tail = avd_tail(&terrain->cdt, view->half);
        const avd_point head = avd_head(&terrain->cdt, view->half);
        gate->inward = avd_left_of(avd_unit(avd_sub(head, tail)));
        for (int i = 0; i < 2; i++) {
            const double share = i ? view->to : view->from;
            gate->ends[i] = share == 1 ? head : avd_lerp(tail, head, share);
            gate->rays[i] = root->kind == AVD_ELEMENT_SEGMENT ? avd_left_of(root->along)
                                                              : avd_sub(gate->ends[i], root->at);
            gate->distances[i] = avd_max(avd_root_distance(root, gate->ends[i]), 0);
        }
    }
    const avd_tariff tariff = terrain->tariffs[root->site];
    const bool is_flat = root->kind == AVD_ELEMENT_INTERIOR;
    return (avd_element){.a = root->at,
                         .b = root->at,
                         .slope = tariff.slope,
                         .shift = tariff.shift,
                         .site = root->site,
                         .kind = is_flat ? AVD_ELEMENT_INTERIOR : AVD_ELEMENT_POINT,
                         .data = gate};
}

static enum view_state state_at(const avd_view_gate *gate, avd_point x) {
    return gate->is_open                                             ? DIRECT
           : avd_cross(gate->rays[0], avd_sub(x, gate->ends[0])) > 0 ? BEHIND_FIRST_END
           : avd_cross(gate->rays[1], avd_sub(x, gate->ends[1])) < 0 ? BEHIND_SECOND_END
                                                                     : DIRECT;
}

static avd_plane cone(avd_point anchor, double before, avd_point x) {
    const avd_point v = avd_sub(x, anchor);
    const double length = avd_length(v);
    return (avd_plane){before + length, avd_scale(v, length > 0 ? 1 / length : 0)};
}

static avd_point mirrored(avd_point v, avd_point normal, double height) {
    return avd_sub(v, avd_scale(normal, 2 * height));
}

/* Bounds look at places outside the triangle too. Before the gate the function is its own mirror
 * image, which keeps it convex. */
static avd_plane distance(const avd_ruler *ruler, const avd_element *element, avd_point x,
                          avd_point *foot) {
    (void)ruler;
    const avd_view_gate *gate = element->data;
    const avd_root *root = gate->root;
    const double height = gate->is_open ? 0 : avd_dot(gate->inward, avd_sub(x, gate->ends[0]));
    x = height < 0 ? mirrored(x, gate->inward, height) : x;
    const enum view_state state = state_at(gate, x);
    const bool is_segment = root->kind == AVD_ELEMENT_SEGMENT;
    const int end = state == BEHIND_SECOND_END;
    avd_plane d =
        state != DIRECT ? cone(gate->ends[end], gate->distances[end], x)
        : is_segment ? (avd_plane){avd_max(avd_root_distance(root, x), 0), avd_left_of(root->along)}
                     : cone(root->at, root->before, x);
    if (height < 0) {
        d.gradient = mirrored(d.gradient, gate->inward, avd_dot(d.gradient, gate->inward));
    }
    if (foot) {
        const avd_point v = avd_sub(state == DIRECT ? x : gate->ends[end], root->at);
        *foot = is_segment ? avd_add(root->at, avd_scale(root->along, avd_dot(v, root->along)))
                           : root->other;
    }
    return d;
}

double avd_view_distance(const avd_element *element, avd_point x, avd_point *foot) {
    if (element->kind != AVD_ELEMENT_INTERIOR) {
        return distance(NULL, element, x, foot).value;
    }
    if (foot) {
        *foot = x;
    }
    return 0;
}

static bool fork_at(const avd_ruler *ruler, const avd_element *element, uint32_t state,
                    avd_fork *fork) {
    (void)ruler;
    const avd_view_gate *gate = element->data;
    if (gate->is_open || state > PAST_FIRST_RAY) {
        return false;
    }
    avd_curve_line(&fork->curve, gate->ends[state], avd_left_of(gate->rays[state]), 0);
    fork->next[0] = state == ANYWHERE ? PAST_FIRST_RAY : BEHIND_SECOND_END;
    fork->next[1] = state == ANYWHERE ? BEHIND_FIRST_END : DIRECT;
    return true;
}

static bool is_behind_end(const avd_piece *piece) {
    return piece->state == BEHIND_FIRST_END || piece->state == BEHIND_SECOND_END;
}

static void complete(const avd_ruler *ruler, avd_piece *piece) {
    const avd_view_gate *gate = piece->element->data;
    const avd_root *root = gate->root;
    const bool is_second = piece->state == BEHIND_SECOND_END;
    piece->kind = AVD_PIECE_CONE;
    piece->anchor = is_behind_end(piece) ? gate->ends[is_second] : root->at;
    if (root->kind != AVD_ELEMENT_SEGMENT) {
        piece->lean = is_behind_end(piece) ? (avd_point){0, 0} : root->along;
    } else if (is_behind_end(piece)) {
        piece->lean = avd_scale(root->along, is_second ? -1 : 1);
    } else {
        piece->kind = AVD_PIECE_LINEAR;
        piece->normal = avd_left_of(root->along);
        piece->wobble = avd_wobble(ruler, avd_length(avd_sub(root->other, root->at)));
    }
}

/* From the anchor alone, since a duel puts the way before it into the shift. */
static avd_plane evaluate(const avd_ruler *ruler, const avd_piece *piece, avd_point x) {
    return avd_euclidean_ops.evaluate(ruler, piece, x);
}

static double way_before(const avd_piece *piece) {
    const avd_view_gate *gate = piece->element->data;
    return piece->kind != AVD_PIECE_CONE ? 0
           : is_behind_end(piece)        ? gate->distances[piece->state == BEHIND_SECOND_END]
                                         : gate->root->before;
}

/* The square root of a power, raised so that it is real: data[] has the ways before the two
 * pieces, and then what is added to their squares. */
static avd_plane root_of_power(const avd_curve *curve, int i, avd_point x) {
    const avd_plane leg = evaluate(curve->ruler, i ? &curve->second : &curve->first, x);
    const double d = curve->data[i] + leg.value, value = sqrt(d * d + curve->data[2 + i]);
    return (avd_plane){value, avd_scale(leg.gradient, value > 0 ? d / value : 1)};
}

static avd_sample compare_powers(const avd_curve *curve, avd_point x) {
    const avd_plane a = root_of_power(curve, 0, x), b = root_of_power(curve, 1, x);
    return (avd_sample){b.value - a.value, avd_sub(b.gradient, a.gradient),
                        AVD_ROUNDING * (a.value + b.value) + curve->ruler->noise, a.gradient};
}

/* Where one is flat or their radii are equal, powers compare as distances do. */
static bool undo_power(avd_piece *a, avd_piece *b) {
    const double gap = b->shift - a->shift;
    if (a->kind != AVD_PIECE_FLAT && b->kind != AVD_PIECE_FLAT && gap != 0) {
        return false;
    }
    a->shift = sqrt(avd_max(-gap, 0));
    b->shift = sqrt(avd_max(gap, 0));
    a->power = b->power = false;
    return true;
}

static avd_outcome duel(const avd_ruler *ruler, const avd_piece *first, const avd_piece *second,
                        avd_curve *curve) {
    avd_piece a = *first, b = *second;
    const double before[2] = {way_before(first), way_before(second)};
    const double slack = avd_tie_slack(ruler, before[0] + before[1]);
    if (a.power && before[0] + before[1] > slack && !undo_power(&a, &b)) {
        avd_curve_between(curve, ruler, &a, &b, 1);
        curve->evaluate = compare_powers;
        memcpy(curve->data, before, sizeof before);
        curve->data[2] = avd_max(a.shift - b.shift, 0);
        curve->data[3] = avd_max(b.shift - a.shift, 0);
        return AVD_CONTESTED;
    }
    if (!a.power) {
        a.shift += a.slope * before[0];
        b.shift += b.slope * before[1];
        b.shift = fabs(b.shift - a.shift) <= avd_min(a.slope, b.slope) * slack ? a.shift : b.shift;
    }
    if (a.kind == AVD_PIECE_CONE && b.kind == AVD_PIECE_CONE &&
        avd_taxicab(avd_sub(a.anchor, b.anchor)) <= ruler->grain) {
        b.anchor = a.anchor;
    }
    const avd_outcome outcome = avd_duel(ruler, AVD_ROUND_EUCLIDEAN, &a, &b, curve);
    if (outcome != AVD_CONTESTED) {
        /* The limit of a reach is always asked for as a curve, even where the way has passed it. */
        avd_curve_line(curve, a.anchor, (avd_point){0, 0}, outcome == AVD_FIRST_WINS ? 1 : -1);
    }
    return outcome;
}

const avd_metric_ops avd_view_ops = {.name = "around barriers",
                                     .distance = distance,
                                     .fork = fork_at,
                                     .piece = complete,
                                     .evaluate = evaluate,
                                     .duel = duel};
