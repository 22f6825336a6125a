/* Point location after Sarnak and Tarjan, "Planar point location using persistent search trees"
 * (1986). Every state of the sweep's treap is kept. A node has room for one later change of a
 * child and is copied at the second, so all states together take linear space. */
#include "diagram/locator.h"

#include "diagram/graph.h"
#include "sketch/sweep.h"

/* Regions edited since the index was built are searched by their boxes. The index is dropped once
 * they are this share of all, which spreads the cost of a new one over as many edits. */
#define STALE_SHARE 0.25

typedef struct node {
    uint32_t span, child[2];
    uint32_t since; /* the state from which `later` replaces a child; AVD_NONE: never */
    uint32_t later;
    uint8_t later_side;
} node;

typedef struct sides {
    avd_id above, below;
} sides;

struct avd_locator {
    AVD_ARRAY(avd_span) spans;
    AVD_ARRAY(sides) regions; /* of each span */
    AVD_ARRAY(node) nodes;
    avd_point_array points; /* state i is the one just after the sweep passed point i */
    avd_indices roots;
    bool *stale; /* each region that there was, and one for all later ones */
    size_t region_count, stale_count;
};

typedef struct recorder {
    avd_locator *locator;
    avd_sweep sweep;
    uint32_t *newest;     /* the node of each span */
    uint32_t first_fresh; /* nodes from this one on belong to no earlier state */
} recorder;

static uint32_t child_in(const node *n, int side, uint32_t state) {
    return n->since <= state && n->later_side == side ? n->later : n->child[side];
}

static uint32_t newest_node(const recorder *r, uint32_t span) {
    return span == AVD_NONE ? AVD_NONE : r->newest[span];
}

static bool add_node(recorder *r, uint32_t span, uint32_t down, uint32_t up) {
    r->newest[span] = (uint32_t)r->locator->nodes.count;
    return avd_array_push(&r->locator->nodes, (node){span, {down, up}, AVD_NONE, AVD_NONE, 0});
}

/* Gives a span's node the children that it has in the sweep. A copy changes the parent in turn. */
static bool record(recorder *r, uint32_t span, uint32_t state) {
    for (; span != AVD_NONE; span = r->sweep.nodes.items[span].parent) {
        const uint32_t *live = r->sweep.nodes.items[span].child;
        const uint32_t wanted[] = {newest_node(r, live[0]), newest_node(r, live[1])};
        node *n = &r->locator->nodes.items[r->newest[span]];
        const bool down = child_in(n, 0, state) != wanted[0],
                   up = child_in(n, 1, state) != wanted[1];
        if (r->newest[span] >= r->first_fresh) {
            n->child[0] = wanted[0];
            n->child[1] = wanted[1];
            return true;
        }
        if (!down && !up) {
            return true;
        }
        if (down != up && n->since == AVD_NONE) {
            *n = (node){span, {n->child[0], n->child[1]}, state, wanted[up], up};
            return true;
        }
        if (!add_node(r, span, wanted[0], wanted[1])) {
            return false;
        }
    }
    return true;
}

static bool record_sweep(recorder *r) {
    avd_locator *l = r->locator;
    const avd_sweep *sweep = &r->sweep;
    bool ok = true;
    for (size_t first = 0, next; ok && first < sweep->ends.count; first = next) {
        next = avd_sweep_step(&r->sweep, first);
        r->first_fresh = (uint32_t)l->nodes.count;
        for (size_t i = first; ok && i < next && !sweep->ends.items[i].high; i++) {
            ok = add_node(r, sweep->ends.items[i].span, AVD_NONE, AVD_NONE);
        }
        for (size_t i = 0; ok && i < sweep->relinked.count; i++) {
            const uint32_t span = sweep->relinked.items[i];
            ok = !sweep->nodes.items[span].live || record(r, span, (uint32_t)l->points.count);
        }
        ok = ok && avd_array_push(&l->points, sweep->ends.items[first].at) &&
             avd_array_push(&l->roots, newest_node(r, sweep->root));
    }
    return ok;
}

