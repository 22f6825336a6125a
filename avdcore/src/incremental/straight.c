#include "incremental/straight.h"

static int sign_of(double value) {
    return (value > 0) - (value < 0);
}

static bool subtracts_exactly(double a, double b) {
    const double rounded = a - b, taken = a - rounded;
    return (a - (rounded + taken)) + (taken - b) == 0;
}

int avd_turn_exactly(avd_point a, avd_point b, avd_point c, avd_point d) {
    if (subtracts_exactly(b.x, a.x) && subtracts_exactly(b.y, a.y) && subtracts_exactly(d.x, c.x) &&
        subtracts_exactly(d.y, c.y)) {
        const avd_point u = avd_sub(b, a), v = avd_sub(d, c);
        const double left = u.x * v.y, right = u.y * v.x;
        return sign_of(left != right ? left - right : fma(u.x, v.y, -left) - fma(u.y, v.x, -right));
    }
    avd_ledger ledger;
    ledger.used = 0;
    const avd_exact ux = avd_exact_difference(&ledger, b.x, a.x);
    const avd_exact uy = avd_exact_difference(&ledger, b.y, a.y);
    const avd_exact vx = avd_exact_difference(&ledger, d.x, c.x);
    const avd_exact vy = avd_exact_difference(&ledger, d.y, c.y);
    return avd_exact_det(&ledger, ux, vy, uy, vx).sign;
}

/* A site seen from an origin: its offset, and its cost there plus the origin's weight. */
typedef struct lifted {
    avd_exact x, y, z;
} lifted;

static lifted lift(avd_ledger *ledger, const avd_points *points, avd_id site, avd_point origin,
                   double origin_weight) {
    const avd_point place = points->places.items[site];
    const avd_exact x = avd_exact_difference(ledger, place.x, origin.x);
    const avd_exact y = avd_exact_difference(ledger, place.y, origin.y);
    const avd_exact w =
        avd_exact_difference(ledger, origin_weight, avd_points_weight(points, site));
    return (lifted){x, y, avd_exact_add(ledger, avd_exact_dot(ledger, x, x, y, y), w)};
}

static lifted lift_from(avd_ledger *ledger, const avd_points *points, avd_id site, avd_id origin) {
    return lift(ledger, points, site, points->places.items[origin],
                avd_points_weight(points, origin));
}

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

static int lifted_determinant(const avd_points *points, avd_id p, avd_id q, avd_id r, avd_id t) {
    const avd_point *at = points->places.items;
    const double w = avd_points_weight(points, t);
    if (avd_points_weight(points, p) == w && avd_points_weight(points, q) == w &&
        avd_points_weight(points, r) == w &&
        (is_upright_rectangle(at[p], at[q], at[r], at[t]) ||
         is_upright_rectangle(at[q], at[r], at[p], at[t]) ||
         is_upright_rectangle(at[r], at[p], at[q], at[t]))) {
        return 0;
    }
    avd_ledger ledger;
    ledger.used = 0;
    const lifted a = lift_from(&ledger, points, p, t), b = lift_from(&ledger, points, q, t);
    const lifted c = lift_from(&ledger, points, r, t);
    const avd_exact bc = avd_exact_det(&ledger, b.x, c.y, b.y, c.x);
    const avd_exact ca = avd_exact_det(&ledger, c.x, a.y, c.y, a.x);
    const avd_exact ab = avd_exact_det(&ledger, a.x, b.y, a.y, b.x);
    const avd_exact two = avd_exact_dot(&ledger, a.z, bc, b.z, ca);
    return avd_exact_add(&ledger, two, avd_exact_mul(&ledger, c.z, ab)).sign;
}

/* For t on the line through p and q: whether it beats them all along their bisector. */
static bool takes_parallel(const avd_points *points, avd_id p, avd_id q, avd_id t) {
    const avd_point *at = points->places.items;
    const bool by_x = at[p].x != at[q].x;
    const double from = by_x ? at[p].x - at[t].x : at[p].y - at[t].y;
    const double to = by_x ? at[q].x - at[t].x : at[q].y - at[t].y;
    const int heading = sign_of(by_x ? at[q].x - at[p].x : at[q].y - at[p].y);
    int sign = -sign_of(from) * sign_of(to);
    if (points->weighting == AVD_POWER) {
        avd_ledger ledger;
        ledger.used = 0;
        const lifted a = lift_from(&ledger, points, p, t), b = lift_from(&ledger, points, q, t);
        sign = heading * avd_exact_det(&ledger, a.z, by_x ? b.x : b.y, b.z, by_x ? a.x : a.y).sign;
    }
    const int slopes[] = {-sign_of(to) * heading, sign_of(from) * heading, 1};
    return sign ? sign > 0 : break_tie(points, (avd_id[]){p, q, t}, slopes, 3);
}

