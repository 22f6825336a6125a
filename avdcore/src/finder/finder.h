/* How a finder is stored, for the queries that walk its trees. */
#ifndef AVD_FINDER_FINDER_H
#define AVD_FINDER_FINDER_H

#include "finder/globe.h"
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
    avd_block *blocks; /* of each node, on the ground; else NULL */
};

/* A place, ready to be measured against many nodes. */
typedef struct avd_viewpoint {
    avd_point x; /* relative to the gauge's origin */
    avd_vector at;
    double scale; /* on the ground: the length of a radian */
} avd_viewpoint;

avd_viewpoint avd_viewpoint_at(const avd_finder *f, avd_point x);

/* A bound on the least, or the greatest, unstretched distance to the elements under a node. */
double avd_node_distance(const avd_finder *f, const avd_viewpoint *view, uint32_t node,
                         bool greatest);

/* `x` is relative to the gauge's origin. An interior is at 0 from within, and else at infinity. */
double avd_element_distance(const avd_finder *f, const avd_element *element, avd_point x);

#endif
