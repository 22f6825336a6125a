/* Turns labelled segments that may cross into the edges of a plane subdivision.
 *
 * The segments are cut where they meet, the winding number of every label is found in every face,
 * and a rule says who owns the face. Mending, clipping and comparing differ only in that rule. */
#ifndef AVD_SKETCH_OVERLAY_H
#define AVD_SKETCH_OVERLAY_H

#include "sketch/sketch.h"
#include "sketch/sweep.h"

/* The labels that take part must each form closed curves. A side whose label does not take part
 * is `foreign`, and passes to the result as it is. A side labelled AVD_NONE is ignored. */
typedef struct avd_overlay_piece {
    uint32_t from, to; /* points */
    uint32_t left, right;
    bool left_foreign, right_foreign;
    bool suspect; /* expected to cross unmarked pieces; marking one layer saves a sweep */
    bool cut;     /* set by the overlay: this is a part of a segment that was given */
} avd_overlay_piece;

typedef struct avd_winding {
    uint32_t label;
    int32_t count;
} avd_winding;

typedef AVD_ARRAY(avd_winding) avd_windings;
typedef AVD_ARRAY(avd_sketch_edge) avd_edges;

/* Keeps the list ascending and free of zeros. Fails only for lack of memory. */
bool avd_windings_add(avd_windings *list, uint32_t label, int32_t count);

/* Replaces the windings of a face, which are not zero and ascend by label, with its owners. There
 * is room for one more. The owners' counts must add up to the same on both sides of a piece,
 * foreign labels included. Fails only for lack of memory. */
typedef bool avd_face_rule(avd_windings *face, void *context);

/* Zero it, then fill in the first group. */
typedef struct avd_overlay {
    avd_point_array *points; /* crossings are appended */
    AVD_ARRAY(avd_overlay_piece) pieces;
    size_t max_points;
    avd_monitor *monitor;

    AVD_ARRAY(avd_span) spans; /* each stands for a run of pieces that coincide */
    avd_indices first_piece;   /* of each span, and one more */
    avd_sweep sweep;
} avd_overlay;

/* Cuts the pieces until no two clash, and leaves the sweep as it ran over the final spans. */
avd_status avd_overlay_node(avd_overlay *overlay, avd_error *error);

/* Nodes, then appends the edges between different owners. `unbounded` is the label that winds
 * once around all far places, or AVD_NONE. */
avd_status avd_overlay_run(avd_overlay *overlay, uint32_t unbounded, avd_face_rule *rule,
                           void *context, avd_edges *edges, avd_error *error);
void avd_overlay_free(avd_overlay *overlay);

#endif
