/* The parts of a network are its strongly connected components, found by Tarjan's depth-first
 * search. Nobody starts outside the long ones, since such a road may lead to no site at all. */
#include "travel/roads/network.h"

#include "base/ids.h"

/* By default a part needs this share of the longest, or else this many metres. */
#define LEAST_SHARE 0.01
#define SURELY_LONG 5000

typedef struct visit {
    uint32_t node, next_arc;
    uint32_t lowest; /* the least place on the stack that the search reached from here */
} visit;

typedef struct search {
    avd_id_lists arcs;
    uint32_t *place; /* of each node on the stack, plus one; AVD_NONE once it has a component */
    uint32_t *component;
    avd_indices stack;
    AVD_ARRAY(visit) path;
} search;

static bool list_arcs(const avd_roads *roads, avd_id_lists *arcs) {
    bool ok = avd_id_lists_create(arcs, roads->node_count);
    for (int pass = 0; ok && pass < 2; pass++) {
        for (size_t i = 0; i < 2 * roads->links.count; i++) {
            const avd_road_link *link = &roads->links.items[i / 2];
            if (link->pace[i % 2] < INFINITY && pass == 0) {
                avd_id_lists_count(arcs, link->nodes[!(i % 2)]);
            } else if (link->pace[i % 2] < INFINITY) {
                avd_id_lists_add(arcs, link->nodes[!(i % 2)], link->nodes[i % 2]);
            }
        }
        ok = pass == 1 || avd_id_lists_open(arcs, roads->node_count);
    }
    return ok;
}

static bool enter(search *s, uint32_t node) {
    s->place[node] = (uint32_t)s->stack.count + 1;
    return avd_array_push(&s->stack, node) &&
           avd_array_push(&s->path, (visit){node, s->arcs.start[node], s->place[node]});
}

/* A component is known by the node at which the search entered it. */
static void leave(search *s) {
    const visit done = s->path.items[--s->path.count];
    if (done.lowest < s->place[done.node]) {
        visit *parent = &s->path.items[s->path.count - 1];
        parent->lowest = done.lowest < parent->lowest ? done.lowest : parent->lowest;
        return;
    }
    while (s->stack.count >= done.lowest) {
        const uint32_t node = s->stack.items[--s->stack.count];
        s->place[node] = AVD_NONE;
        s->component[node] = done.node;
    }
}

static bool search_from(search *s, uint32_t root) {
    bool ok = enter(s, root);
    while (ok && s->path.count) {
        visit *top = &s->path.items[s->path.count - 1];
        if (top->next_arc == s->arcs.start[top->node + 1]) {
            leave(s);
            continue;
        }
        const uint32_t next = s->arcs.ids[top->next_arc++];
        if (!s->place[next]) {
            ok = enter(s, next);
        } else if (s->place[next] < top->lowest) {
            top->lowest = s->place[next];
        }
    }
    return ok;
}

/* `part_of` is AVD_NONE for each component at first. */
static bool number_parts(avd_roads *roads, const uint32_t *component, uint32_t *part_of) {
    for (size_t i = 0; i < roads->links.count; i++) {
        avd_road_link *link = &roads->links.items[i];
        const uint32_t own = component[link->nodes[0]];
        link->part = AVD_NONE;
        if (own != component[link->nodes[1]]) {
            continue;
        }
        if (part_of[own] == AVD_NONE) {
            part_of[own] = (uint32_t)roads->part_lengths.count;
            if (!avd_array_push(&roads->part_lengths, 0)) {
                return false;
            }
        }
        link->part = part_of[own];
        roads->part_lengths.items[link->part] += avd_link_length(roads, link);
    }
    return true;
}

static void close_short_parts(avd_roads *roads, double min_part) {
    const double *lengths = roads->part_lengths.items;
    for (size_t i = 0; i < roads->part_lengths.count; i++) {
        roads->longest_part =
            lengths[i] > lengths[roads->longest_part] ? (uint32_t)i : roads->longest_part;
    }
    roads->min_part =
        min_part >= 0 || !lengths
            ? min_part
            : avd_min(LEAST_SHARE * lengths[roads->longest_part], SURELY_LONG * roads->metre);
    for (size_t i = 0; i < roads->links.count; i++) {
        avd_road_link *link = &roads->links.items[i];
        link->has_starts &=
            lengths && link->part != AVD_NONE && lengths[link->part] >= roads->min_part;
    }
}

bool avd_find_parts(avd_roads *roads, double min_part) {
    search s = {.place = calloc(roads->node_count, sizeof *s.place),
                .component = calloc(roads->node_count, sizeof *s.component)};
    bool ok = list_arcs(roads, &s.arcs) && s.place && s.component;
    for (uint32_t node = 0; ok && node < roads->node_count; node++) {
        ok = s.place[node] || search_from(&s, node);
    }
    ok = ok && number_parts(roads, s.component, s.place);
    if (ok) {
        close_short_parts(roads, min_part);
    }
    avd_id_lists_free(&s.arcs);
    free(s.place);
    free(s.component);
    avd_array_free(&s.stack);
    avd_array_free(&s.path);
    return ok;
}
