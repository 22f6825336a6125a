/* A step of the tour among segments, included once for each instruction set.
 *
 * A passage runs through from + t T + t^2 K / 2, where K is 0 or along the parabola's axis.
 * Whatever can end it is then a quadratic in t that falls through zero. */
#ifndef AVD_ENVELOPE_TOUR_SEGMENTS_LANES_H
#define AVD_ENVELOPE_TOUR_SEGMENTS_LANES_H

#include "base/lanes.h"
#include "envelope/tour/segments.h"

/* Each element changes its piece a few times at most along a border. */
#define MOST_PIECES 12

/* The sides of the box, then two limits for each of the two runners. */
#define FENCES 8
#define FIRST_FENCE (AVD_NOBODY + 1)

typedef struct passage {
    avd_point from, tangent, pull; /* the last is K */
    unsigned runners[2];
    int pieces[2];
    size_t count;    /* of runners: 1 along a side */
    bool has_focus;  /* one of the pieces is a cone */
    avd_point focus; /* the way from its anchor */
    double distance, growth;
    unsigned behind;
    int passed; /* the fence on which it starts, or -1 */
} passage;

/* Where value + rise t + bend t^2 falls through zero ahead; infinite if nowhere. */
AVD_INLINE avd_lanes first_fall(avd_lanes value, avd_lanes rise, avd_lanes bend) {
    const avd_lanes square = rise * rise - 4 * value * bend;
    const avd_lanes sum =
        avd_lanes_abs(rise) + avd_lanes_root(avd_lanes_max(square, avd_lanes_of(0)));
    const avd_mask falls = rise < 0;
    const avd_lanes t =
        avd_lanes_pick(falls, 2 * value, sum) / avd_lanes_pick(falls, sum, -2 * bend);
    return avd_lanes_pick((square > 0) & (t > 0), t, avd_lanes_of(INFINITY));
}

AVD_INLINE avd_plane measure_piece(const avd_segments *s, passage *l, size_t i) {
    const avd_point d = avd_sub(l->from, avd_segments_end(s, l->runners[i], l->pieces[i]));
    if (l->pieces[i] == AVD_BESIDE) {
        const avd_point normal = avd_left_of(avd_segments_along(s, l->runners[i]));
        const double across = avd_dot(normal, d);
        return (avd_plane){fabs(across), avd_scale(normal, copysign(1, across))};
    }
    const double length = avd_length(d);
    l->has_focus = true;
    l->focus = d;
    return (avd_plane){length, avd_scale(d, 1 / length)};
}

AVD_INLINE bool aim_passage(const avd_segments *s, passage *l, unsigned right) {
    l->has_focus = false;
    l->pull = l->focus = (avd_point){0, 0};
    const avd_plane own = measure_piece(s, l, 0);
    l->distance = own.value;
    if (l->count == 1) {
        l->tangent = avd_along_side(right);
    } else {
        const avd_plane other = measure_piece(s, l, 1);
        const avd_point apart = avd_sub(own.gradient, other.gradient);
        const double square = avd_dot(apart, apart);
        if (!(square > AVD_LEAST_ANGLE * AVD_LEAST_ANGLE)) {
            return false;
        }
        l->tangent = avd_scale(avd_left_of(apart), 1 / sqrt(square));
        if ((l->pieces[0] == AVD_BESIDE) != (l->pieces[1] == AVD_BESIDE)) {
            l->pull = avd_scale(l->pieces[0] == AVD_BESIDE ? own.gradient : other.gradient,
                                0.5 / own.value);
        }
    }
    l->growth = avd_dot(own.gradient, l->tangent);
    return own.value > s->tour.clearance;
}

typedef struct finding {
    avd_lanes way, index;
    avd_mask doubts;
} finding;

AVD_INLINE void keep_first(finding *f, avd_mask counts, avd_lanes way, avd_lanes index) {
    const avd_mask leads = counts & (way < f->way);
    f->way = avd_lanes_pick(leads, way, f->way);
    f->index = avd_lanes_pick(leads, index, f->index);
}

