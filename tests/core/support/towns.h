/* Seeded towns, and travel in them by brute force. It shares no code with the library.
 *
 * Streets are random walks on a lattice, so they share corners, cross as bridges, and lie on top of
 * each other with different speeds and directions. An unshaken lattice is full of ties. */
#ifndef TESTS_TOWNS_H
#define TESTS_TOWNS_H

#include <avd/avd.h>

enum {
    TOWN_SIDE = 7,
    TOWN_CORNERS = TOWN_SIDE * TOWN_SIDE,
    TOWN_MOST_BLOCKS = 200,
    TOWN_SITES = 9,
    TOWN_MOST_DOORS = 2 * TOWN_MOST_BLOCKS
};

/* A straight piece of a street. */
typedef struct town_block {
    int ends[2];
    double times[2]; /* towards each end */
    bool has_starts;
} town_block;

/* Shares of a block. */
typedef struct town_door {
    int block;
    double from, to;
} town_door;

typedef struct town {
    uint64_t random;
    avd_point origin, corners[TOWN_CORNERS];
    town_block blocks[TOWN_MOST_BLOCKS];
    int block_count;
    double times[TOWN_CORNERS][TOWN_CORNERS];
    town_door doors[TOWN_SITES][TOWN_MOST_DOORS];
    int door_counts[TOWN_SITES];
    bool is_closed[TOWN_SITES];

    avd_roads *roads;
    avd_sites *sites;
    avd_options options;
    double bands[2];
} town;

/* The seed picks the streets, the sites, their costs and the kind of diagram. */
town *town_make(uint64_t seed);
void town_free(town *t);

avd_point town_random_place(town *t);

/* Each site's distance, INFINITY if there is no way. */
void town_distances(const town *t, avd_point place, double *distances);
double town_cost(const town *t, avd_id site, double distance);

/* The sites in reach, in the order of rank. Returns how many. */
size_t town_rank(const town *t, avd_point place, avd_id *sites, double *distances);

#endif
