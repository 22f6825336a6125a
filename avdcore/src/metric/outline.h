/* The rings of one polygon, indexed by a tree of boxes over runs of consecutive edges. */
#ifndef AVD_METRIC_OUTLINE_H
#define AVD_METRIC_OUTLINE_H

#include "metric/metric.h"

typedef struct avd_outline {
    const avd_element *edges;
    size_t count;
    avd_box *boxes; /* the first holds the whole polygon */
} avd_outline;

size_t avd_outline_box_count(size_t edge_count);

/* Fills in `boxes`. */
void avd_outline_index(const avd_outline *outline);

bool avd_outline_contains(const avd_outline *outline, avd_point x);

/* The first edge near a box that `accept` takes, or NULL. */
typedef bool avd_edge_test(const avd_element *edge, void *context);
const avd_element *avd_outline_find(const avd_outline *outline, avd_box box, avd_edge_test *accept,
                                    void *context);

#endif
