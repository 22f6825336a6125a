/* A bisector system: all that an abstract Voronoi diagram knows about its sites.
 *
 * Sites are numbers. The bisector J(p, q) is an unbounded curve that parts the places where p
 * beats q from those where q beats p. It is directed so that p's side is on its left, and J(q, p)
 * is the same curve run backwards. Klein's axioms must hold: among any of the sites, each region
 * is connected and the regions fill the plane. A third site then crosses J(p, q) at most twice,
 * once starting to beat p and q, and once ceasing to.
 *
 * A system may live in a domain without holes, such as a disc, that each bisector crosses once. It
 * then answers for that domain alone, and its boundary is what "infinity" and "a very large circle"
 * mean below. Of two sites whose bisector misses the domain, one dominates the other.
 *
 * The system settles its own ties, consistently: no two crossings of a bisector coincide. */
#ifndef AVD_BISECTORS_H
#define AVD_BISECTORS_H

#include <avd/sites.h>

/* Stands for a site that owns everything beyond a very large circle. */
#define AVD_INFINITY AVD_NONE

/* The part of J(p, q) on which a third site beats p and q. */
typedef enum avd_cover {
    AVD_COVER_NONE,
    AVD_COVER_ALL,
    AVD_COVER_START,  /* until it leaves */
    AVD_COVER_END,    /* after it enters */
    AVD_COVER_MIDDLE, /* it enters, then leaves */
    AVD_COVER_ENDS    /* it leaves, then enters */
} avd_cover;

/* The point of a bisector where a third site starts to beat its two sites, or ceases to. */
typedef struct avd_crossing {
    avd_id site;
    bool enters;
} avd_crossing;

/* The callbacks run on the calling thread. They are asked only about bisectors and crossings that
 * exist, and never about AVD_INFINITY. */
typedef struct avd_bisectors {
    size_t size;
    void *user;

    /* What r takes of J(p, q). */
    avd_cover (*cover)(void *user, avd_id p, avd_id q, avd_id r);

    /* Whether `a` comes before `b` along J(p, q). Their sites differ. */
    bool (*precedes)(void *user, avd_id p, avd_id q, avd_crossing a, avd_crossing b);

    /* Whether J(p, q) ends before J(r, s), going counter-clockwise around a very large circle
     * from a starting point of the system's choice. */
    bool (*ends_before)(void *user, avd_id p, avd_id q, avd_id r, avd_id s);

    /* Optional: whether p beats q everywhere, so that they have no bisector. */
    bool (*dominates)(void *user, avd_id p, avd_id q);

    /* Optional, both or neither, and faster: a place that lies in the site's region whenever that
     * is not empty, and whether p beats q at a place. */
    avd_point (*place)(void *user, avd_id site);
    bool (*beats)(void *user, avd_id p, avd_id q, avd_point place);

    /* No site crosses a bisector twice, as when all bisectors are lines. */
    bool single_crossings;
} avd_bisectors;

static inline avd_bisectors avd_default_bisectors(void) {
    avd_bisectors bisectors = {
        sizeof(avd_bisectors), NULL, NULL, NULL, NULL, NULL, NULL, NULL, false};
    return bisectors;
}

/* Tests the axioms on triples of `sites` (NULL: 0 to count - 1), which suffices for any number of
 * sites. If there are more than `max_triples`, it tests that many, drawn at random. A failure is
 * AVD_ERROR_ARGUMENT; it names the triple and the axiom, and fills in `triple` unless that is NULL.
 * `precedes` involves four sites, and is not tested. */
AVD_API avd_status avd_bisectors_check(const avd_bisectors *bisectors, const avd_id *sites,
                                       size_t count, size_t max_triples, avd_id triple[3],
                                       avd_error *error);

/* The exact system of single points under Euclidean distance: with their offsets, or with their
 * radii if `power` is set. It keeps its own copy of the sites. */
AVD_API avd_status avd_point_bisectors_create(const avd_sites *sites, bool power,
                                              avd_bisectors **bisectors, avd_error *error);
AVD_API void avd_point_bisectors_free(avd_bisectors *bisectors);

#endif
