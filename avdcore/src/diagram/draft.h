/* A sketch on its way to a diagram.
 *
 * Every edge has a label on each side, so the winding numbers of all labels add up to one
 * everywhere. If each region taken alone is a valid multipolygon, and so is the rim of them all,
 * they therefore form a coverage. No stage needs to compare one region with another. */
#ifndef AVD_DIAGRAM_DRAFT_H
#define AVD_DIAGRAM_DRAFT_H

#include "diagram/rings.h"
#include "sketch/area.h"
#include "sketch/overlay.h"

/* Labels are numbered afresh in the order in which the edges name them. Engines emit edges
 * neighbourhood by neighbourhood, so this keeps neighbours close in memory. */
#define AVD_OUTSIDE 0U

typedef enum avd_label_state {
    AVD_LABEL_CHANGED, /* to be traced */
    AVD_LABEL_VALID,
    AVD_LABEL_INVALID
} avd_label_state;

typedef struct avd_draft {
    const avd_problem *problem;
    avd_point_array points; /* the sketch's vertices and bends, then crossings */
    avd_edges edges;        /* one with the same label on both sides is dead */
    size_t label_count, sketch_label_count;
    uint32_t *label_of; /* each label of the sketch; AVD_OUTSIDE if no edge names it */
    uint8_t *states;
    size_t invalid_count;
    const uint32_t **outlines;    /* of the valid labels but the outside; see rings.h */
    AVD_ARRAY(uint32_t *) blocks; /* that hold them */
} avd_draft;

/* Takes over the sketch's vertices, bends and edges, and moves stray points into the frame.
 * Free the draft whatever the outcome. */
avd_status avd_draft_create(avd_draft *draft, const avd_problem *problem, avd_sketch *sketch,
                            size_t sketch_label_count, avd_error *error);
void avd_draft_free(avd_draft *draft);

/* Finds the outlines of the changed labels, or that they are invalid. */
avd_status avd_draft_trace(avd_draft *draft, avd_error *error);

/* Contracts edges of invalid regions that are no longer than `reach`. */
avd_status avd_draft_contract(avd_draft *draft, double reach, avd_error *error);

/* Lays the chosen labels, and the area unless it is NULL, over each other, and gives each face to
 * one of them, or to the outside where the area does not hold it. */
avd_status avd_draft_redraw(avd_draft *draft, const bool *chosen, const avd_area *area,
                            avd_error *error);

/* Both leave every label traced and valid. The first moves no vertex; the second tries
 * contraction before it. */
avd_status avd_draft_redraw_invalid(avd_draft *draft, avd_error *error);
avd_status avd_draft_mend(avd_draft *draft, avd_error *error);

/* Takes a mended draft, and leaves it mended. */
avd_status avd_draft_clip(avd_draft *draft, const avd_area *area, avd_error *error);

#endif