/* What is within the margin is 0 if it is known to tie, and otherwise a doubt. */
AVD_INLINE avd_lanes check_lead(finding *f, avd_mask counts, avd_mask may_tie, avd_lanes lead,
                                double margin) {
    const avd_mask ties = may_tie & (avd_lanes_abs(lead) < margin);
    f->doubts |= counts & ~ties & ~(lead > margin);
    return avd_lanes_pick(ties, avd_lanes_of(0), lead);
}

/* The square of the distance from a point, less that from the passage's own elements. */
AVD_INLINE void try_points(finding *f, const passage *l, avd_lanes x, avd_lanes y, avd_mask counts,
                           avd_mask may_tie, avd_lanes slot, double margin) {
    const avd_lanes dx = l->from.x - x, dy = l->from.y - y;
    const double common = l->has_focus ? -avd_dot(l->pull, l->focus) : 1 - l->growth * l->growth;
    const avd_lanes lead =
        check_lead(f, counts, may_tie, dx * dx + dy * dy - l->distance * l->distance, margin);
    const avd_lanes rise = 2 * (dx * l->tangent.x + dy * l->tangent.y - l->distance * l->growth);
    keep_first(f, counts, first_fall(lead, rise, dx * l->pull.x + dy * l->pull.y + common), slot);
}

/* Along a line squares are compared. Along a parabola a rival can be met only from the side of the
 * focus, and the distances themselves are quadratic. */
AVD_INLINE void try_slabs(finding *f, const avd_segments *s, const passage *l, size_t first,
                          avd_mask counts, avd_mask may_tie, avd_lanes slot, double margin) {
    const avd_lanes ux = avd_lanes_read(s->ux + first), uy = avd_lanes_read(s->uy + first);
    const avd_lanes dx = l->from.x - avd_lanes_read(s->ax + first);
    const avd_lanes dy = l->from.y - avd_lanes_read(s->ay + first);
    const avd_lanes length = avd_lanes_read(s->length + first), along = ux * dx + uy * dy;
    const avd_lanes across = ux * dy - uy * dx, rise = ux * l->tangent.y - uy * l->tangent.x;
    const avd_mask is_beside = (along > 0) & (along < length);
    const avd_lanes lead = check_lead(f, counts & is_beside, may_tie & is_beside,
                                      across * across - l->distance * l->distance, margin);
    avd_lanes way;
    if (l->pull.x == 0 && l->pull.y == 0) {
        way = first_fall(lead, 2 * (across * rise - l->distance * l->growth),
                         rise * rise - (l->has_focus ? 1 : l->growth * l->growth));
    } else {
        const avd_lanes side = across - (ux * l->focus.y - uy * l->focus.x);
        const avd_lanes gap = avd_lanes_flip(across, side) - l->distance;
        way = first_fall(
            avd_lanes_pick(lead == 0, lead, gap), avd_lanes_flip(rise, side) - l->growth,
            (avd_lanes_flip(ux * l->pull.y - uy * l->pull.x, side) - 0.5 / l->distance) / 2);
    }
    const avd_lanes foot = along + way * (ux * l->tangent.x + uy * l->tangent.y +
                                          way * (ux * l->pull.x + uy * l->pull.y) / 2);
    keep_first(f, counts & (foot > 0) & (foot < length), way, slot);
}

