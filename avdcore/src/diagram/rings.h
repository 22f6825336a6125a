/* The rings of one region, and the proof that they form a valid multipolygon. */
#ifndef AVD_DIAGRAM_RINGS_H
#define AVD_DIAGRAM_RINGS_H

#include "sketch/sketch.h"
#include "sketch/sweep.h"

/* An outline is a list of 32-bit words: the number of rings, then for each ring its number of
 * corners, with this bit set for a hole, and the corners as indices of points. A ring starts at
 * its first corner in sweep order and is not closed. Each shell is followed by its holes. */
#define AVD_HOLE_BIT 0x80000000U

/* An edge with the region on its left: twice its index, plus one if it is walked backwards. */
typedef uint32_t avd_half_edge;

typedef enum avd_validity {
    AVD_VALID,
    AVD_INVALID,
    AVD_UNCLOSED, /* the edges do not form closed curves */
    AVD_NO_MEMORY
} avd_validity;

#define AVD_TAIL_BITS 11

/* Scratch memory for one thread. Zero it to begin. */
typedef struct avd_tracer {
    uint8_t
        leaving[1 << AVD_TAIL_BITS]; /* by a vertex's hash: a guess at the edge that leaves it */
    avd_indices path;                /* of points */
    avd_point_array corners;
    AVD_ARRAY(avd_span) spans;
    AVD_ARRAY(struct avd_ring_step) steps;
    AVD_ARRAY(struct avd_traced_ring) rings;
    avd_sweep sweep;
} avd_tracer;

/* Appends the region's outline if it is valid. Edges of no length are dropped; a region with no
 * others is valid and has no rings. */
avd_validity avd_trace_region(avd_tracer *tracer, const avd_point *points,
                              const avd_sketch_edge *edges, const avd_half_edge *halves,
                              size_t count, avd_indices *outline);
void avd_tracer_free(avd_tracer *tracer);

/* Whether a closed ring that starts at its first corner in sweep order is simple and runs
 * counter-clockwise. It takes linear time, and may say no to a ring that zigzags a lot. */
bool avd_ring_is_plainly_valid(const avd_point *ring, size_t corners);

/* Whether closed curves run once around a frame, counter-clockwise, and never turn back. That is
 * the rim before clipping, which may have an edge for every region. */
bool avd_edges_follow_frame(avd_box frame, const avd_point *points, const avd_sketch_edge *edges,
                            const avd_half_edge *halves, size_t count);

#endif
