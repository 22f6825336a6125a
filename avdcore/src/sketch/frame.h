/* Cutting polylines to the frame, and closing the regions along its sides.
 *
 * Whether a point is inside depends on the point alone, so the labels balance at every inner
 * vertex. Along the frame, gates that rounding has put out of order become one vertex. */
#ifndef AVD_SKETCH_FRAME_H
#define AVD_SKETCH_FRAME_H

#include "sketch/sketch.h"

/* Lines are cut at the inner box and moved out to the outer one. The margin between them keeps
 * out borders that run along a side, give or take rounding. */
typedef struct avd_frame {
    avd_box outer, inner;
    double margin;
} avd_frame;

/* Where an edge crosses the frame. */
typedef struct avd_gate {
    avd_point place;
    uint32_t edge; /* AVD_NONE at a corner */
    uint8_t side;  /* counter-clockwise from the bottom */
    bool outward;
} avd_gate;

/* Edges that have been cut. An end at a gate has no vertex yet. */
typedef struct avd_pieces {
    AVD_ARRAY(avd_sketch_edge) edges;
    AVD_ARRAY(avd_point) bends;
    AVD_ARRAY(avd_gate) gates;
} avd_pieces;

avd_frame avd_frame_of(avd_box box, double margin);

static inline bool avd_frame_holds(const avd_frame *frame, avd_point p) {
    const avd_box box = frame->inner;
    return p.x > box.xmin && p.x < box.xmax && p.y > box.ymin && p.y < box.ymax;
}

/* Whether any part of a polyline is inside. */
bool avd_frame_meets(const avd_frame *frame, const avd_point *points, size_t count);

/* Appends the parts of a polyline that are inside. `edge` gives their labels, and the vertices of
 * the ends that are inside. */
bool avd_frame_cut(const avd_frame *frame, const avd_point *points, size_t count,
                   avd_sketch_edge edge, avd_pieces *pieces);

typedef struct avd_piece_counts {
    size_t edges, bends, gates;
} avd_piece_counts;

static inline avd_piece_counts avd_pieces_after(avd_piece_counts at, const avd_pieces *pieces) {
    return (avd_piece_counts){at.edges + pieces->edges.count, at.bends + pieces->bends.count,
                              at.gates + pieces->gates.count};
}

/* Gives a sketch so many edges and bends, yet to be written. Returns room for the gates, for the
 * caller to free, or NULL without memory. */
avd_gate *avd_pieces_make_room(avd_piece_counts total, avd_sketch *sketch);

/* Copies one block of pieces to its place among all. */
void avd_pieces_place(const avd_pieces *pieces, avd_piece_counts at, avd_sketch *sketch,
                      avd_gate *gates);

/* No label, where AVD_NONE would mean out of reach. */
#define AVD_NO_LABEL (AVD_NONE - 1)

/* The label along the sides, for when no edge ends there. Unless there are islands, it is that of
 * the place. AVD_NO_LABEL if memory runs out. */
typedef avd_id avd_sole_label(void *context, avd_point place);

/* Gives the gates their vertices and adds the sides. */
bool avd_frame_close(const avd_frame *frame, const avd_gate *gates, size_t count, size_t threads,
                     avd_sole_label *sole, void *context, avd_sketch *sketch);

void avd_pieces_free(avd_pieces *pieces);

#endif
