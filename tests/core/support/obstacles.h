/* Ways around barriers by brute force. It shares no geometry with the library.
 *
 * A few waypoints stand a hair away from each corner, in odd directions, and are joined wherever a
 * straight line crosses no wall. No such line meets the very point where two barriers touch. All
 * work is in the coordinates of a lattice, where that touch is exact however the scene is turned.
 */
#ifndef TESTS_OBSTACLES_H
#define TESTS_OBSTACLES_H

#include <avd/avd.h>

#include <stdio.h>

#define OBSTACLE_PARTS 12
#define OBSTACLE_POINTS 5

typedef struct obstacles {
    avd_point origin, unit; /* the lattice's corner, and its step along x */

    /* In steps of the lattice. Rings are not closed, and those to stay within come first. */
    struct obstacle {
        avd_part_kind kind;
        bool is_within;
        size_t count;
        avd_point points[OBSTACLE_POINTS];
    } parts[OBSTACLE_PARTS];
    size_t count;
} obstacles;

/* The library's barriers for the same. */
avd_status obstacles_build(const obstacles *o, avd_barriers **barriers, avd_error *error);
void obstacles_print(const obstacles *o, FILE *to);

avd_point obstacles_place(const obstacles *o, avd_point on_lattice);

/* The distance to the nearest free point. */
double obstacles_depth(const obstacles *o, avd_point place);

/* Whether each point, line and polygon of a site starts in free space. */
bool obstacles_admit(const obstacles *o, const avd_part *parts, size_t count);

/* Holds a diagram and a finder of admitted sites against brute force, at `probes` places beside its
 * borders and as many anywhere. Returns NULL, or the fault in a static buffer. */
const char *obstacles_check(const obstacles *o, const avd_sites *sites, const avd_options *options,
                            const avd_diagram *diagram, size_t probes, uint64_t seed);

#endif
