/* Put p at the origin with weight 0. In the direction u, J(p, q) then lies at the distance
 * 1 / (2 h_q), where h_q = (u.q + w_q) / gap_q and gap_q = |q|^2 - w_q^2; for the site at infinity
 * h is 0. So r beats p and q on J(p, q) where h_r > h_q, which has the form a.u + c > 0: on one
 * side of a chord of the circle of directions. Every predicate compares the ends of two chords. */
#include "incremental/system/additive.h"

#include "base/exact.h"
#include "base/scramble.h"

/* A length that is added to every size, so that the error bounds cover the tie-breaking weights. */
#define LEAST_SIZE 0x1p-70

/* The directions from p in which r comes before q. Either may be AVD_INFINITY. */
typedef struct chord {
    avd_id p, q, r;
    double x, y, c;
    double size, error; /* of the three together, and of each */
} chord;

typedef struct seen {
    double x, y, w, gap;
    double size, gap_size;
} seen;

typedef struct exact_seen {
    avd_exact x, y, w, gap;
} exact_seen;

typedef struct exact_chord {
    avd_exact x, y, c;
} exact_chord;

static inline seen see(const avd_points *points, avd_id p, avd_id q) {
    if (q == AVD_INFINITY) {
        return (seen){0, 0, 0, 1, 0, 1};
    }
    const avd_point d = avd_sub(points->places.items[q], points->places.items[p]);
    const double w = points->weights.items[q] - points->weights.items[p];
    const double size = fabs(d.x) + fabs(d.y) + fabs(w) + LEAST_SIZE;
    return (seen){d.x, d.y, w, avd_dot(d, d) - w * w, size, size * size};
}

static avd_exact exact_weight(avd_exact_pool *pool, const avd_points *points, avd_id site) {
    const uint32_t rank = avd_points_rank(points, site);
    const avd_exact coarse = avd_exact_of(pool, (double)~rank * 0x1p-160);
    const avd_exact fine = avd_exact_of(pool, (double)(avd_scramble(rank) >> 11) * 0x1p-213);
    const avd_exact tie = avd_exact_add(pool, coarse, fine);
    return avd_exact_add(pool, avd_exact_of(pool, points->weights.items[site]), tie);
}

static exact_seen see_exactly(avd_exact_pool *pool, const avd_points *points, avd_id p, avd_id q) {
    if (q == AVD_INFINITY) {
        const avd_exact zero = avd_exact_of(pool, 0);
        return (exact_seen){zero, zero, zero, avd_exact_of(pool, 1)};
    }
    const avd_point *at = points->places.items;
    const avd_exact x = avd_exact_difference(pool, at[q].x, at[p].x);
    const avd_exact y = avd_exact_difference(pool, at[q].y, at[p].y);
    const avd_exact own = exact_weight(pool, points, p);
    const avd_exact w = avd_exact_sub(pool, exact_weight(pool, points, q), own);
    const avd_exact square = avd_exact_dot(pool, x, x, y, y);
    return (exact_seen){x, y, w, avd_exact_sub(pool, square, avd_exact_mul(pool, w, w))};
}

static inline chord chord_of(const avd_points *points, avd_id p, avd_id q, avd_id r) {
    const seen a = see(points, p, q), b = see(points, p, r);
    chord result = {.p = p,
                    .q = q,
                    .r = r,
                    .x = b.x * a.gap - a.x * b.gap,
                    .y = b.y * a.gap - a.y * b.gap,
                    .c = b.w * a.gap - a.w * b.gap,
                    .error = 12 * AVD_ROUNDOFF * (b.size * a.gap_size + a.size * b.gap_size)};
    result.size = fabs(result.x) + fabs(result.y) + fabs(result.c) + 3 * result.error;
    return result;
}

static exact_chord chord_exactly(avd_exact_pool *pool, const avd_points *points, const chord *of) {
    const exact_seen a = see_exactly(pool, points, of->p, of->q);
    const exact_seen b = see_exactly(pool, points, of->p, of->r);
    const avd_exact x = avd_exact_det(pool, b.x, a.gap, a.x, b.gap);
    const avd_exact y = avd_exact_det(pool, b.y, a.gap, a.y, b.gap);
    return (exact_chord){x, y, avd_exact_det(pool, b.w, a.gap, a.w, b.gap)};
}

