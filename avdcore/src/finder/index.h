/* The finder for direct distances: a tree over the sites, and one over the elements of each site
 * that has many. */
#ifndef AVD_FINDER_INDEX_H
#define AVD_FINDER_INDEX_H

#include "finder/finder.h"
#include "finder/globe.h"
#include "finder/tree.h"
#include "metric/elements.h"

typedef struct avd_index {
    avd_finder head;
    avd_ruler ruler;
    avd_elements elements;
    uint32_t *first_element; /* of each site, and one more */
    uint32_t *roots;         /* of each site's own tree, or AVD_NONE */
    avd_forest forest;
    uint32_t root;
    avd_block *blocks; /* of each node, on the ground; else NULL */
} avd_index;

/* A place, ready to be measured against many nodes. */
typedef struct avd_viewpoint {
    avd_point x; /* relative to the ruler's origin */
    avd_vector at;
    double scale; /* on the ground: the length of a radian */
} avd_viewpoint;

avd_viewpoint avd_viewpoint_at(const avd_index *f, avd_point x);

/* A bound on the least, or the greatest, unstretched distance to the elements under a node. */
double avd_node_distance(const avd_index *f, const avd_viewpoint *view, uint32_t node,
                         bool greatest);

/* `x` is relative to the ruler's origin. An interior is at 0 from within, and else at infinity. */
double avd_element_distance(const avd_index *f, const avd_element *element, avd_point x);

/* The operations of avd_finder_ops. */
size_t avd_index_rank(const avd_finder *head, avd_point place, size_t count, avd_id *sites,
                      double *costs);
double avd_index_cost(const avd_finder *head, avd_id site, avd_point place);
double avd_index_distance(const avd_finder *head, avd_id site, avd_point place, avd_point *foot);
bool avd_index_cut(const avd_finder *finder, avd_point a, avd_point b, avd_takeovers *takeovers);
avd_status avd_index_open_places(const avd_finder *finder, const avd_point *places, size_t count,
                                 void **state);
avd_status avd_index_site_costs(const void *state, avd_id site, double limit, double *costs);
void avd_index_site_range(const void *state, avd_id site, double range[2]);

#endif
