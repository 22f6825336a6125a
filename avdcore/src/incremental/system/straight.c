#include "incremental/system/straight.h"

#include "incremental/system/lifted.h"

/* Settles a tie: slopes[i] is the sign of the tied value's growth with the weight of sites[i]. */
static bool break_tie(const avd_points *points, const avd_id *sites, const int *slopes, int count) {
    int best = -1;
    for (int i = 0; i < count; i++) {
        if (slopes[i] && (best < 0 || avd_points_rank(points, sites[i]) <
                                          avd_points_rank(points, sites[best]))) {
            best = i;
        }
    }
    return best >= 0 && slopes[best] > 0;
}

/* Grids are full of these, and their corners lie on a circle. */
static bool is_upright_rectangle(avd_point a, avd_point b, avd_point c, avd_point d) {
    return (a.x == b.x && b.y == c.y && c.x == d.x && d.y == a.y) ||
           (a.y == b.y && b.x == c.x && c.y == d.y && d.x == a.x);
}

static double twofold_determinant(const avd_points *points, avd_id p, avd_id q, avd_id r,
                                  avd_id t) {
    const avd_lifted_twofold a = avd_lift_twofold(points, p, t), b = avd_lift_twofold(points, q, t);
    const avd_lifted_twofold c = avd_lift_twofold(points, r, t);
    const avd_twofold bc = avd_twofold_det(b.x, c.y, b.y, c.x);
    const avd_twofold ca = avd_twofold_det(c.x, a.y, c.y, a.x);
    const avd_twofold ab = avd_twofold_det(a.x, b.y, a.y, b.x);
    return avd_twofold_add(avd_twofold_dot(a.z, bc, b.z, ca), avd_twofold_mul(c.z, ab)).high;
}

static int lifted_determinant(const avd_points *points, avd_id p, avd_id q, avd_id r, avd_id t) {
    double error;
    const double rough = avd_straight_estimate(points, p, q, r, t, &error);
    if (fabs(rough) > error) {
        return avd_sign(rough);
    }
    const avd_point *at = points->places.items;
    const double w = avd_points_weight(points, t);
    if (avd_points_weight(points, p) == w && avd_points_weight(points, q) == w &&
        avd_points_weight(points, r) == w &&
        (is_upright_rectangle(at[p], at[q], at[r], at[t]) ||
         is_upright_rectangle(at[q], at[r], at[p], at[t]) ||
         is_upright_rectangle(at[r], at[p], at[q], at[t]))) {
        return 0;
    }
    const double fine = twofold_determinant(points, p, q, r, t);
    if (fabs(fine) > AVD_TWOFOLD_GAIN * error) {
        return avd_sign(fine);
    }
    avd_exact_pool pool;
    pool.used = 0;
    const avd_lifted a = avd_lift_from(&pool, points, p, t), b = avd_lift_from(&pool, points, q, t);
    const avd_lifted c = avd_lift_from(&pool, points, r, t);
    const avd_exact bc = avd_exact_det(&pool, b.x, c.y, b.y, c.x);
    const avd_exact ca = avd_exact_det(&pool, c.x, a.y, c.y, a.x);
    const avd_exact ab = avd_exact_det(&pool, a.x, b.y, a.y, b.x);
    const avd_exact two = avd_exact_dot(&pool, a.z, bc, b.z, ca);
    return avd_exact_add(&pool, two, avd_exact_mul(&pool, c.z, ab)).sign;
}

/* For t on the line through p and q: whether it beats them all along their bisector. */
static bool takes_parallel(const avd_points *points, avd_id p, avd_id q, avd_id t) {
    const avd_point *at = points->places.items;
    const bool by_x = at[p].x != at[q].x;
    const double from = by_x ? at[p].x - at[t].x : at[p].y - at[t].y;
    const double to = by_x ? at[q].x - at[t].x : at[q].y - at[t].y;
    const int heading = avd_sign(by_x ? at[q].x - at[p].x : at[q].y - at[p].y);
    int sign = -avd_sign(from) * avd_sign(to);
    if (points->weighting == AVD_POWER) {
        avd_exact_pool pool;
        pool.used = 0;
        const avd_lifted a = avd_lift_from(&pool, points, p, t),
                         b = avd_lift_from(&pool, points, q, t);
        sign = heading * avd_exact_det(&pool, a.z, by_x ? b.x : b.y, b.z, by_x ? a.x : a.y).sign;
    }
    const int slopes[] = {-avd_sign(to) * heading, avd_sign(from) * heading, 1};
    return sign ? sign > 0 : break_tie(points, (avd_id[]){p, q, t}, slopes, 3);
}

