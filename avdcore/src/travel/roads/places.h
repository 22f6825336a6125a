/* A survey by road: the places find their spots once, and each site takes one search. These are the
 * operations of avd_finder_ops. */
#ifndef AVD_TRAVEL_ROADS_PLACES_H
#define AVD_TRAVEL_ROADS_PLACES_H

#include "travel/roads/graph.h"

avd_status avd_road_open_places(const avd_road_graph *graph, const avd_point *places, size_t count,
                                void **state);
avd_status avd_road_site_costs(const void *state, avd_id site, double limit, double *costs);
void avd_road_close_places(void *state);

#endif