/* The direction in which a chord's side begins, going counter-clockwise, scaled to `length`. */
typedef struct entry {
    avd_point heading;
    double length;
    double error; /* of each of the three; infinite if the chord may miss the circle */
} entry;

static inline entry entry_of(const chord *a) {
    const double length = a->x * a->x + a->y * a->y;
    const double square = length - a->c * a->c, square_error = 3 * a->error * a->size;
    if (!(square > 4 * square_error)) {
        return (entry){{0, 0}, length, INFINITY};
    }
    const double root = sqrt(square);
    return (entry){{root * a->y - a->c * a->x, -root * a->x - a->c * a->y},
                   length,
                   a->size * (4 * a->error + square_error / root)};
}

/* The value of chord b at an entry, times the entry's length. */
static inline double value_at(const entry *at, const chord *b, double *error) {
    *error = at->error * b->size + 4 * at->length * b->error;
    return at->heading.x * b->x + at->heading.y * b->y + at->length * b->c;
}

/* The same as rational + factor * sqrt(square). */
typedef struct surd {
    avd_exact rational, factor, square;
} surd;

static surd value_exactly(avd_exact_pool *pool, const exact_chord *a, const exact_chord *b) {
    const avd_exact length = avd_exact_dot(pool, a->x, a->x, a->y, a->y);
    const avd_exact along = avd_exact_dot(pool, a->x, b->x, a->y, b->y);
    const avd_exact rational = avd_exact_det(pool, length, b->c, along, a->c);
    const avd_exact factor = avd_exact_det(pool, a->y, b->x, a->x, b->y);
    return (surd){rational, factor, avd_exact_sub(pool, length, avd_exact_mul(pool, a->c, a->c))};
}

static bool holds_entry_exactly(const avd_points *points, const chord *b, const chord *a) {
    avd_exact_pool pool;
    pool.used = 0;
    const exact_chord first = chord_exactly(&pool, points, a);
    const exact_chord second = chord_exactly(&pool, points, b);
    const surd value = value_exactly(&pool, &first, &second);
    return avd_exact_root_sign(&pool, value.rational, value.factor, value.square) > 0;
}

/* Whether the side of b holds the direction in which that of a begins. */
static inline bool holds_entry(const avd_points *points, chord b, chord a) {
    const entry at = entry_of(&a);
    double error;
    const double value = value_at(&at, &b, &error);
    return fabs(value) > error ? value > 0 : holds_entry_exactly(points, &b, &a);
}

static avd_exact gap_exactly(avd_exact_pool *pool, const avd_points *points, avd_id p, avd_id q) {
    pool->used = 0;
    return see_exactly(pool, points, p, q).gap;
}

static bool nested_exactly(const avd_points *points, avd_id p, avd_id q) {
    avd_exact_pool pool;
    return gap_exactly(&pool, points, p, q).sign < 0;
}

/* Whether one of the two beats the other everywhere. */
static inline bool nested(const avd_points *points, avd_id p, avd_id q) {
    const seen a = see(points, p, q);
    return fabs(a.gap) > 8 * AVD_ROUNDOFF * a.gap_size ? a.gap < 0 : nested_exactly(points, p, q);
}

static bool heavier(const avd_points *points, avd_id p, avd_id q) {
    const double lead = points->weights.items[p] - points->weights.items[q];
    return lead != 0 ? lead > 0 : avd_points_rank(points, p) < avd_points_rank(points, q);
}

static bool dominates(void *user, avd_id p, avd_id q) {
    return heavier(user, p, q) && nested(user, p, q);
}

double avd_additive_gap(const avd_points *points, avd_id p, avd_id q) {
    const seen a = see(points, p, q);
    if (a.gap > a.gap_size / 256) {
        return a.gap;
    }
    avd_exact_pool pool;
    return avd_exact_value(gap_exactly(&pool, points, p, q));
}

bool avd_additive_conflicts(void *points, avd_id p, avd_id q, avd_id r, avd_id t) {
    if (nested(points, p, t)) {
        return heavier(points, t, p);
    }
    return holds_entry(points, chord_of(points, p, r == AVD_INFINITY ? r : q, t),
                       chord_of(points, p, q, r));
}

