/* Seeded jobs that mix every kind of site, cost, distance and diagram. Most lie on a small lattice,
 * where sites touch, overlap, repeat and tie. */
#ifndef TESTS_SCENES_H
#define TESTS_SCENES_H

#include "support/obstacles.h"
#include "support/oracle.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct scene {
    avd_sites *sites;
    avd_metric *metric;
    avd_options options;
    oracle oracle;
    avd_point corners[4];
    avd_part area;
    obstacles obstacles;
    avd_barriers *barriers;
} scene;

/* From this seed on, weights, axes, exponents, scales and study areas are extreme. */
#define SCENE_EXTREME ((uint64_t)1 << 40)

/* The scene points into itself, so it must not be moved. */
void scene_make(scene *s, oracle_kind kind, uint64_t seed);

/* A Euclidean one with barriers. False if they leave no room for two sites; it must then be freed
 * all the same. */
bool scene_make_with_barriers(scene *s, uint64_t seed);

void scene_print(const scene *s, FILE *to);
void scene_free(scene *s);

/* How many scenes a test runs: AVD_SCENES times the usual number. */
static inline uint64_t scene_count(uint64_t usual) {
    const char *factor = getenv("AVD_SCENES");
    return usual * (factor ? strtoull(factor, NULL, 10) : 1);
}

/* Adds a site of one part. */
void scene_add(avd_sites *sites, avd_part_kind kind, const avd_point *points, size_t count,
               double weight, double offset);

#endif
