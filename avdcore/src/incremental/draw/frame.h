/* Cutting polylines to the frame, and closing the regions along its sides.
 *
 * Whether a point is inside depends on the point alone, so the labels balance at every inner
 * vertex. Along the frame, gates that rounding has put out of order become one vertex. */
#ifndef AVD_INCREMENTAL_DRAW_FRAME_H
#define AVD_INCREMENTAL_DRAW_FRAME_H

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

/* The label at a place, for when no edge tells it. AVD_NONE if memory runs out. */
typedef avd_id avd_sole_label(void *context, avd_point place);

/* Gives the gates their vertices and adds the sides. */
bool avd_frame_close(const avd_frame *frame, const avd_gate *gates, size_t count, size_t threads,
                     avd_sole_label *sole, void *context, avd_sketch *sketch);

void avd_pieces_free(avd_pieces *pieces);

#endif
