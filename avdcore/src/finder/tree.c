#include "finder/tree.h"

#include "base/plane.h"
#include "base/select.h"

void avd_summary_include(avd_summary *summary, const avd_summary *other) {
    summary->box = avd_box_union(summary->box, other->box);
    summary->terms[0] = avd_terms_least(summary->terms[0], other->terms[0]);
    summary->terms[1] = avd_terms_greatest(summary->terms[1], other->terms[1]);
}

static void part_at_median(avd_item *items, size_t count) {
    avd_box box = avd_box_empty();
    for (size_t i = 0; i < count; i++) {
        avd_box_include(&box, items[i].centre);
    }
    const bool is_wide = avd_box_is_wide(box);
    avd_select(items, count, sizeof *items,
               is_wide ? offsetof(avd_item, centre.x) : offsetof(avd_item, centre.y), count / 2);
}

static bool fill_leaf(avd_forest *forest, avd_node *node, const avd_item *items, size_t count,
                      avd_summarise *summarise, const void *context) {
    *node = (avd_node){summarise(context, items[0].number), (uint32_t)forest->numbers.count,
                       (uint32_t)count};
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        const avd_summary summary = summarise(context, items[i].number);
        avd_summary_include(&node->summary, &summary);
        ok = avd_array_push(&forest->numbers, items[i].number);
    }
    return ok;
}

uint32_t avd_forest_add(avd_forest *forest, avd_item *items, size_t count, avd_summarise *summarise,
                        const void *context) {
    const uint32_t root = (uint32_t)forest->nodes.count;
    if (!avd_array_push(&forest->nodes, (avd_node){.count = 0})) {
        return AVD_NONE;
    }
    if (count <= AVD_LEAF_SIZE) {
        return fill_leaf(forest, &forest->nodes.items[root], items, count, summarise, context)
                   ? root
                   : AVD_NONE;
    }
    part_at_median(items, count);
    if (avd_forest_add(forest, items, count / 2, summarise, context) == AVD_NONE) {
        return AVD_NONE;
    }
    const uint32_t second =
        avd_forest_add(forest, items + count / 2, count - count / 2, summarise, context);
    if (second == AVD_NONE) {
        return AVD_NONE;
    }
    avd_node *nodes = forest->nodes.items;
    nodes[root] = (avd_node){nodes[root + 1].summary, second, 0};
    avd_summary_include(&nodes[root].summary, &nodes[second].summary);
    return root;
}

void avd_forest_free(avd_forest *forest) {
    avd_array_free(&forest->nodes);
    avd_array_free(&forest->numbers);
}
