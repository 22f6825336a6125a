/* One search from all sites, in the order of cost. A site stops at a node where `depth` others
 * rank before it and are at least as heavy, and under a reach at least as near: whichever way
 * leads on from there, they rank before it all along. */
#include "travel/roads/search.h"

#define STEPS_PER_CHECK 16384

/* At the peak: in the search, in the list of those found, and in the heap or the result. */
#define BYTES_PER_ARRIVAL 64

/* The claims on a node form a chain, whose first has the node's number. */
typedef struct claim {
    double distance; /* INFINITY while a node has none */
    avd_id site;
    uint32_t next; /* 0 after the last */
} claim;

typedef struct sweep {
    const avd_road_graph *graph;
    size_t depth;
    double front; /* the cost that the search has reached */
    AVD_ARRAY(claim) claims;
    avd_heap heap; /* of claims, tagged with their nodes */
} sweep;

static double cost_of(const sweep *s, const claim *c) {
    return avd_road_cost(s->graph, c->site, c->distance);
}

static inline bool beats(const sweep *s, const claim *a, const claim *b) {
    const avd_road_graph *g = s->graph;
    return g->terms[a->site].slope <= g->terms[b->site].slope &&
           avd_ranks_before(g, a->site, cost_of(s, a), b->site, cost_of(s, b)) &&
           (g->reach == INFINITY || a->distance <= b->distance + avd_distance_play(g, b->distance));
}

/* The claim that a new one may replace; a new number; or AVD_NONE if it is beaten. */
static inline uint32_t slot_for(const sweep *s, uint32_t node, const claim *fresh) {
    const claim *claims = s->claims.items;
    uint32_t own = AVD_NONE, spare = (uint32_t)s->claims.count, i = node;
    size_t rivals = 0;
    do {
        const claim *c = &claims[i];
        if (c->site == fresh->site) {
            own = i;
            rivals += c->distance <= fresh->distance ? s->depth : 0;
        } else if (beats(s, c, fresh)) {
            rivals++;
        } else if (s->depth == 1 && cost_of(s, c) > s->front && beats(s, fresh, c)) {
            spare = i;
        }
        i = c->next;
    } while (i && rivals < s->depth);
    return rivals >= s->depth ? AVD_NONE : own != AVD_NONE ? own : spare;
}

static inline bool offer(sweep *s, uint32_t node, avd_id site, double distance) {
    claim fresh = {distance, site, s->claims.items[node].next};
    const uint32_t slot =
        s->claims.items[node].distance == INFINITY ? node : slot_for(s, node, &fresh);
    if (slot == AVD_NONE) {
        return true;
    }
    if (slot == s->claims.count) {
        if (!avd_array_push(&s->claims, fresh)) {
            return false;
        }
        s->claims.items[node].next = slot;
    }
    fresh.next = s->claims.items[slot].next;
    s->claims.items[slot] = fresh;
    return avd_heap_push(&s->heap, (avd_heap_entry){cost_of(s, &fresh), slot, node});
}

/* By claims that came after it. */
static bool is_beaten(const sweep *s, uint32_t node, const claim *own) {
    size_t rivals = 0;
    uint32_t i = node;
    do {
        const claim *c = &s->claims.items[i];
        rivals += c != own && beats(s, c, own);
        i = c->next;
    } while (i);
    return rivals >= s->depth;
}

static bool settle_next(sweep *s, avd_arrival_array *found) {
    const avd_road_graph *g = s->graph;
    const avd_heap_entry top = avd_heap_pop(&s->heap);
    const claim own = s->claims.items[top.id];
    s->front = top.key;
    if (top.key != cost_of(s, &own) || is_beaten(s, top.tag, &s->claims.items[top.id])) {
        return true;
    }
    bool ok = avd_array_push(found, (avd_arrival){own.distance, own.site, top.tag});
    for (uint32_t i = g->first_step[top.tag]; ok && i < g->first_step[top.tag + 1]; i++) {
        const double distance = own.distance + g->steps[i].length;
        ok = distance > g->reach || offer(s, g->steps[i].node, own.site, distance);
    }
    return ok;
}