static avd_cover cover(void *user, avd_id p, avd_id q, avd_id r) {
    const avd_points *points = user;
    const avd_point *at = points->places.items;
    const int side = avd_side(at[p], at[q], at[r]);
    if (side) {
        return side > 0 ? AVD_COVER_END : AVD_COVER_START;
    }
    return takes_parallel(points, p, q, r) ? AVD_COVER_ALL : AVD_COVER_NONE;
}

bool avd_straight_conflicts(void *points, avd_id p, avd_id q, avd_id r, avd_id t) {
    if (r == AVD_INFINITY) {
        const avd_cover taken = cover(points, p, q, t);
        return taken == AVD_COVER_END || taken == AVD_COVER_ALL;
    }
    const int sign = lifted_determinant(points, p, q, r, t);
    if (sign) {
        return sign > 0;
    }
    const avd_point *at = ((const avd_points *)points)->places.items;
    const int slopes[] = {-avd_side(at[q], at[r], at[t]), -avd_side(at[r], at[p], at[t]),
                          -avd_side(at[p], at[q], at[t]), avd_side(at[p], at[q], at[r])};
    return break_tie(points, (avd_id[]){p, q, r, t}, slopes, 4);
}

static bool precedes(void *user, avd_id p, avd_id q, avd_crossing a, avd_crossing b) {
    return avd_straight_conflicts(user, a.enters ? p : q, a.enters ? q : p, a.site, b.site) !=
           b.enters;
}

/* For bisectors that run the same way: whether J(p, q) lies to the right of J(r, s). */
static bool lies_right_of(const avd_points *points, avd_id p, avd_id q, avd_id r, avd_id s) {
    avd_exact_pool pool;
    pool.used = 0;
    const avd_lifted b = avd_lift_from(&pool, points, q, p), c = avd_lift_from(&pool, points, r, p);
    const avd_lifted d = avd_lift_from(&pool, points, s, p);
    avd_exact first = b.x.sign ? b.x : b.y;
    avd_exact second = avd_exact_sub(&pool, b.x.sign ? d.x : d.y, b.x.sign ? c.x : c.y);
    first.sign = second.sign = 1;
    const int sign = avd_exact_det(&pool, b.z, second, avd_exact_sub(&pool, d.z, c.z), first).sign;
    if (sign) {
        return sign > 0;
    }
    const int longer = avd_exact_sub(&pool, second, first).sign;
    const int slopes[] = {p == r ? longer : 1, q == s ? -longer : -1, p == r ? longer : -1,
                          q == s ? -longer : 1};
    return break_tie(points, (avd_id[]){p, q, r, s}, slopes, 4);
}

static bool heads_up(avd_point from, avd_point to) {
    return to.y > from.y || (to.y == from.y && to.x > from.x);
}

static bool ends_before(void *user, avd_id p, avd_id q, avd_id r, avd_id s) {
    const avd_point *at = ((const avd_points *)user)->places.items;
    if (heads_up(at[p], at[q]) != heads_up(at[r], at[s])) {
        return heads_up(at[p], at[q]);
    }
    const int turn = avd_turn(at[p], at[q], at[r], at[s]);
    return turn ? turn > 0 : lies_right_of(user, p, q, r, s);
}

static bool dominates(void *user, avd_id p, avd_id q) {
    const avd_points *points = user;
    if (!avd_same(points->places.items[p], points->places.items[q])) {
        return false;
    }
    const double lead = avd_points_weight(points, p) - avd_points_weight(points, q);
    return lead != 0 ? lead > 0 : avd_points_rank(points, p) < avd_points_rank(points, q);
}

static avd_point place_of(void *user, avd_id site) {
    return ((const avd_points *)user)->places.items[site];
}

static bool beats(void *user, avd_id p, avd_id q, avd_point place) {
    const avd_points *points = user;
    place = (avd_point){avd_quantize(place.x), avd_quantize(place.y)};
    const avd_point a = avd_sub(points->places.items[p], place);
    const avd_point b = avd_sub(points->places.items[q], place);
    const double lead = avd_points_weight(points, p) - avd_points_weight(points, q);
    const double margin = avd_dot(b, b) - avd_dot(a, a) + lead;
    if (fabs(margin) > 8 * AVD_ROUNDOFF * (avd_dot(a, a) + avd_dot(b, b) + fabs(lead))) {
        return margin > 0;
    }
    avd_exact_pool pool;
    pool.used = 0;
    const avd_exact cost = avd_lift(&pool, points, p, place, 0).z;
    const int sign = avd_exact_sub(&pool, avd_lift(&pool, points, q, place, 0).z, cost).sign;
    return sign ? sign > 0 : avd_points_rank(points, p) < avd_points_rank(points, q);
}

avd_bisectors avd_straight_bisectors(avd_points *points) {
    return (avd_bisectors){sizeof(avd_bisectors),
                           points,
                           cover,
                           precedes,
                           ends_before,
                           dominates,
                           place_of,
                           beats,
                           true};
}