AVD_INLINE void try_rivals(finding *f, const avd_segments *s, const passage *l) {
    const double margin = 2 * l->distance * s->tour.clearance;
    const unsigned left = l->runners[0], right = l->runners[l->count - 1];
    const int last_piece = l->pieces[l->count - 1];
    const double fellows[] = {l->pieces[0] == AVD_BESIDE ? AVD_NOBODY
                                                         : s->joined[left][l->pieces[0]],
                              last_piece == AVD_BESIDE ? AVD_NOBODY : s->joined[right][last_piece]};
    const double before_behind =
        l->behind < AVD_FIRST_SIDE ? s->joined[l->behind][AVD_AT_A] : AVD_NOBODY;
    for (size_t first = 0; first < s->tour.count; first += AVD_LANES) {
        const avd_lanes slot = avd_lanes_count_from(first);
        const avd_mask runs = (slot != (double)left) & (slot != (double)right);
        const avd_mask is_behind = slot == (double)l->behind;
        try_points(f, l, avd_lanes_read(s->ax + first), avd_lanes_read(s->ay + first),
                   runs & (avd_lanes_read(s->has_start + first) > 0), is_behind, slot, margin);
        try_points(f, l, avd_lanes_read(s->bx + first), avd_lanes_read(s->by + first),
                   runs & (slot != (double)s->joined[left][AVD_AT_A]) &
                       (slot != (double)s->joined[right][AVD_AT_A]),
                   is_behind | (slot == before_behind), slot, margin);
        try_slabs(f, s, l, first, runs & (slot != fellows[0]) & (slot != fellows[1]), is_behind,
                  slot, margin);
    }
}

/* Lines on whose positive side the passage stays. One that is not there is far away and level. */
typedef struct fences {
    double value[FENCES], x[FENCES], y[FENCES];
} fences;

/* Fence `end` of a runner is the limit of its slab there. In the cone at the other end it is the
 * bisector of the joint instead. */
AVD_INLINE void set_fences(fences *all, const avd_segments *s, const passage *l, size_t i) {
    const unsigned runner = l->runners[i];
    const int piece = l->pieces[i];
    for (int end = 0; end < 2; end++) {
        const bool is_limit = piece == AVD_BESIDE || piece == end;
        const bool stands = i < l->count && s->length[runner] > 0 &&
                            (is_limit || s->joined[runner][piece] != AVD_NOBODY);
        avd_point normal = {0, 0};
        if (stands) {
            normal = is_limit ? avd_scale(avd_segments_along(s, runner),
                                          (end == AVD_AT_A) == (piece == AVD_BESIDE) ? 1 : -1)
                              : avd_segments_lean(s, runner, piece);
        }
        const size_t k = 4 + 2 * i + (size_t)end;
        const bool is_passed =
            (int)k == l->passed || (stands && !is_limit && s->joined[runner][piece] == l->behind);
        const avd_point base = avd_segments_end(s, runner, is_limit ? end : piece);
        all->value[k] = !stands     ? INFINITY
                        : is_passed ? 0
                                    : avd_dot(normal, avd_sub(l->from, base));
        all->x[k] = normal.x;
        all->y[k] = normal.y;
    }
}

AVD_INLINE void try_fences(finding *f, const avd_segments *s, const passage *l, unsigned right) {
    const avd_box box = s->tour.box;
    fences all = {
        {l->from.y - box.ymin, box.xmax - l->from.x, box.ymax - l->from.y, l->from.x - box.xmin},
        {0, -1, 0, 1},
        {1, 0, -1, 0}};
    set_fences(&all, s, l, 0);
    set_fences(&all, s, l, 1);
    for (size_t first = 0; first < FENCES; first += AVD_LANES) {
        const avd_lanes slot = avd_lanes_count_from(FIRST_FENCE + first);
        const avd_lanes side = slot + (AVD_FIRST_SIDE - FIRST_FENCE);
        const avd_mask is_side = side < AVD_FIRST_SIDE + 4;
        const avd_lanes x = avd_lanes_read(all.x + first), y = avd_lanes_read(all.y + first);
        const avd_lanes value = avd_lanes_read(all.value + first);
        const avd_mask counts = ~(is_side & (side == (double)right));
        const avd_mask may_tie =
            (is_side & (side == (double)l->behind)) | (~is_side & (value == 0));
        const avd_lanes lead = check_lead(f, counts, may_tie, value, s->tour.clearance);
        keep_first(f, counts,
                   first_fall(lead, x * l->tangent.x + y * l->tangent.y,
                              (x * l->pull.x + y * l->pull.y) / 2),
                   slot);
    }
}

