/* The vertices of the straight systems: in doubles, twofold or exact numbers, whichever first gives
 * nearly all the digits. */
#include "incremental/system/straight.h"

#include "incremental/system/lifted.h"

static avd_straight_vertex solve_exactly(const avd_points *points, avd_id p, avd_id q, avd_id r) {
    avd_exact_pool pool;
    pool.used = 0;
    const avd_lifted b = avd_lift_from(&pool, points, q, p), c = avd_lift_from(&pool, points, r, p);
    const double x = avd_exact_value(avd_exact_det(&pool, b.z, c.y, c.z, b.y));
    const double y = avd_exact_value(avd_exact_det(&pool, c.z, b.x, b.z, c.x));
    const double area = avd_exact_value(avd_exact_det(&pool, b.x, c.y, b.y, c.x));
    return (avd_straight_vertex){points->places.items[p], {x, y}, 2 * area};
}

static double span(avd_point a) {
    return fabs(a.x) + fabs(a.y);
}

/* `error` and `distance` are lengths times the square of the vertex's scale. */
typedef struct estimate {
    avd_straight_vertex vertex;
    double error, distance;
    double offset_size, scale_size; /* of their terms */
} estimate;

static inline void judge(estimate *e, double gain) {
    const double scale = fabs(e->vertex.scale), offset = span(e->vertex.offset);
    e->error = gain * 8 * AVD_ROUNDOFF * (e->offset_size * scale + offset * e->scale_size);
    e->distance = offset * scale;
}

static inline estimate estimate_from(const avd_points *points, avd_id p, avd_id q, avd_id r) {
    const avd_point *at = points->places.items;
    const avd_point b = avd_sub(at[q], at[p]), c = avd_sub(at[r], at[p]);
    const double wb = avd_points_weight(points, p) - avd_points_weight(points, q);
    const double wc = avd_points_weight(points, p) - avd_points_weight(points, r);
    const double bz = avd_dot(b, b) + wb, cz = avd_dot(c, c) + wc;
    estimate e = {
        .vertex = {at[p], {bz * c.y - cz * b.y, cz * b.x - bz * c.x}, 2 * avd_cross(b, c)},
        .offset_size = (avd_dot(b, b) + fabs(wb)) * span(c) + (avd_dot(c, c) + fabs(wc)) * span(b),
        .scale_size = fabs(b.x * c.y) + fabs(b.y * c.x)};
    judge(&e, 1);
    return e;
}

static void refine(estimate *e, const avd_points *points, avd_id p, avd_id q, avd_id r) {
    const avd_lifted_twofold b = avd_lift_twofold(points, q, p), c = avd_lift_twofold(points, r, p);
    e->vertex.offset.x = avd_twofold_det(b.z, c.y, c.z, b.y).high;
    e->vertex.offset.y = avd_twofold_det(c.z, b.x, b.z, c.x).high;
    e->vertex.scale = 2 * avd_twofold_det(b.x, c.y, b.y, c.x).high;
    judge(e, AVD_TWOFOLD_GAIN);
}

/* Whether it is as good as its coordinates can be, give or take a few bits. */
static inline bool is_sharp(const estimate *e) {
    const double square = e->vertex.scale * e->vertex.scale;
    return e->error < 128 * AVD_ROUNDOFF * (span(e->vertex.base) * square + e->distance);
}

/* A vertex that is farther away than `horizon` need only be rough. */
static bool will_do(const estimate *e, double horizon) {
    return is_sharp(e) || (e->distance > horizon * e->vertex.scale * e->vertex.scale &&
                           e->error < e->distance / 16);
}

avd_straight_vertex avd_straight_solve(const avd_points *points, const avd_id sites[3],
                                       const avd_focus *focus) {
    /* The corner opposite the longest side gives the smallest error. */
    const avd_point *at = points->places.items;
    const double sides[] = {span(avd_sub(at[sites[1]], at[sites[2]])),
                            span(avd_sub(at[sites[2]], at[sites[0]])),
                            span(avd_sub(at[sites[0]], at[sites[1]]))};
    int first = sides[1] > sides[0];
    first += (2 - first) * (sides[2] > sides[first]);
    const avd_id p = sites[first], q = sites[(first + 1) % 3], r = sites[(first + 2) % 3];
    const double horizon = 2 * (span(avd_sub(at[p], focus->centre)) + 4 * focus->radius);
    estimate e = estimate_from(points, p, q, r);
    if (will_do(&e, horizon)) {
        return e.vertex;
    }
    refine(&e, points, p, q, r);
    return will_do(&e, horizon) ? e.vertex : solve_exactly(points, p, q, r);
}

/* Borders along the axes come out exactly so, and the two halves of a rectangle agree. */
static inline avd_point align(const avd_points *points, avd_id p, avd_id q, avd_point place) {
    const avd_point a = points->places.items[p], b = points->places.items[q];
    if (__builtin_expect((a.x - b.x) * (a.y - b.y) == 0, false) &&
        avd_points_weight(points, p) == avd_points_weight(points, q)) {
        place.x = a.y == b.y ? (a.x + b.x) / 2 : place.x;
        place.y = a.x == b.x ? (a.y + b.y) / 2 : place.y;
    }
    return place;
}

avd_point avd_straight_place(const avd_points *points, avd_id p, avd_id q, avd_id r,
                             const avd_focus *focus) {
    const estimate e = estimate_from(points, p, q, r);
    const avd_straight_vertex v = __builtin_expect(is_sharp(&e), true)
                                      ? e.vertex
                                      : avd_straight_solve(points, (avd_id[]){p, q, r}, focus);
    const avd_point place = {v.base.x + v.offset.x / v.scale, v.base.y + v.offset.y / v.scale};
    return align(points, r, p, align(points, q, r, align(points, p, q, place)));
}
