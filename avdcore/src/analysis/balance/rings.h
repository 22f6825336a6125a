/* Measuring what two rings have in common, without deciding how they cross.
 *
 * A ring here is open, may touch itself, and counts each place by its winding number. Each result
 * is continuous in the points, so rings that share sides need no care. */
#ifndef AVD_ANALYSIS_BALANCE_RINGS_H
#define AVD_ANALYSIS_BALANCE_RINGS_H

#include "base/span.h"

/* The points from `first` to the end of an array, which serves as a stack of rings. */
typedef struct avd_stacked_ring {
    avd_point_array *stack;
    size_t first;
} avd_stacked_ring;

static inline avd_part avd_ring_view(avd_stacked_ring ring) {
    return (avd_part){AVD_PART_SHELL, ring.stack->items + ring.first,
                      ring.stack->count - ring.first};
}

/* These fail only for lack of memory. The first two put a ring on the stack. */
bool avd_ring_push(avd_point_array *stack, avd_part ring, avd_point origin, avd_stacked_ring *top);
bool avd_ring_push_copy(avd_stacked_ring ring, avd_stacked_ring *top);
bool avd_ring_keep_left(avd_stacked_ring ring, avd_point through, avd_point direction);
bool avd_ring_keep_inside(avd_stacked_ring ring, avd_box box);

/* The integral of density + tilt (y - base) over what two rings share. */
double avd_rings_overlap(avd_part a, avd_part b, double base, double density, double tilt);

/* The share of the segment from a to b that lies in a ring. */
double avd_ring_share_of(avd_part ring, avd_point a, avd_point b);

#endif
