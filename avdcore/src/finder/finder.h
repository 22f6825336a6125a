/* The one interface for "the cheapest sites at these places", on which every analysis rests.
 *
 * A kind of finder is a struct that starts with an avd_finder, a table of operations, and a row in
 * build/finders.c. Once made it never changes, so many threads may ask it at once. */
#ifndef AVD_FINDER_FINDER_H
#define AVD_FINDER_FINDER_H

#include "base/array.h"

#include <avd/finder.h>

/* Where along a segment, as a share of it, a site or AVD_NONE comes first from then on. */
typedef struct avd_takeover {
    double share;
    avd_id site;
} avd_takeover;

typedef AVD_ARRAY(avd_takeover) avd_takeovers;

/* What `rank` gives for lack of memory, if it needs any. */
#define AVD_RANK_FAILED SIZE_MAX

typedef struct avd_finder_ops {
    const char *name; /* ends a message such as "routes cannot be cut ..." */
    size_t size;      /* of the kind's struct */

    /* Completes a zeroed struct whose head is set. The sites are not empty, the options are whole,
     * and both are only borrowed. `release` follows whatever the outcome, and frees what this
     * allocated. */
    avd_status (*fill)(avd_finder *finder, const avd_sites *sites, const avd_options *options,
                       avd_error *error);
    void (*release)(avd_finder *finder);

    /* As in avd/finder.h. `rank` gets a finite place and a count of at least 1. */
    size_t (*rank)(const avd_finder *finder, avd_point place, size_t count, avd_id *sites,
                   double *costs);
    double (*cost)(const avd_finder *finder, avd_id site, avd_point place);
    double (*distance)(const avd_finder *finder, avd_id site, avd_point place, avd_point *foot);

    /* Optional: does the search that `rank` would make for this count, where that can fail. */
    avd_status (*deepen)(const avd_finder *finder, size_t count, avd_error *error);

    /* Optional, as in avd/finder.h. */
    double (*snap)(const avd_finder *finder, avd_point place);

    /* Optional: replaces the list by the takeovers from a to b, which differ. They ascend from the
     * share 0. Fails only for lack of memory. */
    bool (*cut)(const avd_finder *finder, avd_point a, avd_point b, avd_takeovers *takeovers);

    /* Optional, as a set of three: a survey's places, located once and borrowed until they are
     * closed, and one site's cost at each of them. That is INFINITY out of reach, and may be so
     * past `limit`. Several threads ask for costs at once. */
    avd_status (*open_places)(const avd_finder *finder, const avd_point *places, size_t count,
                              void **state);
    avd_status (*site_costs)(const void *state, avd_id site, double limit, double *costs);
    void (*close_places)(void *state);

    /* Optional, where it takes no search: bounds on what site_costs would give. */
    void (*site_range)(const void *state, avd_id site, double range[2]);
} avd_finder_ops;

struct avd_finder {
    const avd_finder_ops *ops;
    avd_metric *metric; /* its own copy; NULL: Euclidean */
    bool farthest;
    size_t threads, site_count;
    double max_distance; /* 0: none */
};

/* INFINITY where the site is out of reach. */
double avd_finder_cost_in_reach(const avd_finder *finder, avd_id site, avd_point place);

/* For any metric, in the plane or on the ground, with nothing in the way. */
extern const avd_finder_ops avd_index_ops;

#endif
