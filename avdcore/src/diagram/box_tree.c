#include "diagram/box_tree.h"

#include "diagram/sort.h"

#define FANOUT AVD_BOX_TREE_FANOUT
#define CURVE_BITS 26

typedef struct keyed_item {
    uint64_t key;
    uint32_t item;
} keyed_item;

static inline bool key_precedes(const keyed_item *a, const keyed_item *b, const void *context) {
    (void)context;
    return a->key < b->key;
}

AVD_DEFINE_SORT(sort_by_key, keyed_item, key_precedes)

static uint32_t cell_of(double low, double high, double from, double to) {
    const double share = ((low + high) / 2 - from) / (to - from);
    return share > 0 ? (uint32_t)(avd_min(share, 1) * ((1U << CURVE_BITS) - 1)) : 0;
}

static uint64_t curve_position(avd_box box, avd_box all) {
    uint32_t x = cell_of(box.xmin, box.xmax, all.xmin, all.xmax);
    uint32_t y = cell_of(box.ymin, box.ymax, all.ymin, all.ymax);
    uint64_t position = 0;
    for (int bit = CURVE_BITS; bit-- > 0;) {
        const uint32_t right = x >> bit & 1, up = y >> bit & 1;
        position = position << 2 | (3 * right ^ up);
        /* In the two lower quarters the curve is mirrored in one diagonal or the other. */
        const uint32_t mirror = ((x ^ y) ^ (0 - right)) & (up - 1);
        x ^= mirror;
        y ^= mirror;
    }
    return position;
}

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

bool avd_box_tree_build(avd_box_tree *tree, size_t count,
                        avd_box (*box_of)(const void *context, size_t item), const void *context) {
    *tree = (avd_box_tree){.level_start = {0, count}};
    for (size_t width = count; width > FANOUT;) {
        width = (width + FANOUT - 1) / FANOUT;
        tree->top++;
        tree->level_start[tree->top + 1] = tree->level_start[tree->top] + width;
    }
    tree->boxes = avd_allocate(tree->level_start[tree->top + 1], sizeof *tree->boxes);
    tree->items = avd_allocate(count, sizeof *tree->items);
    keyed_item *order = avd_allocate(count, sizeof *order);
    bool ok = tree->boxes && tree->items && order;
    avd_box all = avd_box_empty();
    for (size_t i = 0; ok && i < count; i++) {
        tree->boxes[i] = box_of(context, i);
        all = avd_box_union(all, tree->boxes[i]);
    }
    for (size_t i = 0; ok && i < count; i++) {
        order[i] = (keyed_item){curve_position(tree->boxes[i], all), (uint32_t)i};
    }
    ok = ok && sort_by_key(order, count, NULL);
    if (ok) {
        for (size_t i = 0; i < count; i++) {
            tree->items[i] = order[i].item;
            tree->boxes[i] = box_of(context, order[i].item);
        }
        fill_upper_levels(tree);
    }
    free(order);
    return ok;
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
            found = tree->items[index];
        }
        for (index++; index % FANOUT == 0 && level < tree->top; level++) {
            index /= FANOUT;
        }
    }
    search->level = level;
    search->index = index;
    return found;
}
