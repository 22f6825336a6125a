/* The drawn segments of a graph, indexed for finding what a line or a box runs into. */
#ifndef AVD_ANALYSIS_BORDERS_H
#define AVD_ANALYSIS_BORDERS_H

#include "base/box_tree.h"

#include <avd/graph.h>

typedef struct avd_border {
    avd_span span;
    avd_id regions[2]; /* the second is AVD_NONE along the rim */
} avd_border;

typedef struct avd_borders {
    AVD_ARRAY(avd_border) list;
    avd_box_tree tree;
} avd_borders;

typedef AVD_ARRAY(double) avd_shares;

/* Start from a zeroed one, and free it whatever the outcome. The calls fail only for lack of
 * memory. */
bool avd_borders_index(avd_borders *borders, const avd_graph *graph);
void avd_borders_free(avd_borders *borders);

/* Adds the shares of the way from a to b at which the segment meets a border, in no order. */
bool avd_borders_cross(const avd_borders *borders, avd_point a, avd_point b, avd_shares *shares);

/* Adds the end of the way, and sorts. */
bool avd_shares_finish(avd_shares *shares);

#endif