static avd_cover cover(void *user, avd_id p, avd_id q, avd_id r) {
    const avd_points *points = user;
    if (nested(points, p, r)) {
        return heavier(points, r, p) ? AVD_COVER_ALL : AVD_COVER_NONE;
    }
    const chord rival = chord_of(points, p, AVD_INFINITY, r);
    const chord bisector = chord_of(points, p, AVD_INFINITY, q);
    const bool start = holds_entry(points, rival, bisector);
    if (start != holds_entry(points, rival, chord_of(points, p, q, AVD_INFINITY))) {
        return start ? AVD_COVER_START : AVD_COVER_END;
    }
    /* The two ends of the chord are vertices, or both lie beyond infinity. */
    if (!nested(points, q, r) && holds_entry(points, bisector, chord_of(points, p, q, r))) {
        return start ? AVD_COVER_ENDS : AVD_COVER_MIDDLE;
    }
    return start ? AVD_COVER_ALL : AVD_COVER_NONE;
}

/* The circle is cut at the middle of the side of a chord; where that is NULL, at +x. */
static avd_point middle_of(const chord *a) {
    return a ? (avd_point){a->x, a->y} : (avd_point){1, 0};
}

static exact_chord middle_exactly(avd_exact_pool *pool, const avd_points *points, const chord *a) {
    const avd_exact zero = avd_exact_of(pool, 0);
    return a ? chord_exactly(pool, points, a) : (exact_chord){avd_exact_of(pool, 1), zero, zero};
}

static bool holds_cut(const avd_points *points, const chord *a, const chord *cut) {
    const double length = avd_length(middle_of(cut));
    const double value = avd_dot(middle_of(cut), middle_of(a)) + length * a->c;
    if (fabs(value) > 4 * length * a->error) {
        return value > 0;
    }
    avd_exact_pool pool;
    pool.used = 0;
    const exact_chord u = middle_exactly(&pool, points, cut), v = chord_exactly(&pool, points, a);
    const avd_exact along = avd_exact_dot(&pool, u.x, v.x, u.y, v.y);
    return avd_exact_root_sign(&pool, along, v.c, avd_exact_dot(&pool, u.x, u.x, u.y, u.y)) > 0;
}

/* The sign of the turn from the middle of one side, or from the cut, to that of another. */
static int turn_between(const avd_points *points, const chord *from, const chord *to) {
    const double turn = avd_cross(middle_of(from), middle_of(to));
    const double error =
        from ? 2 * (from->size * to->error + to->size * from->error) : 4 * to->error;
    if (fabs(turn) > error) {
        return turn > 0 ? 1 : -1;
    }
    avd_exact_pool pool;
    pool.used = 0;
    const exact_chord u = middle_exactly(&pool, points, from), v = chord_exactly(&pool, points, to);
    return avd_exact_det(&pool, u.x, v.y, u.y, v.x).sign;
}

/* Whether the side of the first chord begins before that of the second. Each chord bounds one arc
 * that avoids the cut. If neither beginning is in the other's arc, they go as the arcs' middles. */
static bool enters_before(const avd_points *points, const chord *chords, const chord *cut) {
    const int second = holds_cut(points, &chords[1], cut) ? -1 : 1;
    if (holds_entry(points, chords[1], chords[0]) != (second < 0)) {
        return second < 0;
    }
    const int first = holds_cut(points, &chords[0], cut) ? -1 : 1;
    if (holds_entry(points, chords[0], chords[1]) != (first < 0)) {
        return first > 0;
    }
    const int sides[] = {first * turn_between(points, cut, &chords[0]),
                         second * turn_between(points, cut, &chords[1])};
    if (sides[0] != sides[1]) {
        return sides[0] > sides[1];
    }
    return first * second * turn_between(points, &chords[0], &chords[1]) > 0;
}

static bool precedes(void *user, avd_id p, avd_id q, avd_crossing a, avd_crossing b) {
    const chord chords[] = {chord_of(user, p, a.enters ? q : a.site, a.enters ? a.site : q),
                            chord_of(user, p, b.enters ? q : b.site, b.enters ? b.site : q)};
    const chord behind = chord_of(user, p, q, AVD_INFINITY);
    return enters_before(user, chords, &behind);
}

static bool ends_before(void *user, avd_id p, avd_id q, avd_id r, avd_id s) {
    const chord chords[] = {chord_of(user, p, q, AVD_INFINITY), chord_of(user, r, s, AVD_INFINITY)};
    if (p == s && q == r) {
        return !holds_cut(user, &chords[0], NULL);
    }
    return enters_before(user, chords, NULL);
}

static avd_point place_of(void *user, avd_id site) {
    return ((const avd_points *)user)->places.items[site];
}

