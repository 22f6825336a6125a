/* The wave that spreads from the sites through free space: the continuous Dijkstra of Mitchell,
 * Mount and Papadimitriou, "The discrete geodesic problem" (1987).
 *
 * A beam is a wedge of rays from one root, where it crosses an edge. It passes on through the
 * next triangle, split at the apex, and a corner that it lights becomes the root of its shadow.
 * Every length that the wave records is that of a true way, and it gives up a way only where
 * others beat it for good. So the order of the work bears on its amount, never on the result. */
#ifndef AVD_TRAVEL_BARRIERS_WAVE_H
#define AVD_TRAVEL_BARRIERS_WAVE_H

#include "base/heap.h"
#include "travel/barriers/beams.h"

/* The shortest known way of a site to a corner. */
typedef struct avd_corner_way {
    avd_id site, root; /* of its last leg */
    avd_id half;       /* from the corner; that leg lies in its triangle */
    avd_id next;       /* at the same corner */
    double distance;
    bool is_direct, is_passed;
} avd_corner_way;

/* A stretch of a beam's edge, opened and closed, on which a site beats the beam. */
typedef struct avd_defeat {
    double at;
    avd_id site;
    int change;
} avd_defeat;

typedef AVD_ARRAY(avd_root) avd_roots;
typedef AVD_ARRAY(avd_view) avd_views;

/* Zero it, then fill in the first group. It may be used again, and then keeps its memory. */
typedef struct avd_wave {
    const avd_terrain *terrain;
    size_t depth; /* so many cheapest sites are wanted at each place */
    double reach; /* infinite if there is none */
    size_t most;  /* beams, past which it fails with AVD_ERROR_LIMIT */
    avd_monitor *monitor;
    size_t worker;

    avd_roots roots;
    avd_views views; /* the result */

    avd_beams beams;
    AVD_ARRAY(avd_corner_way) arrivals;
    avd_id *first_arrival; /* of each corner */
    avd_heap heap;
    AVD_ARRAY(avd_defeat) defeats;
    uint32_t *open_defeats; /* by each site; zero between uses */
} avd_wave;

/* Spreads the sites from `first` up to `end`, and leaves their views. */
avd_status avd_wave_spread(avd_wave *wave, avd_id first, avd_id end);
void avd_wave_free(avd_wave *wave);

/* The steps that sources.c and trim.c share with it. Each fails only for lack of memory. */

bool avd_wave_start(avd_wave *wave, avd_id first, avd_id end);

/* Lets the newest root, at the tail of a half, shine into its triangle between two directions. */
bool avd_wave_shine(avd_wave *wave, avd_id half, avd_point clockwise, avd_point counter);

/* Sends a wedge across a half, into its triangle. */
bool avd_wave_cross(avd_wave *wave, avd_id root, avd_id half, avd_point left, avd_point right);

/* Notes the ways along a half from the newest root, which is at its tail. */
bool avd_wave_skirt(avd_wave *wave, avd_id half);

/* Shortens a beam by the ends that are beaten for good. `lives` is false if all of it is. */
bool avd_wave_trim(avd_wave *wave, avd_beam *beam, bool *lives);
bool avd_way_is_beaten(const avd_wave *wave, avd_id corner, avd_id site, double distance);

/* The least distance on a beam's gate. */
double avd_gate_nearest(const avd_terrain *terrain, const avd_root *root, const avd_view *view);

/* The limit that passes through a place. */
static inline avd_point avd_limit_through(const avd_root *root, avd_point x) {
    const avd_point v = avd_sub(x, root->at);
    return root->kind == AVD_ELEMENT_SEGMENT ? (avd_point){avd_dot(v, root->along), 0} : v;
}

/* A way beats another only by this much, which is more than any tie. */
static inline double avd_lead_slack(const avd_terrain *terrain, double distance) {
    return 4 * avd_tie_slack(&terrain->ruler, distance);
}

#endif
