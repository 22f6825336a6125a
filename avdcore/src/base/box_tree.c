#include "base/box_tree.h"

#include "base/hilbert.h"

#define FANOUT AVD_BOX_TREE_FANOUT

static void fill_upper_levels(avd_box_tree *tree) {
    for (int level = 0; level < tree->top; level++) {
        const size_t first = tree->level_start[level], end = tree->level_start[level + 1];
        for (size_t i = 0; first + i < end; i++) {
            avd_box *parent = &tree->boxes[end + i / FANOUT];
            const avd_box box = tree->boxes[first + i];
            *parent = i % FANOUT ? avd_box_union(*parent, box) : box;
        }
    }
}

/* The items, if any, are in their order already. */
static bool fill(avd_box_tree *tree, size_t count, avd_box_of_item *box_of, const void *context) {
    tree->level_start[1] = count;
    for (size_t width = count; width > FANOUT;) {
        width = (width + FANOUT - 1) / FANOUT;
        tree->top++;
        tree->level_start[tree->top + 1] = tree->level_start[tree->top] + width;
    }
    tree->boxes = avd_allocate(tree->level_start[tree->top + 1], sizeof *tree->boxes);
    if (!tree->boxes) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        tree->boxes[i] = box_of(context, tree->items ? tree->items[i] : i);
    }
    fill_upper_levels(tree);
    return true;
}

bool avd_box_tree_build_in_order(avd_box_tree *tree, size_t count, avd_box_of_item *box_of,
                                 const void *context) {
    *tree = (avd_box_tree){0};
    return fill(tree, count, box_of, context);
}

bool avd_box_tree_build(avd_box_tree *tree, size_t count, avd_box_of_item *box_of,
                        const void *context) {
    avd_point *centers = avd_allocate_zeroed(count + 1, sizeof *centers);
    for (size_t i = 0; centers && i < count; i++) {
        const avd_box box = box_of(context, i);
        centers[i] = box.xmin <= box.xmax ? avd_box_centre(box) : centers[i ? i - 1 : 0];
    }
    *tree = (avd_box_tree){.items = centers ? avd_hilbert_order(centers, count, 1) : NULL};
    free(centers);
    return tree->items && fill(tree, count, box_of, context);
}

void avd_box_tree_free(avd_box_tree *tree) {
    free(tree->boxes);
    free(tree->items);
    *tree = (avd_box_tree){0};
}

bool avd_box_on_line(const void *span, size_t node, avd_box box) {
    (void)node;
    return avd_line_meets_box(span, box);
}

uint32_t avd_box_search_next(avd_box_search *search) {
    const avd_box_tree *tree = search->tree;
    int level = search->level;
    size_t index = search->index;
    uint32_t found = AVD_NONE;
    /* Past the end of one level, every later node of the tree has been seen. */
    while (found == AVD_NONE && tree->level_start[level] + index < tree->level_start[level + 1]) {
        const size_t node = tree->level_start[level] + index;
        if (avd_boxes_meet(tree->boxes[node], search->box) &&
            (!search->filter || search->filter(search->context, node, tree->boxes[node]))) {
            if (level > 0) {
                level--;
                index *= FANOUT;
                continue;
            }
            found = tree->items ? tree->items[index] : (uint32_t)index;
        }
        for (index++; index % FANOUT == 0 && level < tree->top; level++) {
            index /= FANOUT;
        }
    }
    search->level = level;
    search->index = index;
    return found;
}
