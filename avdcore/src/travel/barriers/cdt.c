/* Points go in by Lawson's flips, and fixed edges by Sloan's: "A fast algorithm for generating
 * constrained Delaunay triangulations" (1993). */
#include "travel/barriers/cdt.h"

#include "base/hilbert.h"
#include "base/scramble.h"
#include "metric/curve.h"

/* Points go in along a Hilbert curve, in rounds that each take eight times as many as the last. */
#define ROUNDS 6

#define STEPS_PER_LOOK 4096

/* A triangle is thin when its circle's radius is this many times its shortest side. The wedges
 * from a finely drawn shore would otherwise each cross a whole fan of thin triangles. */
#define THIN_RATIO 8

/* The point that mends it lies this many times that side away from it. */
#define LIFT_RATIO 6

static void link_triangle(avd_cdt *cdt, avd_id a, avd_id b, avd_id c) {
    cdt->halves.items[a].next = b;
    cdt->halves.items[b].next = c;
    cdt->halves.items[c].next = a;
}

/* There must be room for it. */
static avd_id add_edge(avd_cdt *cdt, avd_id from, avd_id to, avd_id zone) {
    cdt->halves.items[cdt->halves.count++] = (avd_half){from, AVD_NONE, zone, false, false};
    cdt->halves.items[cdt->halves.count++] = (avd_half){to, AVD_NONE, zone, false, false};
    return (avd_id)cdt->halves.count - 2;
}

static void flip(avd_cdt *cdt, avd_id half) {
    avd_half *halves = cdt->halves.items;
    const avd_id twin = half ^ 1, next = avd_next(cdt, half), previous = avd_next(cdt, next);
    const avd_id twin_next = avd_next(cdt, twin), twin_previous = avd_next(cdt, twin_next);
    cdt->leaving.items[halves[half].tail] = twin_next;
    cdt->leaving.items[halves[twin].tail] = next;
    halves[half].tail = halves[twin_previous].tail;
    halves[twin].tail = halves[previous].tail;
    link_triangle(cdt, half, previous, twin_next);
    link_triangle(cdt, twin, twin_previous, next);
}

/* Whether the apex beyond a half lies in the circle of its triangle, whatever the rounding. */
static bool must_flip(const avd_cdt *cdt, avd_id half) {
    const avd_point beyond = avd_apex(cdt, half ^ 1);
    const avd_point v[3] = {avd_sub(avd_tail(cdt, half), beyond),
                            avd_sub(avd_head(cdt, half), beyond),
                            avd_sub(avd_apex(cdt, half), beyond)};
    double sum = 0, size = 0;
    for (int i = 0; i < 3; i++) {
        const avd_point a = v[(i + 1) % 3], b = v[(i + 2) % 3];
        sum += avd_dot(v[i], v[i]) * avd_cross(a, b);
        size += avd_dot(v[i], v[i]) * (fabs(a.x * b.y) + fabs(a.y * b.x));
    }
    return sum > 16 * DBL_EPSILON * size + DBL_MIN;
}

/* Flips an edge, and doubts the four around it. */
static bool flip_and_doubt(avd_cdt *cdt, avd_id half) {
    flip(cdt, half);
    bool ok = true;
    for (avd_id side = 0; ok && side < 2; side++) {
        ok = avd_array_push(&cdt->doubtful, avd_next(cdt, half ^ side)) &&
             avd_array_push(&cdt->doubtful, avd_previous(cdt, half ^ side));
    }
    return ok;
}

static bool settle_doubts(avd_cdt *cdt) {
    while (cdt->doubtful.count) {
        const avd_id half = cdt->doubtful.items[--cdt->doubtful.count];
        if (!cdt->halves.items[half].is_fixed && must_flip(cdt, half) &&
            !flip_and_doubt(cdt, half)) {
            return false;
        }
    }
    return true;
}

/* A half of a triangle that holds a place, or AVD_NONE if the walk meets a fixed edge. Turning at
 * random keeps it from circling where the triangles are not Delaunay. */
static avd_id walk(const avd_cdt *cdt, avd_id half, avd_point place) {
    for (uint64_t step = 0, inside = 0, turn = 0; inside < 3; step++) {
        if (avd_side(avd_tail(cdt, half), avd_head(cdt, half), place) >= 0) {
            inside++;
        } else if (cdt->halves.items[half].is_fixed) {
            return AVD_NONE;
        } else {
            half ^= 1;
            inside = 1;
            turn = avd_mix(step) & 1;
        }
        half = turn ? avd_next(cdt, half) : avd_previous(cdt, half);
    }
    return half;
}