static bool start(sweep *s) {
    const avd_road_graph *g = s->graph;
    bool ok = avd_array_reserve(&s->claims, g->node_count);
    for (; ok && s->claims.count < g->node_count; s->claims.count++) {
        s->claims.items[s->claims.count] = (claim){INFINITY, 0, 0};
    }
    for (avd_id site = 0; ok && site < g->site_count; site++) {
        const avd_id_list nodes = avd_id_lists_get(&g->entrances, site);
        for (size_t i = 0; ok && i < nodes.count; i++) {
            ok = offer(s, nodes.ids[i], site, 0);
        }
    }
    return ok;
}

avd_status avd_list_cheapest(const avd_road_graph *graph, size_t depth, size_t most,
                             avd_monitor *monitor, avd_arrival_array *found) {
    sweep s = {.graph = graph, .depth = depth, .front = -INFINITY};
    avd_status status =
        start(&s) && avd_array_reserve(found, graph->node_count) ? AVD_OK : AVD_ERROR_MEMORY;
    for (size_t steps = 1; status == AVD_OK && s.heap.count; steps++) {
        status = settle_next(&s, found) ? AVD_OK : AVD_ERROR_MEMORY;
        if (status == AVD_OK && steps % STEPS_PER_CHECK == 0) {
            const double share = (double)found->count / (double)(graph->node_count * depth);
            status = s.claims.count > most                                 ? AVD_ERROR_LIMIT
                     : avd_monitor_continue(monitor, 0, avd_min(share, 1)) ? AVD_OK
                                                                           : AVD_ERROR_CANCELLED;
        }
    }
    avd_array_free(&s.claims);
    avd_array_free(&s.heap);
    return status;
}

avd_status avd_search_roads(const avd_road_graph *graph, size_t depth, avd_monitor *monitor,
                            avd_arrivals *arrivals, avd_error *error) {
    const size_t most = (size_t)avd_min(avd_usable_bytes() / BYTES_PER_ARRIVAL, INT32_MAX);
    avd_arrival_array found = {0};
    avd_status status = graph->farthest ? avd_list_dearest(graph, depth, most, monitor, &found)
                                        : avd_list_cheapest(graph, depth, most, monitor, &found);
    if (status == AVD_OK && !avd_arrivals_group(arrivals, &found, graph->node_count)) {
        status = AVD_ERROR_MEMORY;
    }
    avd_array_free(&found);
    if (status == AVD_ERROR_LIMIT) {
        return avd_fail(error, status,
                        "so many sites compete at each of %zu junctions that memory cannot hold "
                        "them; choose a lower order, a maximum distance or fewer roads",
                        graph->node_count);
    }
    return avd_explain(status, error);
}

bool avd_spread_reach(avd_spread *spread, uint32_t node, double distance) {
    if (distance >= spread->distances[node]) {
        return true;
    }
    spread->distances[node] = distance;
    return avd_heap_push(&spread->heap, (avd_heap_entry){distance, node, 0});
}

bool avd_spread_start(avd_spread *spread, const avd_road_graph *graph, avd_id site) {
    if (!spread->distances) {
        spread->distances = avd_allocate(graph->node_count, sizeof *spread->distances);
    }
    bool ok = spread->distances != NULL;
    for (size_t node = 0; ok && node < graph->node_count; node++) {
        spread->distances[node] = INFINITY;
    }
    spread->heap.count = 0;
    const avd_id_list nodes =
        site == AVD_NONE ? (avd_id_list){0} : avd_id_lists_get(&graph->entrances, site);
    for (size_t i = 0; ok && i < nodes.count; i++) {
        ok = avd_spread_reach(spread, nodes.ids[i], 0);
    }
    return ok;
}

bool avd_spread_past(avd_spread *spread, const avd_road_graph *g, double distance) {
    bool ok = true;
    while (ok && spread->heap.count && spread->heap.items[0].key <= distance) {
        const avd_heap_entry top = avd_heap_pop(&spread->heap);
        if (top.key > spread->distances[top.id]) {
            continue;
        }
        for (uint32_t i = g->first_step[top.id]; ok && i < g->first_step[top.id + 1]; i++) {
            ok = avd_spread_reach(spread, g->steps[i].node, top.key + g->steps[i].length);
        }
    }
    return ok;
}

void avd_spread_free(avd_spread *spread) {
    free(spread->distances);
    avd_array_free(&spread->heap);
}
