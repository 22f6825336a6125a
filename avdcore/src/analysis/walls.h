/* Sites taken apart, so that a diagram also shows where two sides of one site are equally near.
 * Every wall is a site of one segment or one point, weighted like the site that it came from. */
#ifndef AVD_ANALYSIS_WALLS_H
#define AVD_ANALYSIS_WALLS_H

#include "base/span.h"

#include <avd/graph.h>

/* Start from a zeroed one, and free it whatever the outcome. */
typedef struct avd_walls {
    avd_sites *sites;
    avd_indices owners; /* the site that each came from */
    avd_diagram *diagram;
    avd_graph *graph;
} avd_walls;

typedef enum avd_wall_unit {
    AVD_BY_SEGMENT,
    AVD_BY_VERTEX
} avd_wall_unit;

/* `like` gives the weights. */
avd_status avd_walls_add_part(avd_walls *walls, avd_part part, avd_wall_unit unit, avd_site like,
                              avd_id owner, avd_error *error);
avd_status avd_walls_add_sites(avd_walls *walls, const avd_sites *sites, avd_wall_unit unit,
                               bool weighted, avd_error *error);

/* Builds the diagram and its graph, in place of any earlier ones. */
avd_status avd_walls_build(avd_walls *walls, const avd_options *options, avd_error *error);
void avd_walls_free(avd_walls *walls);

/* The two ends of the wall that owns a region; the same twice for a point. */
void avd_wall_of(const avd_walls *walls, avd_id region, avd_point ends[2]);

/* The least Euclidean distance from a segment to the walls on both sides of an inner edge. */
double avd_walls_clearance(const avd_walls *walls, avd_edge edge, avd_point a, avd_point b);

/* A caller's options, or the defaults, set for the nearest diagram of order 1. */
avd_status avd_query_options(const avd_sites *sites, const avd_options *given, avd_options *options,
                             avd_error *error);

/* Makes a box the study area. The options then point into `frame`. */
typedef struct avd_box_area {
    avd_point corners[5];
    avd_part ring;
} avd_box_area;

void avd_use_box(avd_options *options, avd_box box, avd_box_area *frame);

/* The same with the sites' default area, unless the options have one. */
avd_status avd_ensure_area(avd_options *options, const avd_sites *sites, avd_box_area *frame,
                           avd_error *error);

#endif
