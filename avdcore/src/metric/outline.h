/* The rings of one polygon, indexed by a tree of boxes over runs of consecutive edges. */
#ifndef AVD_METRIC_OUTLINE_H
#define AVD_METRIC_OUTLINE_H

#include "base/box_tree.h"
#include "metric/metric.h"

typedef struct avd_outline {
    const avd_element *edges;
    size_t count;
    avd_box box;
    avd_box_tree *runs; /* NULL while one run holds all edges */
} avd_outline;

/* Completes an outline that has its edges. Fails only for lack of memory; free it whatever the
 * outcome. */
bool avd_outline_index(avd_outline *outline);
void avd_outline_free(avd_outline *outline);

bool avd_outline_contains(const avd_outline *outline, avd_point x);

/* The first edge near a box that `accept` takes, or NULL. */
typedef bool avd_edge_test(const avd_element *edge, void *context);
const avd_element *avd_outline_find(const avd_outline *outline, avd_box box, avd_edge_test *accept,
                                    void *context);

#endif
