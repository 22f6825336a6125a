/* A static R-tree, packed along a Hilbert curve. */
#ifndef AVD_BASE_BOX_TREE_H
#define AVD_BASE_BOX_TREE_H

#include "base/span.h"

#define AVD_BOX_TREE_FANOUT 8
#define AVD_BOX_TREE_LEVELS 12 /* 8^11 exceeds any 32-bit count */

/* Node i of a level is the parent of those from i * AVD_BOX_TREE_FANOUT on in the level below. */
typedef struct avd_box_tree {
    avd_box *boxes;  /* level by level, from the items up */
    uint32_t *items; /* NULL: in their own order */
    size_t level_start[AVD_BOX_TREE_LEVELS + 1];
    int top;
} avd_box_tree;

typedef avd_box avd_box_of_item(const void *context, size_t item);

/* Indexes box_of(context, 0) to box_of(context, count - 1). Fails only for lack of memory. Free
 * the tree whatever the outcome. */
bool avd_box_tree_build(avd_box_tree *tree, size_t count, avd_box_of_item *box_of,
                        const void *context);

/* The same for items that follow a path already, such as the sides of a ring. A search finds them
 * in their order. */
bool avd_box_tree_build_in_order(avd_box_tree *tree, size_t count, avd_box_of_item *box_of,
                                 const void *context);
void avd_box_tree_free(avd_box_tree *tree);

/* Whether to enter a node, which is given by its index in `boxes`. */
typedef bool avd_box_filter(const void *context, size_t node, avd_box box);

/* A search for the items whose boxes meet `box` and pass the filter, which may be NULL. */
typedef struct avd_box_search {
    const avd_box_tree *tree;
    avd_box box;
    avd_box_filter *filter;
    const void *context;
    int level;
    size_t index;
} avd_box_search;

static inline avd_box_search avd_box_tree_search(const avd_box_tree *tree, avd_box box,
                                                 avd_box_filter *filter, const void *context) {
    return (avd_box_search){tree, box, filter, context, tree->top, 0};
}

/* A filter for the boxes that the line of a span meets. */
bool avd_box_on_line(const void *span, size_t node, avd_box box);

/* The next item, or AVD_NONE. */
uint32_t avd_box_search_next(avd_box_search *search);

#endif