static bool gather_spans(const avd_diagram *diagram, avd_locator *l) {
    avd_graph *graph = avd_graph_of_shapes(diagram->shapes.items, diagram->shapes.count);
    bool ok = graph != NULL;
    for (size_t i = 0; ok && i < graph->edges.count; i++) {
        const avd_edge edge = avd_graph_edge(graph, i);
        for (size_t j = 1; ok && j < edge.point_count; j++) {
            const avd_point a = edge.points[j - 1], b = edge.points[j];
            const sides s =
                avd_before(a, b) ? (sides){edge.left, edge.right} : (sides){edge.right, edge.left};
            ok =
                avd_array_push(&l->spans, avd_span_between(a, b)) && avd_array_push(&l->regions, s);
        }
    }
    avd_graph_free(graph);
    return ok;
}

static avd_locator *create(const avd_diagram *diagram) {
    avd_locator *l = calloc(1, sizeof *l);
    recorder r = {.locator = l};
    bool ok = l && gather_spans(diagram, l);
    if (ok) {
        l->region_count = diagram->shapes.count;
        l->stale = calloc(l->region_count + 1, sizeof *l->stale);
    }
    r.newest = ok && l->stale ? avd_allocate_zeroed(l->spans.count + 1, sizeof *r.newest) : NULL;
    ok = r.newest && avd_sweep_start(&r.sweep, l->spans.items, l->spans.count) && record_sweep(&r);
    avd_sweep_free(&r.sweep);
    free(r.newest);
    if (!ok) {
        avd_locator_free(l);
    }
    return ok ? l : NULL;
}

void avd_locator_free(avd_locator *locator) {
    if (locator) {
        avd_array_free(&locator->spans);
        avd_array_free(&locator->regions);
        avd_array_free(&locator->nodes);
        avd_array_free(&locator->points);
        avd_array_free(&locator->roots);
        free(locator->stale);
        free(locator);
    }
}

void avd_locator_note_change(avd_diagram *diagram, avd_id region) {
    avd_locator *l = diagram->locator;
    if (!l || (region < l->region_count && l->stale[region])) {
        return;
    }
    l->stale[region < l->region_count ? region : l->region_count] = true;
    if ((double)++l->stale_count > STALE_SHARE * (double)l->region_count) {
        avd_locator_free(l);
        diagram->locator = NULL;
    }
}

static avd_id search_state(const avd_locator *l, uint32_t state, avd_point place) {
    uint32_t under = AVD_NONE;
    for (uint32_t at = l->roots.items[state]; at != AVD_NONE;) {
        const node *n = &l->nodes.items[at];
        const int side = avd_side(l->spans.items[n->span].low, l->spans.items[n->span].high, place);
        if (side == 0) {
            const sides s = l->regions.items[n->span];
            return s.above != AVD_NONE ? s.above : s.below;
        }
        under = side > 0 ? n->span : under;
        at = child_in(n, side > 0, state);
    }
    return under == AVD_NONE ? AVD_NONE : l->regions.items[under].above;
}

static avd_id search(const avd_locator *l, avd_point place) {
    uint32_t passed = 0;
    for (uint32_t high = (uint32_t)l->points.count; passed < high;) {
        const uint32_t middle = passed + (high - passed) / 2;
        const bool ahead = avd_before(place, l->points.items[middle]);
        passed = ahead ? passed : middle + 1;
        high = ahead ? middle : high;
    }
    const avd_id region = passed ? search_state(l, passed - 1, place) : AVD_NONE;
    /* At a point of the rim where spans only end, the state before still has them. */
    return region == AVD_NONE && passed > 1 && avd_same(place, l->points.items[passed - 1])
               ? search_state(l, passed - 2, place)
               : region;
}

static avd_id locate(const avd_diagram *diagram, const avd_locator *l, avd_point place) {
    const avd_id region = search(l, place);
    const bool doubtful = region == AVD_NONE ? l->stale_count != 0 : l->stale[region];
    return doubtful ? diagram->edit_hooks->find_holder(diagram, place) : region;
}

avd_status avd_diagram_locate(const avd_diagram *diagram, avd_point place, avd_id *region,
                              avd_error *error) {
    *region = AVD_NONE;
    if (!diagram->locator) {
        avd_diagram *cache = (avd_diagram *)diagram;
        avd_lock_take(cache->lock);
        if (!cache->locator) {
            cache->locator = create(diagram);
        }
        avd_lock_release(cache->lock);
    }
    const avd_locator *l = diagram->locator;
    if (!l) {
        return avd_fail_memory(error);
    }
    if (avd_boxes_meet(diagram->problem.frame, avd_box_at(place))) {
        *region = locate(diagram, l, (avd_point){avd_flush(place.x), avd_flush(place.y)});
    }
    return AVD_OK;
}
