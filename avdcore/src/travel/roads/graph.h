/* The graph that one job searches: the network, with a node wherever a site joins a link.
 *
 *     link     o--------+-----+=======+------o       o node of the network    + stop
 *     legs     |________|_____|_______|______|       = covered by a line or polygon
 *
 * So a way enters a leg only at its ends. Searches spread from the sites, whichever way people
 * travel, and the graph's paces are those of the spreading. */
#ifndef AVD_TRAVEL_ROADS_GRAPH_H
#define AVD_TRAVEL_ROADS_GRAPH_H

#include "base/ids.h"
#include "travel/roads/nearest.h"

/* A site's distance from a node or a leg. */
typedef struct avd_arrival {
    double distance;
    avd_id site;
    uint32_t place; /* the node or the leg */
} avd_arrival;

typedef AVD_ARRAY(avd_arrival) avd_arrival_array;

/* Those at place i are items[start[i]] to items[start[i + 1] - 1], ascending by site. */
typedef struct avd_arrivals {
    uint32_t *start;
    avd_arrival *items;
} avd_arrivals;

/* Fails only for lack of memory. Free the lists whatever the outcome. */
bool avd_arrivals_group(avd_arrivals *lists, const avd_arrival_array *all, size_t place_count);
void avd_arrivals_free(avd_arrivals *lists);

typedef struct avd_road_step {
    double length; /* what it adds to a distance */
    uint32_t node;
} avd_road_step;

/* A cost is slope * d + shift. */
typedef struct avd_road_terms {
    double slope, shift;
} avd_road_terms;

typedef struct avd_road_graph {
    avd_roads *roads; /* shared */
    avd_road_access access;
    bool outward, farthest;
    double reach; /* INFINITY if there is no limit */
    size_t threads;

    size_t site_count;
    avd_road_terms *terms;
    avd_id_lists entrances; /* of each site: its nodes */
    avd_arrivals covers;    /* of each leg; `start` is NULL if none is covered */

    uint32_t *first_stop; /* of each link, and one more */
    double *stops;        /* positions. They are the nodes after those of the network */
    size_t node_count, leg_count;
    uint32_t *first_step; /* from each node, and one more */
    avd_road_step *steps;
} avd_road_graph;

/* Whether the problem's other options suit its roads, if it has any. */
avd_status avd_roads_check(const avd_problem *problem, avd_error *error);

/* Fills a zeroed graph, which the caller frees whatever the outcome. It borrows nothing. */
avd_status avd_road_graph_fill(avd_road_graph *graph, const avd_problem *problem, avd_error *error);
void avd_road_graph_free(avd_road_graph *graph);

typedef struct avd_road_leg {
    uint32_t number, nodes[2];
    double ends[2];
    double pace[2]; /* away from each end */
} avd_road_leg;

static inline uint32_t avd_leg_count(const avd_road_graph *g, uint32_t link) {
    return g->first_stop[link + 1] - g->first_stop[link] + 1;
}

static inline avd_road_leg avd_leg_of(const avd_road_graph *g, uint32_t link, uint32_t index) {
    const avd_road_link *l = &g->roads->links.items[link];
    const uint32_t stop = g->first_stop[link] + index, base = (uint32_t)g->roads->node_count;
    const bool is_last = stop == g->first_stop[link + 1];
    return (avd_road_leg){
        link + stop,
        {index ? base + stop - 1 : l->nodes[0], is_last ? l->nodes[1] : base + stop},
        {index ? g->stops[stop - 1] : avd_link_end(g->roads, l, 0),
         is_last ? avd_link_end(g->roads, l, 1) : g->stops[stop]},
        {l->pace[g->outward], l->pace[!g->outward]}};
}

/* The leg of a link that holds a position. One within the slack of a stop goes to the later leg. */
uint32_t avd_leg_index_at(const avd_road_graph *graph, uint32_t link, double position);

/* What a length adds to a distance. A closed way is closed however short it is. */
static inline double avd_paced(double pace, double length) {
    return pace < INFINITY ? pace * length : INFINITY;
}

static inline double avd_road_cost(const avd_road_graph *g, avd_id site, double distance) {
    return g->terms[site].slope * distance + g->terms[site].shift;
}

/* Of a distance: a sum of very many rounded steps errs by less. */
#define AVD_ROAD_ROUNDING 0x1p-42

/* How far apart two distances may be and still tie. */
static inline double avd_distance_play(const avd_road_graph *g, double distance) {
    return g->roads->slack * g->roads->least_pace + AVD_ROAD_ROUNDING * distance;
}

/* How far from a site's cost another's may be and still tie with it. */
static inline double avd_cost_play(const avd_road_graph *g, avd_id site, double cost,
                                   avd_id other) {
    const avd_road_terms a = g->terms[site], b = g->terms[other];
    return avd_max(a.slope, b.slope) * avd_distance_play(g, 0) +
           AVD_ROAD_ROUNDING * (cost - a.shift) + 4 * DBL_EPSILON * fabs(cost);
}

/* Whether a site ranks before another: by cost, and in a tie by number. */
static inline bool avd_ranks_before(const avd_road_graph *g, avd_id site, double cost, avd_id other,
                                    double other_cost) {
    return fabs(cost - other_cost) <= avd_cost_play(g, site, cost, other)
               ? site < other
               : (cost < other_cost) != g->farthest;
}

#endif