/* Adds a place in the triangle of a half, and on no fixed edge. Returns its number, or AVD_NONE. */
static avd_id split(avd_cdt *cdt, avd_id half, avd_point place) {
    const avd_id sides[3] = {half, avd_next(cdt, half), avd_previous(cdt, half)};
    avd_id under = AVD_NONE, spokes[3];
    for (int i = 0; i < 3; i++) {
        const avd_point tail = avd_tail(cdt, sides[i]);
        if (avd_same(tail, place)) {
            return cdt->halves.items[sides[i]].tail;
        }
        under = avd_side(tail, avd_head(cdt, sides[i]), place) == 0 ? sides[i] : under;
    }
    const avd_id point = (avd_id)cdt->points.count;
    if (!avd_array_reserve(&cdt->halves, cdt->halves.count + 6) ||
        !avd_array_reserve(&cdt->doubtful, 3) || !avd_array_push(&cdt->points, place) ||
        !avd_array_push(&cdt->leaving, (avd_id)cdt->halves.count)) {
        return AVD_NONE;
    }
    for (int i = 0; i < 3; i++) {
        const avd_half *side = &cdt->halves.items[sides[i]];
        spokes[i] = add_edge(cdt, point, side->tail, side->zone);
    }
    for (int i = 0; i < 3; i++) {
        link_triangle(cdt, spokes[i], sides[i], spokes[(i + 1) % 3] ^ 1);
        cdt->doubtful.items[cdt->doubtful.count++] = sides[i];
    }
    return (under == AVD_NONE || flip_and_doubt(cdt, under)) && settle_doubts(cdt) ? point
                                                                                   : AVD_NONE;
}

static bool start(avd_cdt *cdt, avd_box box, size_t count) {
    if (!avd_array_reserve(&cdt->points, count + 4) ||
        !avd_array_reserve(&cdt->leaving, count + 4) ||
        !avd_array_reserve(&cdt->halves, 6 * count + 10)) {
        return false;
    }
    for (avd_id i = 0; i < 4; i++) {
        cdt->points.items[i] =
            (avd_point){i == 0 || i == 3 ? box.xmin : box.xmax, i < 2 ? box.ymin : box.ymax};
        const avd_id side = cdt->leaving.items[i] = add_edge(cdt, i, (i + 1) % 4, AVD_NONE);
        cdt->halves.items[side].is_fixed = cdt->halves.items[side ^ 1].is_fixed = true;
    }
    cdt->points.count = cdt->leaving.count = 4;
    const avd_id diagonal = add_edge(cdt, 2, 0, AVD_NONE);
    link_triangle(cdt, 0, 2, diagonal);
    link_triangle(cdt, 4, 6, diagonal ^ 1);
    return true;
}

static int round_of(avd_id place) {
    int round = ROUNDS - 1;
    for (uint64_t dice = avd_mix((uint64_t)place + 1); round > 0 && dice % 8 == 0; dice /= 8) {
        round--;
    }
    return round;
}

avd_status avd_cdt_build(avd_cdt *cdt, avd_box box, const avd_point *places, size_t count,
                         avd_monitor *monitor, avd_id *numbers) {
    avd_id *order = avd_hilbert_order(places, count, 1);
    avd_status status = order && start(cdt, box, count) ? AVD_OK : AVD_ERROR_MEMORY;
    avd_id last = 0;
    for (int round = 0; round < ROUNDS; round++) {
        for (size_t i = 0; status == AVD_OK && i < count; i++) {
            const avd_id place = order[i];
            if (round_of(place) == round) {
                const avd_id half = walk(cdt, cdt->leaving.items[last], places[place]);
                last = numbers[place] = split(cdt, half, places[place]);
                status = last == AVD_NONE ? AVD_ERROR_MEMORY : AVD_OK;
            }
            if (i % STEPS_PER_LOOK == 0 && !avd_monitor_continue(monitor, 0, 0)) {
                status = AVD_ERROR_CANCELLED;
            }
        }
    }
    free(order);
    return status;
}

void avd_cdt_free(avd_cdt *cdt) {
    avd_array_free(&cdt->points);
    avd_array_free(&cdt->leaving);
    avd_array_free(&cdt->halves);
    avd_array_free(&cdt->doubtful);
    avd_array_free(&cdt->crossing);
}

/* The half from a point that leads to a target, or else whose triangle does. */
static avd_id half_towards(const avd_cdt *cdt, avd_id from, avd_point target) {
    const avd_point origin = cdt->points.items[from];
    avd_id half = cdt->leaving.items[from];
    while (avd_side(origin, target, avd_head(cdt, half)) > 0 ||
           avd_side(origin, target, avd_apex(cdt, half)) <= 0) {
        half = avd_swing(cdt, half);
    }
    return half;
}

