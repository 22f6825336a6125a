/* Dijkstra's search, from all sites at once and from one. */
#ifndef AVD_TRAVEL_ROADS_SEARCH_H
#define AVD_TRAVEL_ROADS_SEARCH_H

#include "base/heap.h"
#include "travel/roads/graph.h"

/* Finds at each node the sites that the first `depth` ranks of its legs can depend on. A site that
 * holds such a rank has its true distance. Free the arrivals whatever the outcome. */
avd_status avd_search_roads(const avd_road_graph *graph, size_t depth, avd_monitor *monitor,
                            avd_arrivals *arrivals, avd_error *error);

/* Its two kinds. They fail with AVD_ERROR_LIMIT rather than list more than `most`. */
avd_status avd_list_cheapest(const avd_road_graph *graph, size_t depth, size_t most,
                             avd_monitor *monitor, avd_arrival_array *found);
avd_status avd_list_dearest(const avd_road_graph *graph, size_t depth, size_t most,
                            avd_monitor *monitor, avd_arrival_array *found);

/* A search from one site. A zeroed one is ready to start, and it may be started again. */
typedef struct avd_spread {
    double *distances; /* of each node: true if it is no more than the front, else too large */
    avd_heap heap;
} avd_spread;

/* These fail only for lack of memory. A search starts at a site, or at AVD_NONE and then at the
 * nodes that it is given. The last moves the front on until it passes a distance. */
bool avd_spread_start(avd_spread *spread, const avd_road_graph *graph, avd_id site);
bool avd_spread_reach(avd_spread *spread, uint32_t node, double distance);
bool avd_spread_past(avd_spread *spread, const avd_road_graph *graph, double distance);
void avd_spread_free(avd_spread *spread);

static inline double avd_spread_front(const avd_spread *spread) {
    return spread->heap.count ? spread->heap.items[0].key : INFINITY;
}

#endif
