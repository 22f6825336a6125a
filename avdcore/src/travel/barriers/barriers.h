/* How barriers are stored: united, as segments that meet only at their ends. */
#ifndef AVD_TRAVEL_BARRIERS_BARRIERS_H
#define AVD_TRAVEL_BARRIERS_BARRIERS_H

#include "base/box_tree.h"
#include "finder/finder.h"
#include "sketch/sketch.h"

#include <avd/barriers.h>

typedef struct avd_wall {
    avd_id from, to; /* points */
} avd_wall;

struct avd_barriers {
    atomic_size_t owners;
    avd_point_array points;
    avd_box bounds;

    /* The first walls are the coast, with free space on their left and a barrier polygon on their
     * right. The others come from lines. */
    AVD_ARRAY(avd_wall) walls;
    size_t coast_count;
    avd_box_tree coast;

    bool is_enclosed; /* far places are blocked */
    double gap;       /* points this near each other touch */
};

/* Adds an owner, who calls avd_barriers_free(). NULL stays NULL. */
avd_barriers *avd_barriers_share(const avd_barriers *barriers);

/* avd_barriers_depth() for one point, one line, or a shell with its holes: the least depth of its
 * points. NAN without memory. */
double avd_barriers_depth_of(const avd_barriers *barriers, const avd_part *parts, size_t count,
                             avd_point *start);

/* A finder of sites that stay where they are inside a barrier, as roads do. Free it whatever the
 * outcome. */
avd_status avd_barriers_find_bridging(const avd_sites *sites, const avd_options *options,
                                      avd_finder **finder, avd_error *error);

/* The rows of the tables of engines and finders. */
avd_status avd_barriers_sketch(const avd_problem *problem, avd_sketch *sketch, avd_error *error);
extern const avd_finder_ops avd_barriers_ops;

#endif