static avd_cover cover(void *user, avd_id p, avd_id q, avd_id r) {
    const avd_points *points = user;
    const avd_point *at = points->places.items;
    const int side = avd_orientation(at[p], at[q], at[r]);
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
    int sign = avd_straight_filter(points, p, q, r, t);
    sign = sign ? sign : lifted_determinant(points, p, q, r, t);
    if (sign) {
        return sign > 0;
    }
    const avd_point *at = ((const avd_points *)points)->places.items;
    const int slopes[] = {
        -avd_orientation(at[q], at[r], at[t]), -avd_orientation(at[r], at[p], at[t]),
        -avd_orientation(at[p], at[q], at[t]), avd_orientation(at[p], at[q], at[r])};
    return break_tie(points, (avd_id[]){p, q, r, t}, slopes, 4);
}

static bool precedes(void *user, avd_id p, avd_id q, avd_crossing a, avd_crossing b) {
    return avd_straight_conflicts(user, a.enters ? p : q, a.enters ? q : p, a.site, b.site) !=
           b.enters;
}

/* For bisectors that run the same way: whether J(p, q) lies to the right of J(r, s). */
static bool lies_right_of(const avd_points *points, avd_id p, avd_id q, avd_id r, avd_id s) {
    avd_ledger ledger;
    ledger.used = 0;
    const lifted b = lift_from(&ledger, points, q, p), c = lift_from(&ledger, points, r, p);
    const lifted d = lift_from(&ledger, points, s, p);
    avd_exact first = b.x.sign ? b.x : b.y;
    avd_exact second = avd_exact_sub(&ledger, b.x.sign ? d.x : d.y, b.x.sign ? c.x : c.y);
    first.sign = second.sign = 1;
    const int sign =
        avd_exact_det(&ledger, b.z, second, avd_exact_sub(&ledger, d.z, c.z), first).sign;
    if (sign) {
        return sign > 0;
    }
    const int longer = avd_exact_sub(&ledger, second, first).sign;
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
    avd_ledger ledger;
    ledger.used = 0;
    const avd_exact cost = lift(&ledger, points, p, place, 0).z;
    const int sign = avd_exact_sub(&ledger, lift(&ledger, points, q, place, 0).z, cost).sign;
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

static avd_straight_vertex solve_exactly(const avd_points *points, avd_id p, avd_id q, avd_id r) {
    avd_ledger ledger;
    ledger.used = 0;
    const lifted b = lift_from(&ledger, points, q, p), c = lift_from(&ledger, points, r, p);
    const double x = (double)avd_exact_value(avd_exact_det(&ledger, b.z, c.y, c.z, b.y));
    const double y = (double)avd_exact_value(avd_exact_det(&ledger, c.z, b.x, b.z, c.x));
    const double area = (double)avd_exact_value(avd_exact_det(&ledger, b.x, c.y, b.y, c.x));
    return (avd_straight_vertex){points->places.items[p], {x, y}, 2 * area};
}

static double span(avd_point a) {
    return fabs(a.x) + fabs(a.y);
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
    const avd_id p = sites[first], q = sites[9 >> (2 * first) & 3],
                 r = sites[18 >> (2 * first) & 3];

    const avd_point b = avd_sub(at[q], at[p]), c = avd_sub(at[r], at[p]);
    const double wb = avd_points_weight(points, p) - avd_points_weight(points, q);
    const double wc = avd_points_weight(points, p) - avd_points_weight(points, r);
    const double bz = avd_dot(b, b) + wb, cz = avd_dot(c, c) + wc;
    const avd_straight_vertex vertex = {
        at[p], {bz * c.y - cz * b.y, cz * b.x - bz * c.x}, 2 * avd_cross(b, c)};

    /* `error` and `distance` are lengths times the square of the scale. */
    const double scale = fabs(vertex.scale), distance = span(vertex.offset) * scale;
    const double size = (avd_dot(b, b) + fabs(wb)) * span(c) + (avd_dot(c, c) + fabs(wc)) * span(b);
    const double error = 8 * AVD_ROUNDOFF *
                         (size * scale + span(vertex.offset) * (fabs(b.x * c.y) + fabs(b.y * c.x)));
    const double rounding = 128 * AVD_ROUNDOFF * (span(at[p]) * scale * scale + distance);
    if (error < rounding) {
        return vertex;
    }
    const double far = 2 * (span(avd_sub(at[p], focus->centre)) + 4 * focus->radius);
    const bool rough_will_do = distance > far * scale * scale && error < distance / 16;
    return rough_will_do ? vertex : solve_exactly(points, p, q, r);
}

avd_point avd_straight_place(const avd_points *points, const avd_id sites[3],
                             const avd_focus *focus) {
    const avd_straight_vertex vertex = avd_straight_solve(points, sites, focus);
    avd_point place = {vertex.base.x + vertex.offset.x / vertex.scale,
                       vertex.base.y + vertex.offset.y / vertex.scale};
    /* Borders along the axes come out exactly so, and the two halves of a rectangle agree. */
    for (int i = 0; i < 3; i++) {
        const avd_id p = sites[i], q = sites[i == 2 ? 0 : i + 1];
        const avd_point a = points->places.items[p], b = points->places.items[q];
        if ((a.x == b.x || a.y == b.y) &&
            avd_points_weight(points, p) == avd_points_weight(points, q)) {
            place.x = a.y == b.y ? (a.x + b.x) / 2 : place.x;
            place.y = a.x == b.x ? (a.y + b.y) / 2 : place.y;
        }
    }
    return place;
}
