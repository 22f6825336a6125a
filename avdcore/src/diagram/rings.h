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

/* Scratch memory for one thread. Zero it to begin. */
typedef struct avd_tracer {
    avd_indices path; /* of points */

    /* For plain rings. */
    avd_point_array corners;
    avd_indices leaving; /* by a vertex's hash: the last link from one with that hash */
    AVD_ARRAY(struct avd_ring_link) links;
    AVD_ARRAY(struct avd_plain_ring) plain_rings;
    AVD_ARRAY(struct avd_ring_chain) chains;
    avd_indices open_chains, ring_order;

    /* For the sweep. */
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

/* After AVD_INVALID: marks the half-edges that were seen to clash. There may be none. */
void avd_mark_clashes(const avd_tracer *tracer, bool *halves);

/* As avd_trace_region(), but AVD_INVALID means only that the sweep must decide. */
avd_validity avd_trace_plain_rings(avd_tracer *tracer, const avd_point *points,
                                   const avd_sketch_edge *edges, const avd_half_edge *halves,
                                   size_t count, avd_indices *outline);

/* Writes the points of a half-edge but the last, and returns their end. */
static inline uint32_t *avd_write_path(uint32_t *out, const avd_sketch_edge *edges,
                                       avd_half_edge half) {
    const avd_sketch_edge *edge = &edges[half / 2];
    const uint32_t bends = edge->bend_count, ends[] = {edge->from, edge->to};
    *out++ = ends[half % 2];
    for (uint32_t i = 0; i < bends; i++) {
        out[i] = edge->first_bend + (half % 2 ? bends - 1 - i : i);
    }
    return out + bends;
}

/* Whether closed curves run once around a frame, counter-clockwise, and never turn back. That is
 * the rim before clipping, which may have an edge for every region. */
bool avd_edges_follow_frame(avd_box frame, const avd_point *points, const avd_sketch_edge *edges,
                            const avd_half_edge *halves, size_t count);

#endif
