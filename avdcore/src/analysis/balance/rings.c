#include "analysis/balance/rings.h"

bool avd_ring_push(avd_point_array *stack, avd_part ring, avd_point origin, avd_stacked_ring *top) {
    *top = (avd_stacked_ring){stack, stack->count};
    if (!avd_array_reserve(stack, stack->count + ring.count + 1)) {
        return false;
    }
    for (size_t i = 0; i < ring.count; i++) {
        stack->items[stack->count++] = avd_sub(ring.points[i], origin);
    }
    return true;
}

bool avd_ring_push_copy(avd_stacked_ring ring, avd_stacked_ring *top) {
    return avd_array_reserve(ring.stack, 2 * ring.stack->count - ring.first + 1) &&
           avd_ring_push(ring.stack, avd_ring_view(ring), (avd_point){0, 0}, top);
}

/* Sutherland and Hodgman's clipping. Parts that fall apart stay joined along the line. */
bool avd_ring_keep_left(avd_stacked_ring ring, avd_point through, avd_point direction) {
    const size_t count = ring.stack->count - ring.first;
    if (!avd_array_reserve(ring.stack, ring.stack->count + 2 * count + 1)) {
        return false;
    }
    avd_point *from = ring.stack->items + ring.first, *to = from + count;
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        const avd_point a = from[i ? i - 1 : count - 1], b = from[i];
        const double side_a = avd_cross(direction, avd_sub(a, through));
        const double side_b = avd_cross(direction, avd_sub(b, through));
        if ((side_a < 0) != (side_b < 0)) {
            const avd_point p = avd_lerp(a, b, side_a / (side_a - side_b));
            to[kept] =
                (avd_point){direction.x == 0 ? through.x : p.x, direction.y == 0 ? through.y : p.y};
            kept += kept == 0 || !avd_same(to[kept - 1], to[kept]);
        }
        to[kept] = b;
        kept += side_b >= 0 && (kept == 0 || !avd_same(to[kept - 1], b));
    }
    memmove(from, to, kept * sizeof *to);
    ring.stack->count = ring.first + (kept < 3 ? 0 : kept);
    return true;
}

bool avd_ring_keep_inside(avd_stacked_ring ring, avd_box box) {
    const avd_box own = avd_box_of(avd_ring_view(ring).points, avd_ring_view(ring).count);
    const avd_point low = {box.xmin, box.ymin}, high = {box.xmax, box.ymax};
    return (own.xmin >= box.xmin || avd_ring_keep_left(ring, low, (avd_point){0, -1})) &&
           (own.xmax <= box.xmax || avd_ring_keep_left(ring, high, (avd_point){0, 1})) &&
           (own.ymin >= box.ymin || avd_ring_keep_left(ring, low, (avd_point){1, 0})) &&
           (own.ymax <= box.ymax || avd_ring_keep_left(ring, high, (avd_point){-1, 0}));
}

static double height_at(avd_point a, avd_point b, double x, double base) {
    return a.y - base + (b.y - a.y) * ((x - a.x) / (b.x - a.x));
}

/* Adds the area and the moment under a straight top. */
static void add_trapezoid(double width, double left, double right, avd_point *sum) {
    sum->x += width * (left + right) / 2;
    sum->y += width * (left * left + left * right + right * right) / 6;
}

static void add_under_both(const avd_point s[2], const avd_point t[2], double base,
                           avd_point *sum) {
    const double from = avd_max(avd_min(s[0].x, s[1].x), avd_min(t[0].x, t[1].x));
    const double to = avd_min(avd_max(s[0].x, s[1].x), avd_max(t[0].x, t[1].x));
    if (from >= to) {
        return;
    }
    const double width = (s[0].x < s[1].x) == (t[0].x < t[1].x) ? to - from : from - to;
    const double s0 = height_at(s[0], s[1], from, base), s1 = height_at(s[0], s[1], to, base);
    const double t0 = height_at(t[0], t[1], from, base), t1 = height_at(t[0], t[1], to, base);
    if ((s0 < t0) == (s1 < t1)) {
        add_trapezoid(width, avd_min(s0, t0), avd_min(s1, t1), sum);
    } else {
        const double share = (s0 - t0) / ((s0 - t0) - (s1 - t1)), middle = s0 + (s1 - s0) * share;
        add_trapezoid(width * share, avd_min(s0, t0), middle, sum);
        add_trapezoid(width * (1 - share), middle, avd_min(s1, t1), sum);
    }
}

/* A ring is the signed sum of the strips under its sides, and two strips share what lies under the
 * lower side. */
double avd_rings_overlap(avd_part a, avd_part b, double base, double density, double tilt) {
    avd_point sum = {0, 0};
    for (size_t i = 0; i < a.count; i++) {
        const avd_point s[2] = {a.points[i ? i - 1 : a.count - 1], a.points[i]};
        for (size_t j = 0; s[0].x != s[1].x && j < b.count; j++) {
            const avd_point t[2] = {b.points[j ? j - 1 : b.count - 1], b.points[j]};
            add_under_both(s, t, base, &sum);
        }
    }
    return density * sum.x + tilt * sum.y;
}

double avd_ring_share_of(avd_part ring, avd_point a, avd_point b) {
    const avd_point run = avd_sub(b, a);
    double share = 0;
    for (size_t i = 0; i < ring.count; i++) {
        const avd_point p = avd_sub(ring.points[i ? i - 1 : ring.count - 1], a);
        const avd_point q = avd_sub(ring.points[i], a);
        const double side_p = avd_cross(run, p), side_q = avd_cross(run, q);
        if ((side_p < 0) != (side_q < 0)) {
            const avd_point crossing = avd_lerp(p, q, side_p / (side_p - side_q));
            const double along = avd_clamp(avd_dot(crossing, run) / avd_dot(run, run), 0, 1);
            share += side_p < 0 ? along : -along;
        }
    }
    return share;
}
