/* Which regions to redraw around the invalid ones.
 *
 * A heavy site is a hub: it can have thousands of neighbours and holes, nearly all far from its
 * faults. A narrow group passes from a hub only across the edges that clash, and spares each
 * connected set of edges whose box holds no fault. Such a set winds around none. */
#include "diagram/draft.h"

#include "base/box_tree.h"
#include "base/hash.h"
#include "base/ids.h"

#define HUB_SIDES 48

static void count_sides(const avd_draft *draft, uint8_t *sides) {
    for (size_t i = 0; i < draft->edges.count; i++) {
        const avd_sketch_edge *e = &draft->edges.items[i];
        sides[e->left] += e->left != e->right && sides[e->left] < HUB_SIDES;
        sides[e->right] += e->left != e->right && sides[e->right] < HUB_SIDES;
    }
}

static bool clashes(const avd_draft *draft, size_t edge) {
    return 2 * edge < draft->clash_count &&
           (draft->clashes[2 * edge] || draft->clashes[2 * edge + 1]);
}

static void spread(const avd_draft *draft, const uint8_t *sides, bool *chosen, bool *reached) {
    for (size_t i = 0; i < draft->label_count; i++) {
        reached[i] = chosen[i] && sides[i] < HUB_SIDES;
    }
    reached[AVD_OUTSIDE] &= draft->states[AVD_OUTSIDE] == AVD_LABEL_INVALID;
    for (size_t i = 0; i < draft->edges.count; i++) {
        const avd_sketch_edge *e = &draft->edges.items[i];
        if (e->left != e->right && (reached[e->left] || reached[e->right])) {
            chosen[e->left] = chosen[e->right] = true;
        }
    }
}

/* The edges of a group, and their connected sets. */
typedef struct web {
    const avd_draft *draft;
    avd_indices edges, parents;
    AVD_ARRAY(avd_box) boxes; /* of each edge, and then at a root of its set */
    AVD_ARRAY(avd_box) faults;
    avd_point_set ends;
    avd_indices edge_at; /* each end */
} web;

static bool tie_end(web *w, uint32_t point, avd_id edge) {
    const avd_id end = avd_point_set_add(&w->ends, w->draft->points.items[point]);
    if (end == AVD_NONE || (end == w->edge_at.count && !avd_array_push(&w->edge_at, edge))) {
        return false;
    }
    const avd_id root = avd_ids_root(w->parents.items, edge);
    w->parents.items[root] = avd_ids_root(w->parents.items, w->edge_at.items[end]);
    return true;
}

static bool is_small_and_invalid(const avd_draft *draft, const uint8_t *sides, uint32_t label) {
    return draft->states[label] == AVD_LABEL_INVALID && sides[label] < HUB_SIDES;
}

static bool add_to_web(web *w, const uint8_t *sides, uint32_t index) {
    const avd_draft *draft = w->draft;
    const avd_sketch_edge *e = &draft->edges.items[index];
    const avd_id own = (avd_id)w->edges.count;
    avd_box box = avd_box_of(draft->points.items + e->first_bend, e->bend_count);
    avd_box_include(&box, draft->points.items[e->from]);
    avd_box_include(&box, draft->points.items[e->to]);
    const bool is_at_fault = clashes(draft, index) || is_small_and_invalid(draft, sides, e->left) ||
                             is_small_and_invalid(draft, sides, e->right);
    return avd_array_push(&w->edges, index) && avd_array_push(&w->parents, own) &&
           avd_array_push(&w->boxes, box) && (!is_at_fault || avd_array_push(&w->faults, box)) &&
           tie_end(w, e->from, own) && tie_end(w, e->to, own);
}

static avd_box fault_box(const void *context, size_t item) {
    return ((const web *)context)->faults.items[item];
}

static bool mark_spared(web *w, bool *spared) {
    avd_box_tree tree;
    const bool ok = avd_box_tree_build(&tree, w->faults.count, fault_box, w);
    for (avd_id i = 0; i < w->edges.count; i++) {
        avd_box *whole = &w->boxes.items[avd_ids_root(w->parents.items, i)];
        *whole = avd_box_union(*whole, w->boxes.items[i]);
    }
    for (avd_id i = 0; ok && i < w->edges.count; i++) {
        if (w->parents.items[i] == i) {
            avd_box_search search = avd_box_tree_search(&tree, w->boxes.items[i], NULL, NULL);
            spared[w->edges.items[i]] = avd_box_search_next(&search) == AVD_NONE;
        }
    }
    for (avd_id i = 0; ok && i < w->edges.count; i++) {
        spared[w->edges.items[i]] = spared[w->edges.items[avd_ids_root(w->parents.items, i)]];
    }
    avd_box_tree_free(&tree);
    return ok;
}

static bool spare_far_edges(avd_group *group, const avd_draft *draft, const uint8_t *sides) {
    web w = {.draft = draft};
    group->spared = calloc(draft->edges.count + 1, sizeof *group->spared);
    bool ok = group->spared != NULL;
    for (uint32_t i = 0; ok && i < draft->edges.count; i++) {
        ok = !avd_group_has(group, &draft->edges.items[i]) || add_to_web(&w, sides, i);
    }
    ok = ok && mark_spared(&w, group->spared);
    avd_array_free(&w.edges);
    avd_array_free(&w.parents);
    avd_array_free(&w.boxes);
    avd_array_free(&w.faults);
    avd_array_free(&w.edge_at);
    avd_point_set_free(&w.ends);
    return ok;
}

bool avd_group_choose(avd_group *group, const avd_draft *draft, int steps, bool with_outside,
                      bool is_narrow) {
    const size_t count = draft->label_count;
    *group = (avd_group){avd_allocate(count, 2 * sizeof(bool)), NULL};
    uint8_t *sides = calloc(count, sizeof *sides);
    bool *chosen = group->labels, ok = chosen && sides;
    for (size_t i = 0; ok && i < count; i++) {
        chosen[i] = steps == AVD_ALL_LABELS || draft->states[i] == AVD_LABEL_INVALID;
    }
    if (ok && steps != AVD_ALL_LABELS) {
        for (size_t i = 0; is_narrow && i < draft->edges.count; i++) {
            const avd_sketch_edge *e = &draft->edges.items[i];
            if (clashes(draft, i)) {
                chosen[e->left] = chosen[e->right] = true;
            }
        }
        if (is_narrow) {
            count_sides(draft, sides);
        }
        for (int step = 0; step < steps; step++) {
            spread(draft, sides, chosen, chosen + count);
        }
        chosen[AVD_OUTSIDE] &= with_outside || draft->states[AVD_OUTSIDE] == AVD_LABEL_INVALID;
        bool has_hub = false;
        for (size_t i = 0; i < count; i++) {
            has_hub |= chosen[i] && sides[i] == HUB_SIDES;
        }
        ok = !has_hub || spare_far_edges(group, draft, sides);
    }
    free(sides);
    return ok;
}

void avd_group_free(avd_group *group) {
    free(group->labels);
    free(group->spared);
}
