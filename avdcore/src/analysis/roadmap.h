/* A network of straight tracks, and the best way through it by Dijkstra's algorithm. */
#ifndef AVD_ANALYSIS_ROADMAP_H
#define AVD_ANALYSIS_ROADMAP_H

#include "base/span.h"

/* Tracks come in pairs, one for each direction, so that `track ^ 1` leads back. */
typedef struct avd_track {
    uint32_t to, next; /* `next` leaves the same stop, or is AVD_NONE */
    double clearance;
} avd_track;

typedef struct avd_stop {
    avd_point point;
    uint32_t first;   /* of the tracks that leave it */
    uint32_t arrival; /* the track by which the last search came, or AVD_NONE */
    double score;     /* of that way */
} avd_stop;

/* A zeroed one is empty. Its calls fail only for lack of memory. */
typedef struct avd_roadmap {
    AVD_ARRAY(avd_stop) stops;
    AVD_ARRAY(avd_track) tracks;
} avd_roadmap;

bool avd_roadmap_add_stop(avd_roadmap *map, avd_point point);
bool avd_roadmap_join(avd_roadmap *map, uint32_t a, uint32_t b, double clearance);
void avd_roadmap_free(avd_roadmap *map);

typedef enum avd_aim {
    AVD_SHORTEST, /* the score is the length */
    AVD_WIDEST    /* the score is minus the least clearance */
} avd_aim;

/* Scores the stops from `start` until `goal` is reached, over the tracks whose clearance is at
 * least `least`. A stop out of reach scores infinity. */
bool avd_roadmap_search(avd_roadmap *map, uint32_t start, uint32_t goal, avd_aim aim, double least);

#endif
