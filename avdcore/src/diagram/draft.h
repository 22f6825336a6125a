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

/* Labels are numbered afresh in the order in which the edges name them, unless the sketch has
 * outlines. Engines emit edges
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
    bool *clashes; /* each half-edge: whether a tracing saw it clash, since edges were last added */
    size_t clash_count;
    const uint32_t **outlines; /* of the valid labels but the outside; see rings.h */
    avd_blocks blocks;         /* that hold them */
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

/* What is redrawn together. */
typedef struct avd_group {
    bool *labels;
    bool *spared; /* may be NULL: edges of those labels that stay, which form closed curves */
} avd_group;

static inline bool avd_group_has(const avd_group *group, const avd_sketch_edge *edge) {
    return edge->left != edge->right && (group->labels[edge->left] || group->labels[edge->right]);
}

#define AVD_ALL_LABELS (-1)

/* Chooses the invalid labels and those up to `steps` edges away. The outside borders on many
 * regions, so it joins only `with_outside`, and leads nowhere unless it is invalid itself. A narrow
 * group keeps to where edges clash. Fails only for lack of memory; free it whatever the outcome. */
bool avd_group_choose(avd_group *group, const avd_draft *draft, int steps, bool with_outside,
                      bool is_narrow);
void avd_group_free(avd_group *group);

/* Lays the group's labels, and the area unless it is NULL, over each other, and gives each face to
 * one of them, or to the outside where the area does not hold it. */
avd_status avd_draft_redraw(avd_draft *draft, const avd_group *group, const avd_area *area,
                            avd_error *error);

/* Both leave every label traced and valid. The first moves no vertex; the second tries
 * contraction before it. */
avd_status avd_draft_redraw_invalid(avd_draft *draft, avd_error *error);
avd_status avd_draft_mend(avd_draft *draft, avd_error *error);

/* Takes a mended draft, and leaves it mended. */
avd_status avd_draft_clip(avd_draft *draft, const avd_area *area, avd_error *error);

#endif