/* Lists the edges that the line from a to b crosses beyond a half, up to its first point. */
static bool list_crossings(avd_cdt *cdt, avd_id half, avd_point a, avd_point b) {
    cdt->crossing.count = 0;
    for (int side = 1; side != 0;) {
        half = (side > 0 ? avd_next(cdt, half) : avd_previous(cdt, half)) ^ 1;
        side = avd_side(a, b, avd_apex(cdt, half));
        if (!avd_array_push(&cdt->crossing, half)) {
            return false;
        }
    }
    return true;
}

/* Some edge that crosses the line always has a convex quadrilateral, and so can be flipped. */
static bool clear_crossings(avd_cdt *cdt, avd_point a, avd_point b) {
    for (size_t kept = 0; cdt->crossing.count; cdt->crossing.count = kept, kept = 0) {
        for (size_t i = 0; i < cdt->crossing.count; i++) {
            const avd_id half = cdt->crossing.items[i];
            const avd_point p = avd_apex(cdt, half), q = avd_apex(cdt, half ^ 1);
            const bool is_convex =
                avd_side(p, q, avd_tail(cdt, half)) * avd_side(p, q, avd_head(cdt, half)) < 0;
            if (is_convex && !(flip_and_doubt(cdt, half) && avd_array_push(&cdt->doubtful, half))) {
                return false;
            }
            if (!is_convex || avd_side(a, b, p) * avd_side(a, b, q) < 0) {
                cdt->crossing.items[kept++] = half;
            }
        }
    }
    return true;
}

avd_id avd_cdt_fix(avd_cdt *cdt, avd_id from, avd_id to) {
    const avd_point a = cdt->points.items[from], b = cdt->points.items[to];
    avd_id half = half_towards(cdt, from, b);
    if (avd_side(a, b, avd_head(cdt, half)) != 0) {
        if (!list_crossings(cdt, half, a, b) || !clear_crossings(cdt, a, b)) {
            return AVD_NONE;
        }
        half = half_towards(cdt, from, b);
    }
    cdt->halves.items[half].is_fixed = cdt->halves.items[half ^ 1].is_fixed = true;
    return settle_doubts(cdt) ? half : AVD_NONE;
}

/* Whether a half is the shortest side of a thin triangle. */
static bool is_base_of_spike(const avd_cdt *cdt, avd_id half) {
    const avd_point base = avd_run_of(cdt, half), first = avd_run_of(cdt, avd_next(cdt, half));
    const avd_point second = avd_add(base, first);
    const double a = avd_dot(first, first), b = avd_dot(second, second);
    const double twice_area = avd_cross(base, first);
    return avd_dot(base, base) <= avd_min(a, b) &&
           a * b > 4 * THIN_RATIO * THIN_RATIO * twice_area * twice_area;
}

static bool is_clear_of_fixed_sides(const avd_cdt *cdt, avd_id half, avd_point place, double room) {
    for (int i = 0; i < 3; i++, half = avd_next(cdt, half)) {
        if (cdt->halves.items[half].is_fixed &&
            avd_distance_to_segment(place, avd_tail(cdt, half), avd_head(cdt, half)) <= room) {
            return false;
        }
    }
    return true;
}

/* The new point lies in the triangle's circle, and so well away from all others: an off-centre, as
 * in Ungor, "Off-centers: a new type of Steiner points" (2004). */
static bool blunt(avd_cdt *cdt, avd_id half) {
    const avd_point base = avd_run_of(cdt, half);
    const avd_point place = avd_add(avd_lerp(avd_tail(cdt, half), avd_head(cdt, half), 0.5),
                                    avd_scale(avd_left_of(base), LIFT_RATIO));
    const avd_point flushed = {avd_flush(place.x), avd_flush(place.y)};
    const avd_id holder = walk(cdt, half, flushed);
    return holder == AVD_NONE || !is_clear_of_fixed_sides(cdt, holder, flushed, avd_length(base)) ||
           split(cdt, holder, flushed) != AVD_NONE;
}

avd_status avd_cdt_refine(avd_cdt *cdt, const bool *is_skipped, avd_monitor *monitor) {
    const size_t most = 3 * cdt->points.count;
    for (size_t before = 0; before != cdt->points.count;) {
        before = cdt->points.count;
        for (avd_id half = 0; half < cdt->halves.count && cdt->points.count < most; half++) {
            const avd_half *h = &cdt->halves.items[half];
            if (h->next != AVD_NONE && !is_skipped[h->zone] && is_base_of_spike(cdt, half) &&
                !blunt(cdt, half)) {
                return AVD_ERROR_MEMORY;
            }
        }
        if (!avd_monitor_continue(monitor, 0, 0)) {
            return AVD_ERROR_CANCELLED;
        }
    }
    return AVD_OK;
}
