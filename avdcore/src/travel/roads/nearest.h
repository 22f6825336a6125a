/* Getting onto the roads. Only links on which someone may start are seen from here. */
#ifndef AVD_TRAVEL_ROADS_NEAREST_H
#define AVD_TRAVEL_ROADS_NEAREST_H

#include "sketch/sketch.h"
#include "travel/roads/network.h"

/* A search for the segments near a box, which reaches `half` to each side of the chart's origin.
 * It goes from the nearest outwards, and `visit` may lower the limit. */
typedef struct avd_road_probe avd_road_probe;
struct avd_road_probe {
    const avd_roads *roads;
    avd_local_chart chart;
    avd_point half;
    double limit;
    void (*visit)(avd_road_probe *probe, uint32_t segment);
    void *context;
};

void avd_probe_roads(avd_road_probe *probe);

/* How places and sites get to a road. */
typedef struct avd_road_access {
    const avd_roads *roads;
    double snap; /* the longest step; INFINITY if there is no limit */
} avd_road_access;

static inline avd_road_access avd_road_access_of(const avd_problem *problem) {
    return (avd_road_access){problem->roads, problem->snap > 0 ? problem->snap : INFINITY};
}

typedef struct avd_road_foot {
    uint32_t link;
    uint32_t node; /* at an end of the link; else AVD_NONE */
    double position;
} avd_road_foot;

/* More road points than this are equally near only among heaps of duplicates, or to one point. */
#define AVD_MOST_FEET 16

/* The road points that are nearest to a place. */
typedef struct avd_road_feet {
    double distance; /* INFINITY if there are none */
    size_t count;
    avd_road_foot list[AVD_MOST_FEET];
} avd_road_feet;

/* For roads with barriers: the length of the shortest step to any, or INFINITY, and its end. */
double avd_step_around(const avd_roads *roads, avd_point place, avd_point *foot);

/* Finds none that are farther than the longest step. */
void avd_find_feet(const avd_road_access *access, avd_point place, avd_road_feet *feet);

/* Where a site joins the roads: at one position of a link, or all along a stretch of it. */
typedef struct avd_road_door {
    avd_id site;
    uint32_t link;
    double from, to;
} avd_road_door;

typedef AVD_ARRAY(avd_road_door) avd_road_doors;

/* Appends a site's doors, and gives its shortest step to a road: INFINITY if it has no door.
 * Fails only for lack of memory. */
bool avd_find_doors(const avd_road_access *access, const avd_sites *sites, avd_id site,
                    avd_road_doors *doors, double *distance);

#endif
