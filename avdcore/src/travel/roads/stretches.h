/* Cuts the links where their label changes. */
#ifndef AVD_TRAVEL_ROADS_STRETCHES_H
#define AVD_TRAVEL_ROADS_STRETCHES_H

#include "base/hash.h"
#include "travel/roads/ranking.h"

/* Of places that too few sites reach. */
#define AVD_NOBODY 0

/* A part of a link with one label, along which the cost of the last site in rank is linear. */
typedef struct avd_stretch {
    double from, to;
    double costs[2];
    uint32_t label;
} avd_stretch;

/* An inlet along a part of a leg. What it adds to a distance is pace * (position - origin). */
typedef struct avd_ramp {
    avd_inlet inlet;
    double from, to;
    double origin, pace;
} avd_ramp;

typedef struct avd_road_cutter {
    const avd_problem *problem;
    avd_road_graph graph;
    avd_arrivals arrivals;

    /* Label i is the `order` numbers from lists[i * order]: those of a sketch's label_sites, or at
     * order 1 the sketch's label. */
    AVD_ARRAY(avd_id) lists;
    avd_hash_table table;
    uint32_t last_label;

    AVD_ARRAY(avd_stretch) stretches; /* of the link at hand, in order and with no gaps */
    AVD_ARRAY(avd_ramp) ramps;
    AVD_ARRAY(avd_inlet) inlets;
    avd_ranking ranking;
} avd_road_cutter;

/* Runs the search for a zeroed cutter, which the caller frees whatever the outcome. */
avd_status avd_road_cutter_fill(avd_road_cutter *cutter, const avd_problem *problem,
                                avd_error *error);
void avd_road_cutter_free(avd_road_cutter *cutter);

/* Lists the stretches of a link. Fails only for lack of memory. */
bool avd_cut_link(avd_road_cutter *cutter, uint32_t link);

/* The label at one of a link's points, which may be that of neither side. AVD_NONE without memory.
 */
uint32_t avd_label_at_point(avd_road_cutter *cutter, uint32_t link, uint32_t point);

#endif
