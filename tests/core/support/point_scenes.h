/* Seeded sets of weighted points, most of them degenerate on purpose, and a brute-force judge of
 * their sketches. */
#ifndef TESTS_POINT_SCENES_H
#define TESTS_POINT_SCENES_H

#include "sketch/sketch.h"

typedef enum scene_shape {
    SCENE_SCATTER,
    SCENE_LATTICE, /* few whole numbers: duplicates, collinear and cocircular sites, tied weights */
    SCENE_LINE,
    SCENE_CIRCLE,
    SCENE_TWINS,  /* at the coordinates of a UTM zone */
    SCENE_GIANTS, /* a few heavy sites, which meet each other several times */
    SCENE_SHAPE_COUNT
} scene_shape;

typedef enum scene_cost {
    SCENE_PLAIN,
    SCENE_POWER,
    SCENE_OFFSET,
    SCENE_COST_COUNT
} scene_cost;

avd_sites *scene_sites(scene_shape shape, scene_cost cost, size_t count, uint64_t seed);

/* The nearest diagram in a frame around the sites. */
avd_problem scene_problem(const avd_sites *sites, scene_cost cost);

/* Fails the test unless the labels balance, the borders are true to the tolerance, and random
 * places lie in the regions that brute force gives them. */
void scene_judge(const avd_problem *problem, const avd_sketch *sketch);

#endif
