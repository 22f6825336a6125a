/* The body of avd_circles_step(), included once for each instruction set.
 *
 * A circle with tangent T, normal N and curvature k passes, as s falls from infinity to minus
 * infinity, through
 *
 *     from + (s T + (k / 2) N) / (s^2 + k^2 / 4)
 *
 * Along it each runner's lead, times that divisor, is a quadratic in s. The greatest root is where
 * the course ends, and is called its stop. */
#ifndef AVD_ENVELOPE_TOUR_CIRCLES_LANES_H
#define AVD_ENVELOPE_TOUR_CIRCLES_LANES_H

#include "base/lanes.h"
#include "envelope/tour/circles.h"

typedef struct stop_search {
    const avd_course *course;
    avd_point tangent;
    double bend, clearance; /* the first is half the curvature */
    avd_lanes stop, ahead;
    avd_mask doubts;
} stop_search;

AVD_INLINE void try_slots(stop_search *r, const avd_circles *c, size_t first, avd_plane own,
                          double own_a) {
    const avd_course *course = r->course;
    const avd_lanes slot = avd_lanes_count_from(first), zero = avd_lanes_of(0);
    const avd_lanes a = avd_lanes_read(c->a + first);
    const avd_lanes vx = course->from.x - avd_lanes_read(c->x + first);
    const avd_lanes vy = course->from.y - avd_lanes_read(c->y + first);
    const avd_lanes mx = a * vx + avd_lanes_read(c->bx + first);
    const avd_lanes my = a * vy + avd_lanes_read(c->by + first);
    const avd_lanes gx = (mx + a * vx) - own.gradient.x, gy = (my + a * vy) - own.gradient.y;
    const avd_mask is_behind = slot == (double)course->behind;
    const avd_mask runs = (slot != (double)course->left) & (slot != (double)course->right);
    const avd_lanes lead = avd_lanes_pick(
        is_behind, zero, ((mx * vx + my * vy) + avd_lanes_read(c->c + first)) - own.value);
    const avd_lanes rise = gx * r->tangent.x + gy * r->tangent.y;
    const avd_lanes rest =
        (lead * r->bend + (gy * r->tangent.x - gx * r->tangent.y)) * r->bend + (a - own_a);
    const avd_lanes square = rise * rise - 4 * lead * rest;
    const avd_lanes sum = avd_lanes_abs(rise) + avd_lanes_root(avd_lanes_max(square, zero));
    const avd_mask rises = rise > 0;
    const avd_lanes stop =
        avd_lanes_pick(rises, -2 * rest, sum) / avd_lanes_pick(rises, sum, 2 * lead);
    const avd_lanes size = avd_lanes_abs(gx) + avd_lanes_abs(gy);
    r->doubts |= runs & ~(avd_lanes_pick(is_behind, rise, lead) >
                          size * avd_lanes_pick(is_behind, avd_lanes_of(AVD_LEAST_ANGLE),
                                                avd_lanes_of(r->clearance)));
    const avd_mask leads = runs & (square > 0) & (stop > r->stop);
    r->stop = avd_lanes_pick(leads, stop, r->stop);
    r->ahead = avd_lanes_pick(leads, slot, r->ahead);
}

AVD_INLINE bool step_by_circles(avd_tour *tour, const avd_course *course, avd_stride *stride) {
    const avd_circles *c = (const avd_circles *)tour;
    const avd_plane own = avd_circles_at(c, course->left, course->from);
    const double own_a = c->a[course->left];
    avd_point normal = {0, 1};
    double a = 0;
    if (course->right != AVD_EASTWARD) {
        normal = avd_circles_lead(c, course->right, own, course->from).gradient;
        a = c->a[course->right] - (course->right < AVD_FIRST_SIDE ? own_a : 0);
    }
    const double scale = 1 / avd_length(normal);
    stop_search r = {course,
                     {normal.y * scale, -normal.x * scale},
                     -a * scale,
                     tour->clearance,
                     avd_lanes_of(-INFINITY),
                     avd_lanes_of(AVD_NOBODY),
                     {0}};
    for (size_t first = 0; first < tour->count; first += AVD_LANES) {
        try_slots(&r, c, first, own, own_a);
    }
    for (size_t first = AVD_FIRST_SIDE; first < AVD_CIRCLE_SLOTS; first += AVD_LANES) {
        try_slots(&r, c, first, (avd_plane){0, {0, 0}}, 0);
    }
    const double s = avd_lanes_greatest(r.stop);
    const avd_point way =
        avd_add(avd_scale(r.tangent, s), avd_scale(avd_left_of(r.tangent), r.bend));
    stride->ahead = (uint8_t)avd_lanes_index_of_least(-r.stop, r.ahead);
    stride->to = s == -INFINITY
                     ? course->from
                     : avd_add(course->from, avd_scale(way, 1 / (s * s + r.bend * r.bend)));
    stride->tangent = r.tangent;
    stride->curvature = 2 * r.bend;
    stride->stop = s;
    return !avd_mask_bits(r.doubts) && fabs(r.bend) * tour->clearance < 0.01;
}

#endif
