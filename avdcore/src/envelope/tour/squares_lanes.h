/* A step of the tour among squares, included once for each instruction set. */
#ifndef AVD_ENVELOPE_TOUR_SQUARES_LANES_H
#define AVD_ENVELOPE_TOUR_SQUARES_LANES_H

#include "base/lanes.h"
#include "envelope/tour/squares.h"

/* Each site changes face twice at most along a border. */
#define MOST_PASSAGES 6

/* Slopes that differ by less than this share differ only by rounding. */
#define LEVEL 1e-12

/* A straight part of a course. */
typedef struct straight_passage {
    avd_point from, heading;
    double levels[4], rates[4]; /* rises[k] . from, and rises[k] . heading */
    int faces[2];               /* of the left and right runner */
} straight_passage;

AVD_INLINE void place_passage(const avd_squares *s, straight_passage *t, avd_point from) {
    t->from = from;
    for (int k = 0; k < 4; k++) {
        t->levels[k] = avd_dot(s->rises[k], from);
    }
}

/* -1 if two are too close to call. */
AVD_INLINE int face_of(const avd_squares *s, const straight_passage *t, unsigned runner) {
    const double u = t->levels[0] - s->heights[0][runner], v = t->levels[1] - s->heights[1][runner];
    const int face = fabs(u) > fabs(v) ? 2 * (u < 0) : 1 + 2 * (v < 0);
    return fabs(fabs(u) - fabs(v)) > s->tour.clearance ? face : -1;
}

/* How far a runner keeps its face, and the one that it then takes. */
AVD_INLINE double find_turn(const avd_squares *s, const straight_passage *t, unsigned runner,
                            int face, int *next) {
    const double cost = t->levels[face] - s->heights[face][runner];
    double way = INFINITY;
    for (int i = 1; i < 4; i += 2) {
        const int k = (face + i) % 4;
        const double gain = t->rates[k] - t->rates[face];
        const double own = (cost - (t->levels[k] - s->heights[k][runner])) / gain;
        const bool is_first = (gain > LEVEL) & (own < way);
        way = is_first ? own : way;
        *next = is_first ? k : *next;
    }
    return way;
}

AVD_INLINE double find_side(const avd_squares *s, const straight_passage *t, unsigned along,
                            uint8_t *side) {
    const avd_box box = s->tour.box;
    const avd_point h = t->heading;
    const double across = ((h.x > 0 ? box.xmax : box.xmin) - t->from.x) / h.x;
    const double up = ((h.y > 0 ? box.ymax : box.ymin) - t->from.y) / h.y;
    const bool is_across = avd_is_side(along) ? h.y == 0 : h.y == 0 || (h.x != 0 && across < up);
    *side = (uint8_t)(AVD_FIRST_SIDE + (is_across ? (h.x > 0 ? 1 : 3) : (h.y > 0 ? 2 : 0)));
    return is_across ? across : up;
}

/* How far it is to the first rival. NaN if one nearly ties on a face. */
AVD_INLINE double find_rival(const avd_squares *s, const straight_passage *t,
                             const avd_course *course, unsigned behind, uint8_t *rival) {
    const int face = t->faces[0];
    const double cost = t->levels[face] - s->heights[face][course->left];
    double per_gain[4], per_loss[4], never[4];
    for (int k = 0; k < 4; k++) {
        const double gain = t->rates[face] - t->rates[k];
        const double per_unit = 1 / (fabs(gain) > LEVEL ? gain : LEVEL * LEVEL);
        per_gain[k] = avd_max(per_unit, 0);
        per_loss[k] = avd_min(per_unit, 0);
        never[k] = per_gain[k] * 1e200;
    }
    avd_lanes least = avd_lanes_of(INFINITY), best = avd_lanes_of(AVD_NOBODY);
    avd_mask doubts = {0};
    for (size_t first = 0; first < s->tour.count; first += AVD_LANES) {
        const avd_lanes slot = avd_lanes_count_from(first);
        avd_lanes enters = avd_lanes_of(0), leaves = avd_lanes_of(INFINITY), nearest = leaves;
        for (int k = 0; k < 4; k++) {
            const avd_lanes lead = (t->levels[k] - cost) - avd_lanes_read(s->heights[k] + first);
            nearest = avd_lanes_min(avd_lanes_abs(lead), nearest);
            enters = avd_lanes_max(lead * per_gain[k], enters);
            leaves = avd_lanes_min(lead * per_loss[k] + never[k], leaves);
        }
        const avd_mask runs = (slot != (double)course->left) & (slot != (double)course->right) &
                              (slot != (double)behind);
        const avd_mask leads = runs & (enters < leaves) & (enters < least);
        doubts |= runs & (nearest < s->tour.clearance);
        least = avd_lanes_pick(leads, enters, least);
        best = avd_lanes_pick(leads, slot, best);
    }
    *rival = (uint8_t)avd_lanes_index_of_least(least, best);
    return avd_mask_bits(doubts) ? NAN : -avd_lanes_greatest(-least);
}

AVD_INLINE bool aim(const avd_squares *s, straight_passage *t, const avd_course *course) {
    if (avd_is_side(course->right)) {
        t->heading = avd_along_side(course->right);
    } else {
        t->heading = avd_left_of(avd_sub(s->rises[t->faces[0]], s->rises[t->faces[1]]));
    }
    for (int k = 0; k < 4; k++) {
        t->rates[k] = avd_dot(s->rises[k], t->heading);
    }
    return t->faces[0] != t->faces[1];
}

AVD_INLINE bool step_by_squares(avd_tour *tour, const avd_course *course, avd_stride *stride) {
    const avd_squares *s = (const avd_squares *)tour;
    const bool is_border = !avd_is_side(course->right);
    avd_point_array *bends = &tour->worker->bends;
    straight_passage t;
    place_passage(s, &t, course->from);
    t.faces[0] = face_of(s, &t, course->left);
    t.faces[1] = is_border ? face_of(s, &t, course->right) : 4;
    stride->first_bend = bends->count;
    for (int i = 0; i < MOST_PASSAGES && t.faces[0] >= 0 && t.faces[1] >= 0 && aim(s, &t, course);
         i++) {
        int next[2] = {0, 0};
        uint8_t side;
        const double turns[] = {find_turn(s, &t, course->left, t.faces[0], &next[0]),
                                is_border ? find_turn(s, &t, course->right, t.faces[1], &next[1])
                                          : INFINITY};
        const double to_rival =
            find_rival(s, &t, course, i ? AVD_NOBODY : course->behind, &stride->ahead);
        const double to_side = find_side(s, &t, course->right, &side);
        const double turn = avd_min(turns[0], turns[1]), end = avd_min(to_rival, to_side);
        if (isnan(to_rival) || !(avd_min(turn, end) > tour->clearance) ||
            fabs(turn - end) < tour->clearance || fabs(to_rival - to_side) < tour->clearance) {
            return false;
        }
        stride->to = avd_add(t.from, avd_scale(t.heading, avd_min(turn, end)));
        if (end < turn) {
            stride->ahead = to_side < to_rival ? side : stride->ahead;
            stride->bend_count = bends->count - stride->first_bend;
            return true;
        }
        t.faces[turns[1] < turns[0]] = next[turns[1] < turns[0]];
        place_passage(s, &t, stride->to);
        if (is_border && !avd_worker_check(tour->worker, avd_array_push(bends, stride->to))) {
            return false;
        }
    }
    return false;
}

#endif
