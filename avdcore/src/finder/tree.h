/* Trees of boxes over items that have costs, for branch-and-bound searches.
 *
 * They are split at medians, not packed like base/box_tree.h. A search for the nearest of 100,000
 * scattered points then bounds 40 boxes and points instead of 82, and each bound asks the metric.
 */
#ifndef AVD_FINDER_TREE_H
#define AVD_FINDER_TREE_H

#include "metric/terms.h"

/* Where some elements lie, and the least and the greatest terms of their costs. */
typedef struct avd_summary {
    avd_box box;
    avd_terms terms[2];
} avd_summary;

typedef struct avd_item {
    avd_point centre;
    uint32_t number;
} avd_item;

/* The first child of an inner node follows it. */
typedef struct avd_node {
    avd_summary summary;
    uint32_t first; /* its first number in a leaf, or else its second child */
    uint32_t count; /* 0 for an inner node */
} avd_node;

typedef struct avd_forest {
    AVD_ARRAY(avd_node) nodes;
    AVD_ARRAY(uint32_t) numbers;
} avd_forest;

#define AVD_LEAF_SIZE 6

typedef avd_summary avd_summarise(const void *context, uint32_t number);

void avd_summary_include(avd_summary *summary, const avd_summary *other);

/* Adds a tree over one or more items, which are reordered. Its root, or AVD_NONE without memory. */
uint32_t avd_forest_add(avd_forest *forest, avd_item *items, size_t count, avd_summarise *summarise,
                        const void *context);
void avd_forest_free(avd_forest *forest);

#endif
