/* The ranks of the sites at a road point, from the arrivals around it. */
#ifndef AVD_TRAVEL_ROADS_RANKING_H
#define AVD_TRAVEL_ROADS_RANKING_H

#include "travel/roads/graph.h"

/* A foot in the graph: what the way from each end of its leg adds to a distance. At a node both
 * ends are that node, and there is no leg. */
typedef struct avd_road_spot {
    uint32_t nodes[2], leg;
    double lengths[2];
} avd_road_spot;

/* One for each foot. */
void avd_list_spots(const avd_road_graph *graph, const avd_road_feet *feet, avd_road_spot *spots);

/* A site's least distance from some spots, given its distance from each node. */
double avd_least_distance(const avd_road_graph *graph, avd_id site, const double *distances,
                          const avd_road_spot *spots, size_t count);

bool avd_covers_a_spot(const avd_road_graph *graph, avd_id site, const avd_road_spot *spots,
                       size_t count);

/* One way into a road point, with the sites that come by it: those at a node, or those that cover
 * the leg. Ranking moves `next` on to `end`. */
typedef struct avd_inlet {
    const avd_arrival *next, *end;
    double length; /* that it adds to their distances; INFINITY if it is closed */
    bool is_cover;
} avd_inlet;

avd_inlet avd_inlet_from(const avd_road_graph *graph, const avd_arrivals *lists, uint32_t place,
                         double length);

/* By which way a site holds its rank. */
typedef struct avd_route {
    const avd_arrival *arrival;
    size_t inlet;
    double distance;
} avd_route;

/* The first `wanted` sites, as far as there are any. The caller gives the room. */
typedef struct avd_ranking {
    size_t wanted, count;
    avd_id *sites;
    double *costs;
    avd_route *routes; /* may be NULL */
} avd_ranking;

/* Each site may be entered once. */
void avd_ranking_enter(const avd_road_graph *graph, avd_ranking *ranking, avd_route route);

void avd_rank_inlets(const avd_road_graph *graph, avd_inlet *inlets, size_t count,
                     avd_ranking *ranking);

/* Each site has its least distance from any of the feet. */
void avd_rank_feet(const avd_road_graph *graph, const avd_arrivals *arrivals,
                   const avd_road_feet *feet, avd_ranking *ranking);

#endif
