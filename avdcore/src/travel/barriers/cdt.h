/* A constrained Delaunay triangulation of a box.
 *
 * Which side of an edge a point lies on is decided exactly, so every triangle has area and runs
 * counter-clockwise. The test for an empty circle only shapes the triangles, and may be in doubt.
 *
 *           apex                 Each edge is two halves, h and h ^ 1, which run opposite ways.
 *          /    \               A half has its triangle on its left. An edge keeps its number
 *  previous      next           when it is flipped.
 *        /        \
 *    tail -- h --> head
 */
#ifndef AVD_TRAVEL_BARRIERS_CDT_H
#define AVD_TRAVEL_BARRIERS_CDT_H

#include "base/parallel.h"
#include "base/span.h"

typedef struct avd_half {
    avd_id tail;
    avd_id next; /* AVD_NONE outside the box */
    avd_id zone; /* for the caller; the halves of a triangle pass it on when that is split */
    bool is_fixed, is_wall; /* on both halves. A wall is fixed, and otherwise for the caller */
} avd_half;

typedef struct avd_cdt {
    avd_point_array points;
    avd_indices leaving; /* a half from each point */
    AVD_ARRAY(avd_half) halves;
    avd_indices doubtful, crossing; /* scratch */
} avd_cdt;

/* Halves 1, 3, 5 and 7 are those outside the box. */
#define AVD_CDT_OUTER_HALVES 8

/* Triangulates places that lie strictly inside a box, and writes the number that each gets. Equal
 * places get one. Free the zeroed triangulation whatever the outcome. */
avd_status avd_cdt_build(avd_cdt *cdt, avd_box box, const avd_point *places, size_t count,
                         avd_monitor *monitor, avd_id *numbers);
void avd_cdt_free(avd_cdt *cdt);

/* Fixes an edge from one point towards another, as far as the first point on the way, and returns
 * its half. No fixed edge may cross it. AVD_NONE without memory. */
avd_id avd_cdt_fix(avd_cdt *cdt, avd_id from, avd_id to);

/* Adds points where triangles are very thin, but for the zones with `is_skipped`. */
avd_status avd_cdt_refine(avd_cdt *cdt, const bool *is_skipped, avd_monitor *monitor);

static inline avd_id avd_next(const avd_cdt *cdt, avd_id half) {
    return cdt->halves.items[half].next;
}

static inline avd_id avd_previous(const avd_cdt *cdt, avd_id half) {
    return avd_next(cdt, avd_next(cdt, half));
}

/* The next half from the same tail, counter-clockwise. */
static inline avd_id avd_swing(const avd_cdt *cdt, avd_id half) {
    return avd_previous(cdt, half) ^ 1;
}

static inline avd_point avd_tail(const avd_cdt *cdt, avd_id half) {
    return cdt->points.items[cdt->halves.items[half].tail];
}

static inline avd_point avd_head(const avd_cdt *cdt, avd_id half) {
    return avd_tail(cdt, half ^ 1);
}

static inline avd_point avd_apex(const avd_cdt *cdt, avd_id half) {
    return avd_tail(cdt, avd_previous(cdt, half));
}

static inline avd_point avd_run_of(const avd_cdt *cdt, avd_id half) {
    return avd_sub(avd_head(cdt, half), avd_tail(cdt, half));
}

/* A triangle goes by the lowest of its halves. */
static inline bool avd_names_triangle(const avd_cdt *cdt, avd_id half) {
    const avd_id next = avd_next(cdt, half);
    return next != AVD_NONE && half < next && half < avd_next(cdt, next);
}

/* That half, or one outside the box itself. */
static inline avd_id avd_triangle_of(const avd_cdt *cdt, avd_id half) {
    const avd_id next = avd_next(cdt, half);
    if (next == AVD_NONE) {
        return half;
    }
    const avd_id previous = avd_next(cdt, next), lower = next < previous ? next : previous;
    return lower < half ? lower : half;
}

#endif
