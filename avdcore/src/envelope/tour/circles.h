/* A tour among weighted points. The square of each cost is a|v|^2 + b.v + c of the way v from a
 * place, and so is each side, so all borders are circles or lines. */
#ifndef AVD_ENVELOPE_TOUR_CIRCLES_H
#define AVD_ENVELOPE_TOUR_CIRCLES_H

#include "envelope/tour/tour.h"

#define AVD_CIRCLE_SLOTS (AVD_FIRST_SIDE + 4)

typedef struct avd_circles {
    avd_tour tour;
    /* The runners, then infinite costs up to a multiple of four; and the sides, positive inside. */
    double x[AVD_CIRCLE_SLOTS], y[AVD_CIRCLE_SLOTS], a[AVD_CIRCLE_SLOTS], bx[AVD_CIRCLE_SLOTS],
        by[AVD_CIRCLE_SLOTS], c[AVD_CIRCLE_SLOTS];
} avd_circles;

static inline void avd_circles_set(avd_circles *c, size_t slot, avd_point place, double a,
                                   avd_point b, double constant) {
    c->x[slot] = place.x;
    c->y[slot] = place.y;
    c->a[slot] = a;
    c->bx[slot] = b.x;
    c->by[slot] = b.y;
    c->c[slot] = constant;
}

static inline avd_plane avd_circles_at(const avd_circles *c, size_t slot, avd_point at) {
    const avd_point v = {at.x - c->x[slot], at.y - c->y[slot]}, bent = avd_scale(v, c->a[slot]);
    const avd_point mean = {bent.x + c->bx[slot], bent.y + c->by[slot]};
    return (avd_plane){avd_dot(mean, v) + c->c[slot], avd_add(mean, bent)};
}

/* How much dearer than `own` a runner is, or how far inside a side a place is. */
static inline avd_plane avd_circles_lead(const avd_circles *c, size_t slot, avd_plane own,
                                         avd_point at) {
    const avd_plane f = avd_circles_at(c, slot, at);
    return slot < AVD_FIRST_SIDE ? avd_plane_minus(f, own) : f;
}

/* avd_tour_ops.step, in the code that the processor runs. */
bool avd_circles_step(avd_tour *tour, const avd_course *course, avd_stride *stride);
bool avd_circles_step_avx2(avd_tour *tour, const avd_course *course, avd_stride *stride);

/* The angle in radians by which an edge turns. */
double avd_arc_turn(const avd_stride *stride);

/* Runs a tour whose runners, sides and corner are set. */
bool avd_circles_run(avd_circles *circles, const avd_cell *cell);

/* For avd_tour_circles(), after avd_tour_start(). */
bool avd_tour_on_ground(const avd_tour *start, const avd_cell *cell);

#endif
