/* How a finder is stored, for the queries that walk its trees. */
#ifndef AVD_FINDER_FINDER_H
#define AVD_FINDER_FINDER_H

#include "finder/tree.h"
#include "sites/elements.h"

#include <avd/finder.h>

struct avd_finder {
    avd_metric *metric;
    avd_gauge gauge;
    bool farthest;
    size_t threads;
    avd_elements elements;
    uint32_t *first_element; /* of each site, and one more */
    uint32_t *roots;         /* of each site's own tree, or AVD_NONE */
    avd_forest forest;
    uint32_t root;
};

/* `x` is relative to the gauge's origin. An interior is at 0 from within, and else at infinity. */
double avd_element_distance(const avd_finder *f, const avd_element *element, avd_point x);

#endif