AVD_INLINE avd_point place_on(const passage *l, double t) {
    return avd_add(l->from, avd_scale(avd_add(l->tangent, avd_scale(l->pull, t / 2)), t));
}

/* Adds the points strictly inside a parabola's passage. Towards the apex the velocity slows, but by
 * less than half within one turn of AVD_LARGEST_BEND. */
AVD_INLINE bool divide_passage(avd_worker *worker, const passage *l, double end) {
    const double sway = fabs(avd_cross(l->tangent, l->pull));
    const double room = 8 * AVD_SAG_SHARE * worker->ruler.tolerance / sway;
    double t = 0;
    for (int count = 0; sway > 0 && count < AVD_MOST_PARTS; count++) {
        const avd_point v = avd_add(l->tangent, avd_scale(l->pull, t));
        const double square = avd_dot(v, v), gain = avd_dot(v, l->pull);
        double step = AVD_LARGEST_BEND * square / avd_max(sway - AVD_LARGEST_BEND * gain, DBL_MIN);
        step = avd_min(step, sqrt(room * sqrt(square) * (gain < 0 ? 0.5 : 1)));
        if (t + step >= end) {
            return true;
        }
        t += avd_min(step, (end - t) / 2);
        if (!avd_worker_check(worker, avd_array_push(&worker->bends, place_on(l, t)))) {
            return false;
        }
    }
    return sway == 0;
}

AVD_INLINE bool step_by_segments(avd_tour *tour, const avd_course *course, avd_stride *stride) {
    const avd_segments *s = (const avd_segments *)tour;
    avd_worker *worker = tour->worker;
    const bool is_border = !avd_is_side(course->right);
    passage l = {.from = course->from,
                 .runners = {course->left, is_border ? course->right : course->left},
                 .count = 1 + (size_t)is_border,
                 .behind = course->behind,
                 .passed = -1};
    l.pieces[0] = avd_segments_piece(s, l.runners[0], l.from);
    l.pieces[1] = avd_segments_piece(s, l.runners[1], l.from);
    stride->first_bend = worker->bends.count;
    for (int i = 0; i < MOST_PIECES && aim_passage(s, &l, course->right); i++) {
        finding f = {avd_lanes_of(INFINITY), avd_lanes_of(AVD_NOBODY), {0}};
        try_rivals(&f, s, &l);
        try_fences(&f, s, &l, course->right);
        const double way = -avd_lanes_greatest(-f.way);
        const bool crosses = is_border && !l.has_focus && l.distance + way * l.growth <= 0;
        if (avd_mask_bits(f.doubts) || way == INFINITY || crosses ||
            !divide_passage(worker, &l, way)) {
            return false;
        }
        const size_t first = avd_lanes_index_of_least(f.way, f.index);
        const size_t fence = first - FIRST_FENCE, own = fence / 2 % 2;
        const int end = (int)(fence % 2), piece = l.pieces[own];
        stride->to = l.from = place_on(&l, way);
        stride->bend_count = worker->bends.count - stride->first_bend;
        if (first < FIRST_FENCE || fence < 4) {
            stride->ahead = first < FIRST_FENCE ? avd_segments_owner(s, (uint8_t)first, l.from)
                                                : (uint8_t)(AVD_FIRST_SIDE + fence);
            return true;
        }
        if (piece != AVD_BESIDE && piece != end) {
            stride->ahead = s->joined[l.runners[own]][piece];
            return true;
        }
        l.pieces[own] = piece == AVD_BESIDE ? end : AVD_BESIDE;
        l.passed = (int)fence;
        l.behind = AVD_NOBODY;
        if (is_border && !avd_worker_check(worker, avd_array_push(&worker->bends, l.from))) {
            return false;
        }
    }
    return false;
}

#endif
