/* Which diagram to build, where, and how finely. */
#ifndef AVD_OPTIONS_H
#define AVD_OPTIONS_H

#include <avd/base.h>
#include <avd/metric.h>

typedef enum avd_engine {
    AVD_ENGINE_AUTO,
    AVD_ENGINE_INCREMENTAL,
    AVD_ENGINE_ENVELOPE,
    AVD_ENGINE_ROADS,
    AVD_ENGINE_BARRIERS
} avd_engine;

typedef struct avd_options {
    size_t size;
    const avd_metric *metric; /* NULL: Euclidean */
    bool power;               /* the cost is d^2 - radius^2; Euclidean, with no other weight */
    bool farthest;            /* regions of the dearest site */
    bool ranked;              /* tell regions apart by the order of their sites too */
    size_t order;             /* regions of this many cheapest sites; less than the site count */
    double max_distance;      /* a site competes only this near; 0: everywhere. Nearest only */

    /* How far a drawn edge may lie from the true one. 0: the study area's longer side divided by
     * 1000 sqrt(sites). */
    double tolerance;

    /* The study area: the shells and holes of a valid multipolygon. None: the sites' bounding
     * box, grown on each side by a tenth of its longer side. */
    const avd_part *area;
    size_t area_part_count;

    avd_engine engine;
    size_t threads; /* 0: one for each processor. The result does not depend on it */

    /* The job fails with AVD_ERROR_LIMIT rather than draw more points. 0: a default that fits
     * the machine's memory. */
    size_t max_points;

    /* Both are called on the calling thread only, and may be NULL. */
    void (*progress)(double fraction, void *user);
    bool (*cancelled)(void *user);
    void *user;

    /* Ascending distances by which each region is parted; see avd_diagram_bands(). Nearest only. */
    const double *bands;
    size_t band_count;

    /* Distances run along these roads; see avd/roads.h. They must have the same metric. */
    const struct avd_roads *roads;
    bool outward; /* on roads, travel is from the site to the place, and not to the site */
    double snap;  /* a place or site that is farther from any road takes no part; 0: no limit */

    /* Ways go around these; see avd/barriers.h. `snap` also limits the step out of a barrier. */
    const struct avd_barriers *barriers;
} avd_options;

static inline avd_options avd_default_options(void) {
    avd_options options = {sizeof(avd_options),
                           NULL,
                           false,
                           false,
                           false,
                           1,
                           0,
                           0,
                           NULL,
                           0,
                           AVD_ENGINE_AUTO,
                           0,
                           0,
                           NULL,
                           NULL,
                           NULL,
                           NULL,
                           0,
                           NULL,
                           false,
                           0,
                           NULL};
    return options;
}

#endif
