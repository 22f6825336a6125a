#include "incremental/system/system.h"

#include "base/error.h"
#include "incremental/system/additive.h"

avd_system avd_system_of_points(avd_points *points) {
    if (points->weighting == AVD_ADDITIVE) {
        return (avd_system){avd_additive_bisectors(points), avd_additive_conflicts, NULL,
                            points->reversed};
    }
    return (avd_system){avd_straight_bisectors(points), avd_straight_conflicts, points,
                        points->reversed};
}

avd_status avd_system_of_user(const avd_bisectors *bisectors, avd_system *system,
                              avd_error *error) {
    *system = (avd_system){.bisectors = avd_default_bisectors()};
    const avd_bisectors *b = &system->bisectors;
    if (!avd_struct_read(&system->bisectors, bisectors)) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "start the system from avd_default_bisectors()");
    }
    if (!b->cover || !b->precedes || !b->ends_before || !b->place != !b->beats) {
        return avd_fail(error, AVD_ERROR_ARGUMENT,
                        "a bisector system needs cover, precedes and ends_before, and both or "
                        "neither of place and beats");
    }
    return AVD_OK;
}

static bool dominates(const avd_bisectors *b, avd_id p, avd_id q) {
    return b->dominates && b->dominates(b->user, p, q);
}

bool avd_system_dominates(const avd_system *system, avd_id p, avd_id q) {
    return dominates(&system->bisectors, system->reversed ? q : p, system->reversed ? p : q);
}

avd_cover avd_system_cover(const avd_system *system, avd_id p, avd_id q, avd_id r) {
    const avd_bisectors *b = &system->bisectors;
    /* A user's system is spared the sites that have no bisector with p or q. */
    if (!system->conflicts && (dominates(b, r, p) || dominates(b, r, q))) {
        return AVD_COVER_ALL;
    }
    if (!system->conflicts && (dominates(b, p, r) || dominates(b, q, r))) {
        return AVD_COVER_NONE;
    }
    return b->cover(b->user, p, q, r);
}

/* The order along J(p, q), for a finite p. */
static bool precedes(const avd_system *system, avd_id p, avd_id q, avd_crossing a, avd_crossing b) {
    const avd_bisectors *s = &system->bisectors;
    if (q == AVD_INFINITY) {
        return s->ends_before(s->user, a.enters ? a.site : p, a.enters ? p : a.site,
                              b.enters ? b.site : p, b.enters ? p : b.site);
    }
    if (a.site == AVD_INFINITY || b.site == AVD_INFINITY) {
        return a.site == AVD_INFINITY ? !a.enters : b.enters;
    }
    if (a.site == b.site) {
        return a.enters == (avd_system_cover(system, p, q, a.site) == AVD_COVER_MIDDLE);
    }
    return s->precedes(s->user, p, q, a, b);
}

static bool covers(const avd_system *system, avd_id p, avd_id q, avd_crossing at, avd_id t) {
    switch (avd_system_cover(system, p, q, t)) {
    case AVD_COVER_ALL:
        return true;
    case AVD_COVER_START:
        return precedes(system, p, q, at, avd_leaves(t));
    case AVD_COVER_END:
        return precedes(system, p, q, avd_enters(t), at);
    case AVD_COVER_MIDDLE:
        return precedes(system, p, q, avd_enters(t), at) &&
               precedes(system, p, q, at, avd_leaves(t));
    case AVD_COVER_ENDS:
        return precedes(system, p, q, avd_enters(t), at) ||
               precedes(system, p, q, at, avd_leaves(t));
    default:
        return false;
    }
}

bool avd_system_conflicts(const avd_system *system, avd_id p, avd_id q, avd_id r, avd_id t) {
    if (p == AVD_INFINITY || q == AVD_INFINITY) {
        return avd_system_conflicts(system, q, r, p, t);
    }
    const bool beaten = system->conflicts ? system->conflicts(system->bisectors.user, p, q, r, t)
                                          : covers(system, p, q, avd_enters(r), t);
    return beaten != system->reversed;
}

bool avd_system_crosses_twice(const avd_system *system, avd_id p, avd_id q, avd_id t) {
    if (p == AVD_INFINITY || q == AVD_INFINITY) {
        const avd_id site = p == AVD_INFINITY ? q : p;
        return !dominates(&system->bisectors, site, t) && !dominates(&system->bisectors, t, site);
    }
    const avd_cover cover = avd_system_cover(system, p, q, t);
    return cover == AVD_COVER_MIDDLE || cover == AVD_COVER_ENDS;
}

bool avd_system_between(const avd_system *system, avd_id p, avd_id q, avd_crossing from,
                        avd_crossing middle, avd_crossing to) {
    /* Reversing the system keeps each crossing where it is, and turns the bisector around. */
    bool backwards = system->reversed;
    if (p == AVD_INFINITY) {
        p = q;
        q = AVD_INFINITY;
        from.enters = !from.enters;
        middle.enters = !middle.enters;
        to.enters = !to.enters;
        backwards = !backwards;
    }
    const bool first = precedes(system, p, q, from, middle);
    const bool forwards =
        first == precedes(system, p, q, middle, to) ? first : precedes(system, p, q, to, from);
    return forwards != backwards;
}

avd_status avd_system_explain(const avd_system *system, avd_status status, avd_error *error) {
    switch (status) {
    case AVD_ERROR_LIMIT:
        return avd_fail(error, status, "the diagram would have too many vertices; lower its order");
    case AVD_INCONSISTENT:
        if (system->conflicts) {
            return avd_fail(error, status, "the incremental engine met a contradiction");
        }
        return avd_fail(error, AVD_ERROR_ARGUMENT,
                        "the bisector system contradicts itself; avd_bisectors_check() may tell "
                        "which sites break the axioms");
    default:
        return avd_explain(status, error);
    }
}
