/* The plane sweep of Shamos and Hoey, with exact predicates, in O(n log n) expected time whatever
 * the lengths of the spans. It finds spans that clash, and what lies under each span. */
#ifndef AVD_SKETCH_SWEEP_H
#define AVD_SKETCH_SWEEP_H

#include "base/span.h"

typedef struct avd_span_end {
    avd_point at;
    uint32_t span;
    bool high;
} avd_span_end;

/* A span's place in the treap of spans that cross the sweep line. Index 0 is downwards. */
typedef struct avd_sweep_node {
    uint32_t child[2], neighbor[2], parent;
    uint32_t priority;
    uint32_t under;   /* the next span down when this one began, or AVD_NONE */
    uint32_t ejector; /* of one that was ejected: the span that it clashed with */
    bool live, logged;
} avd_sweep_node;

/* Zero it to begin. It may be used again, and then keeps its memory. */
typedef struct avd_sweep {
    const avd_span *spans;
    AVD_ARRAY(avd_span_end) ends;    /* in sweep order, and counter-clockwise around each point */
    AVD_ARRAY(avd_sweep_node) nodes; /* one for each span */
    uint32_t root;
    avd_indices ejected;  /* at least one span of each pair that clashes */
    avd_indices relinked; /* the nodes whose children the last step changed */
} avd_sweep;

/* Sorts the ends of the spans, which are borrowed. Fails only for lack of memory. */
bool avd_sweep_start(avd_sweep *sweep, const avd_span *spans, size_t count);

/* The first end after `first` that lies at another point. */
size_t avd_sweep_next_point(const avd_sweep *sweep, size_t first);

/* Passes the point of ends[first], and returns the first end of the next point. */
size_t avd_sweep_step(avd_sweep *sweep, size_t first);

void avd_sweep_run(avd_sweep *sweep);
void avd_sweep_free(avd_sweep *sweep);

#endif
