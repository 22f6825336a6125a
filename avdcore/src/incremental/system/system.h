/* The questions that the algorithms put to a bisector system, with infinity as one more site.
 *
 * J(p, AVD_INFINITY) is the very large circle, run counter-clockwise. The vertex (p, q, r) is the
 * point around which those three regions lie counter-clockwise: where r enters J(p, q). */
#ifndef AVD_INCREMENTAL_SYSTEM_SYSTEM_H
#define AVD_INCREMENTAL_SYSTEM_SYSTEM_H

#include "incremental/system/straight.h"

/* No site, where AVD_NONE would mean infinity. */
#define AVD_NO_SITE (AVD_NONE - 1)

typedef struct avd_system {
    avd_bisectors bisectors;
    /* A short cut that the built-in systems have; they may also be asked from any thread. */
    bool (*conflicts)(void *user, avd_id p, avd_id q, avd_id r, avd_id t);
    /* The sites, if the bisectors are straight: no site then takes just the middle of a finite
     * edge or just its ends, and a site can be located among the triangles of the dual. */
    const avd_points *straight;
    bool reversed; /* every dominance is turned around, as for the farthest diagram */
} avd_system;

avd_system avd_system_of_points(avd_points *points);
avd_status avd_system_of_user(const avd_bisectors *bisectors, avd_system *system, avd_error *error);

static inline avd_crossing avd_enters(avd_id site) {
    return (avd_crossing){site, true};
}

static inline avd_crossing avd_leaves(avd_id site) {
    return (avd_crossing){site, false};
}

/* Whether the finite site t beats p, q and r at their vertex. */
bool avd_system_conflicts(const avd_system *system, avd_id p, avd_id q, avd_id r, avd_id t);

/* Whether p beats q everywhere, for finite sites. */
bool avd_system_dominates(const avd_system *system, avd_id p, avd_id q);

/* Whether the finite site t both enters and leaves J(p, q). */
bool avd_system_crosses_twice(const avd_system *system, avd_id p, avd_id q, avd_id t);

/* Whether one meets `middle` on the way from `from` to `to` along J(p, q), closed at infinity. */
bool avd_system_between(const avd_system *system, avd_id p, avd_id q, avd_crossing from,
                        avd_crossing middle, avd_crossing to);

/* What r takes of J(p, q), for finite sites and whether or not the system is reversed. */
avd_cover avd_system_cover(const avd_system *system, avd_id p, avd_id q, avd_id r);

/* What a construction answers when the system contradicts itself. */
#define AVD_INCONSISTENT AVD_ERROR_INTERNAL

/* Fills in `error` for a status that came without a message, and returns the status. */
avd_status avd_system_explain(const avd_system *system, avd_status status, avd_error *error);

#endif
