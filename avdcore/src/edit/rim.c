/* A spliced patch is valid in itself. It fits the rest of the diagram if its rim has changed only
 * where no other region is, which mending can, very rarely, upset. */
#include "edit/editor.h"

#include "base/sort.h"
#include "diagram/graph.h"

typedef AVD_ARRAY(avd_span) spans;

static inline bool span_precedes(const avd_span *a, const avd_span *b, const void *context) {
    (void)context;
    return avd_same(a->low, b->low) ? avd_before(a->high, b->high) : avd_before(a->low, b->low);
}

AVD_DEFINE_SORT(sort_spans, avd_span, span_precedes)

static bool add_rim(const avd_graph *graph, spans *sides) {
    for (size_t i = 0; i < graph->edges.count; i++) {
        const avd_edge e = avd_graph_edge(graph, i);
        for (size_t j = 1; e.right == AVD_NONE && j < e.point_count; j++) {
            if (!avd_array_push(sides, avd_span_between(e.points[j - 1], e.points[j]))) {
                return false;
            }
        }
    }
    return true;
}

static bool check_side(const avd_diagram *d, const avd_patch *patch, avd_span side, bool *fits) {
    *fits = avd_line_enters((avd_point[]){side.low, side.high}, 2, patch->drawn->problem.frame);
    avd_indices nearby = {0};
    const bool ok = patch->sites.count == 0 || avd_find_entering(d, avd_span_box(&side), &nearby);
    for (size_t i = 0; *fits && i < nearby.count; i++) {
        *fits =
            avd_ids_find(patch->regions.items, patch->regions.count, nearby.items[i]) != AVD_NONE;
    }
    avd_array_free(&nearby);
    return ok;
}

bool avd_check_rim(const avd_diagram *diagram, const avd_patch *patch, const avd_graph *old,
                   const avd_diagram *spliced, bool *fits) {
    avd_graph *graph = avd_graph_of_shapes(spliced->shapes.items, spliced->shapes.count);
    spans sides = {0};
    bool ok = graph && add_rim(old, &sides) && add_rim(graph, &sides) &&
              sort_spans(sides.items, sides.count, NULL);
    *fits = true;
    for (size_t i = 0; ok && *fits && i < sides.count; i++) {
        if (i + 1 < sides.count && !span_precedes(&sides.items[i], &sides.items[i + 1], NULL)) {
            i++;
        } else {
            ok = check_side(diagram, patch, sides.items[i], fits);
        }
    }
    avd_array_free(&sides);
    avd_graph_free(graph);
    *fits = *fits && ok;
    return ok;
}
