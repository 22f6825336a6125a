/* The tour among points and segments of equal weight, under Euclidean distance.
 *
 * A border is a line or a parabola until one of its two elements passes from a cone to its slab or
 * back. Segments that follow each other in a site tie behind their joint, and part there by the
 * bisector of their angle. No border between them is followed. */
#ifndef AVD_ENVELOPE_TOUR_SEGMENTS_H
#define AVD_ENVELOPE_TOUR_SEGMENTS_H

#include "envelope/tour/tour.h"

typedef struct avd_segments {
    avd_tour tour;
    /* Each runner's ends, unit direction and length; then far points up to a multiple of four. */
    double ax[AVD_MOST_RUNNERS], ay[AVD_MOST_RUNNERS], bx[AVD_MOST_RUNNERS], by[AVD_MOST_RUNNERS];
    double ux[AVD_MOST_RUNNERS], uy[AVD_MOST_RUNNERS], length[AVD_MOST_RUNNERS];
    double has_start[AVD_MOST_RUNNERS];  /* 1 if `a` is not the `b` of a runner, its own included */
    uint8_t joined[AVD_MOST_RUNNERS][2]; /* the runner at `a` and at `b`, or AVD_NOBODY */
} avd_segments;

enum {
    AVD_AT_A,
    AVD_AT_B,
    AVD_BESIDE
};

static inline avd_point avd_segments_along(const avd_segments *s, unsigned runner) {
    return (avd_point){s->ux[runner], s->uy[runner]};
}

static inline avd_point avd_segments_end(const avd_segments *s, unsigned runner, int end) {
    return end == AVD_AT_B ? (avd_point){s->bx[runner], s->by[runner]}
                           : (avd_point){s->ax[runner], s->ay[runner]};
}

static inline int avd_segments_piece(const avd_segments *s, unsigned runner, avd_point x) {
    const double along =
        avd_dot(avd_sub(x, avd_segments_end(s, runner, AVD_AT_A)), avd_segments_along(s, runner));
    return along >= s->length[runner] ? AVD_AT_B : along <= 0 ? AVD_AT_A : AVD_BESIDE;
}

/* Behind a joint, the gradient of a function that is positive on the runner's side. */
static inline avd_point avd_segments_lean(const avd_segments *s, unsigned runner, int end) {
    const avd_point sum =
        avd_add(avd_segments_along(s, runner), avd_segments_along(s, s->joined[runner][end]));
    return avd_scale(sum, end == AVD_AT_A ? 1 : -1);
}

/* Of a runner that is the nearest at a place and the one that it may tie with, the owner. */
static inline uint8_t avd_segments_owner(const avd_segments *s, uint8_t runner, avd_point x) {
    const int end = avd_segments_piece(s, runner, x);
    return end != AVD_BESIDE && s->joined[runner][end] != AVD_NOBODY &&
                   avd_dot(avd_segments_lean(s, runner, end),
                           avd_sub(x, avd_segments_end(s, runner, end))) < 0
               ? s->joined[runner][end]
               : runner;
}

bool avd_segments_step_avx2(avd_tour *tour, const avd_course *course, avd_stride *stride);

#endif
