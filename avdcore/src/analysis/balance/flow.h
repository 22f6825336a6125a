/* The cheapest way to send points to sites with quotas, if points may be split. */
#ifndef AVD_ANALYSIS_BALANCE_FLOW_H
#define AVD_ANALYSIS_BALANCE_FLOW_H

#include "analysis/balance/division.h"
#include "base/heap.h"

/* A way that a point may go. Its cost has no offset. */
typedef struct avd_shipment {
    double cost, flow;
    avd_id point, site;
    avd_id next; /* of the same point */
} avd_shipment;

/* The moves from one site to another. An entry's key is what the move adds to the cost, and `id`
 * and `tag` are the routes before and after. It is void while the first has no flow. */
typedef struct avd_moves {
    avd_id to;
    avd_heap heap;
} avd_moves;

typedef AVD_ARRAY(avd_moves) avd_exits;

/* Flow takes only routes that are cheapest under the division's offsets. */
typedef struct avd_flow {
    avd_division *division;
    const avd_customers *points;
    AVD_ARRAY(avd_shipment) routes;
    avd_id *first_route; /* of each point */
    avd_exits *exits;    /* of each site */
    double *excess;      /* what each site holds over its quota */
    double noise;        /* costs that differ by less are the same */
    double clearance;    /* the least by which a route that is not listed is dearer */
} avd_flow;

/* Changes the offsets until each site holds its quota. AVD_ERROR_NO_ANSWER if reach forbids it. All
 * calls fail with a bare status. Free the flow whatever the outcome. */
avd_status avd_flow_solve(avd_flow *flow, avd_division *division, const avd_customers *points,
                          const double *quotas);
void avd_flow_free(avd_flow *flow);

/* The cheapest of some moves, or NULL, and what it costs under the offsets. */
const avd_heap_entry *avd_flow_cheapest(const avd_flow *flow, avd_id from, avd_moves *moves,
                                        double *cost);

/* Sends flow from one route of a point to another. */
avd_status avd_flow_shift(avd_flow *flow, avd_id from, avd_id to, double amount);

/* Opens a route, unless it is open. */
avd_status avd_flow_open(avd_flow *flow, avd_id point, avd_id site, double cost);

/* Brings all excess to sites that lack it, over the routes that are listed. */
avd_status avd_flow_even_out(avd_flow *flow, double least);

#endif