static avd_exact square_distance(avd_exact_pool *pool, avd_point a, avd_point b) {
    const avd_exact x = avd_exact_difference(pool, a.x, b.x);
    const avd_exact y = avd_exact_difference(pool, a.y, b.y);
    return avd_exact_dot(pool, x, x, y, y);
}

/* Whether sqrt(to_p) < sqrt(to_q) + lead, for the two squared distances. */
static bool beats_exactly(const avd_points *points, avd_id p, avd_id q, avd_point place) {
    avd_exact_pool pool;
    pool.used = 0;
    const avd_exact to_p = square_distance(&pool, points->places.items[p], place);
    const avd_exact to_q = square_distance(&pool, points->places.items[q], place);
    const avd_exact lead = see_exactly(&pool, points, q, p).w;
    if (avd_exact_root_sign(&pool, lead, avd_exact_of(&pool, 1), to_q) < 0) {
        return false;
    }
    const avd_exact farther = avd_exact_sub(&pool, to_q, to_p);
    const avd_exact rational = avd_exact_add(&pool, farther, avd_exact_mul(&pool, lead, lead));
    return avd_exact_root_sign(&pool, rational, avd_exact_add(&pool, lead, lead), to_q) > 0;
}

static bool beats(void *user, avd_id p, avd_id q, avd_point place) {
    const avd_points *points = user;
    place = (avd_point){avd_quantize(place.x), avd_quantize(place.y)};
    const double to_p = avd_length(avd_sub(points->places.items[p], place));
    const double to_q = avd_length(avd_sub(points->places.items[q], place));
    const double lead = points->weights.items[p] - points->weights.items[q];
    const double margin = to_q - to_p + lead;
    const double error = 8 * AVD_ROUNDOFF * (to_p + to_q + fabs(lead) + LEAST_SIZE);
    return fabs(margin) > error ? margin > 0 : beats_exactly(points, p, q, place);
}

avd_bisectors avd_additive_bisectors(avd_points *points) {
    return (avd_bisectors){sizeof(avd_bisectors),
                           points,
                           cover,
                           precedes,
                           ends_before,
                           dominates,
                           place_of,
                           beats,
                           false};
}

static avd_point offset_exactly(const avd_points *points, const chord *vertex) {
    avd_exact_pool pool;
    pool.used = 0;
    const exact_chord a = chord_exactly(&pool, points, vertex);
    const exact_seen q = see_exactly(&pool, points, vertex->p, vertex->q);
    const surd h = value_exactly(&pool, &a, &(exact_chord){q.x, q.y, q.w});
    avd_wide scale = avd_wide_div(avd_exact_wide(q.gap),
                                  avd_exact_root_wide(&pool, h.rational, h.factor, h.square));
    scale.exponent--;
    const avd_wide x = avd_exact_wide(a.x), y = avd_exact_wide(a.y), c = avd_exact_wide(a.c);
    const avd_wide root = avd_wide_sqrt(avd_exact_wide(h.square));
    const avd_wide dx = avd_wide_sub(avd_wide_mul(root, y), avd_wide_mul(c, x));
    const avd_wide dy = avd_wide_sub(avd_wide_mul(avd_wide_negated(root), x), avd_wide_mul(c, y));
    return (avd_point){avd_wide_value(avd_wide_mul(dx, scale)),
                       avd_wide_value(avd_wide_mul(dy, scale))};
}

avd_point avd_additive_place(const avd_points *points, const avd_id sites[3],
                             const avd_focus *focus) {
    /* The error bound that a vertex may have, as a part of its distance from the sites. The true
     * error is about a thousandth of the bound. */
    const double allowed = 1e-9;
    const chord vertex = chord_of(points, sites[0], sites[1], sites[2]);
    const chord bisector = chord_of(points, sites[0], AVD_INFINITY, sites[1]);
    const seen q = see(points, sites[0], sites[1]);
    const entry at = entry_of(&vertex);
    double error;
    const double h = value_at(&at, &bisector, &error);
    const double doubt = 2 * error / fabs(h) + 8 * AVD_ROUNDOFF * q.gap_size / fabs(q.gap);
    avd_point offset = avd_scale(at.heading, q.gap / (2 * h));
    if (!(doubt < allowed && doubt * avd_length(offset) < focus->tolerance / 8)) {
        offset = offset_exactly(points, &vertex);
    }
    return avd_add(points->places.items[sites[0]], offset);
}
