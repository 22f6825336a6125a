/* Recovers edges and vertices from rings. Equal points become one node, each side of a ring finds
 * the side that runs back along it, and the rings are cut at the nodes where three or more
 * borders meet. A corner is a point of a ring, numbered through all shapes. These are taken
 * along a Hilbert curve, so that neighbours are close in every table. */
#include "diagram/graph.h"

#include "base/hash.h"
#include "base/hilbert.h"

/* Fewer shapes fit the cache in any order. */
#define SHAPES_TO_SORT 2048
/* A shape's record, its points and their slots are asked for in turn, each this many shapes before
 * the next. */
#define SHAPES_AHEAD ((size_t)3)
#define MOST_PREFETCHED 12

typedef struct matching {
    const avd_multipolygon *shapes;
    size_t shape_count, corner_count;
    avd_id *order; /* of the shapes */
    avd_point_set nodes;
    uint32_t *node_of;    /* each corner */
    uint32_t *region_of;  /* each corner that starts a side; AVD_NONE for the last of a ring */
    uint32_t *across;     /* the region on the other side of that side */
    uint32_t *vertex_of;  /* each node; AVD_NONE if only two sides meet there */
    avd_id_lists leaving; /* the corners at each node that start a side */
} matching;

static bool order_shapes(matching *m) {
    if (m->shape_count < SHAPES_TO_SORT) {
        m->order = avd_allocate_zeroed(m->shape_count + 1, sizeof *m->order);
        for (avd_id i = 0; m->order && i < m->shape_count; i++) {
            m->order[i] = i;
        }
        return m->order != NULL;
    }
    avd_point *places = avd_allocate_zeroed(m->shape_count, sizeof *places);
    for (size_t i = 0; places && i < m->shape_count; i++) {
        places[i] = m->shapes[i].point_count ? m->shapes[i].points[0] : places[i ? i - 1 : 0];
    }
    m->order = places ? avd_hilbert_order(places, m->shape_count, 1) : NULL;
    free(places);
    return m->order != NULL;
}

/* Asks for the memory of later shapes, and for their slots while the nodes are being numbered. */
static const avd_multipolygon *shape_at(const matching *m, size_t at) {
    const avd_hash_table *table = &m->nodes.table;
    if (at + 3 * SHAPES_AHEAD < m->shape_count) {
        __builtin_prefetch(&m->shapes[m->order[at + 3 * SHAPES_AHEAD]]);
        const avd_multipolygon *later = &m->shapes[m->order[at + 2 * SHAPES_AHEAD]];
        for (size_t i = 0; i < later->point_count && i < MOST_PREFETCHED; i += 3) {
            __builtin_prefetch(&later->points[i]);
        }
        const avd_multipolygon *soon = &m->shapes[m->order[at + SHAPES_AHEAD]];
        for (size_t i = 1; table->size && i < soon->point_count && i < MOST_PREFETCHED; i++) {
            __builtin_prefetch(&table->slots[avd_hash_point(soon->points[i]) & (table->size - 1)]);
        }
    }
    return &m->shapes[m->order[at]];
}

static bool number_nodes(matching *m) {
    size_t corner = 0;
    bool ok = avd_hash_reset(&m->nodes.table, m->corner_count);
    for (size_t at = 0; ok && at < m->shape_count; at++) {
        const avd_multipolygon *shape = shape_at(m, at);
        for (size_t r = 0; ok && r < shape->ring_count; r++) {
            const avd_part ring = avd_multipolygon_part(shape, r);
            for (size_t i = 0; ok && i < ring.count; i++, corner++) {
                m->node_of[corner] = avd_point_set_add(&m->nodes, ring.points[i]);
                ok = m->node_of[corner] != AVD_NONE;
                m->region_of[corner] = i + 1 < ring.count ? m->order[at] : AVD_NONE;
                m->across[corner] = AVD_NONE;
            }
        }
    }
    avd_hash_free(&m->nodes.table);
    return ok;
}

static bool list_sides(matching *m) {
    bool ok = avd_id_lists_create(&m->leaving, m->nodes.points.count);
    for (uint32_t corner = 0; ok && corner < m->corner_count; corner++) {
        if (m->region_of[corner] != AVD_NONE) {
            avd_id_lists_count(&m->leaving, m->node_of[corner]);
        }
    }
    ok = ok && avd_id_lists_open(&m->leaving, m->nodes.points.count);
    for (uint32_t corner = 0; ok && corner < m->corner_count; corner++) {
        if (m->region_of[corner] != AVD_NONE) {
            avd_id_lists_add(&m->leaving, m->node_of[corner], corner);
        }
    }
    return ok;
}

/* Of two sides that run back along each other, the one that arrives at the quieter node searches,
 * so a node where thousands of regions meet is never searched thousands of times. */
static void pair_sides(matching *m) {
    for (uint32_t corner = 0; corner < m->corner_count; corner++) {
        if (m->region_of[corner] == AVD_NONE || m->across[corner] != AVD_NONE) {
            continue;
        }
        const uint32_t from = m->node_of[corner];
        const avd_id_list back = avd_id_lists_get(&m->leaving, m->node_of[corner + 1]);
        if (back.count > avd_id_lists_get(&m->leaving, from).count) {
            continue;
        }
        for (size_t i = 0; i < back.count; i++) {
            if (m->node_of[back.ids[i] + 1] == from) {
                m->across[corner] = m->region_of[back.ids[i]];
                m->across[back.ids[i]] = m->region_of[corner];
            }
        }
    }
}

/* For each side of the rim that leaves a node, one arrives that no other side runs back along. */
static bool find_vertices(matching *m, avd_graph *graph) {
    m->vertex_of = avd_allocate(m->nodes.points.count, sizeof *m->vertex_of);
    bool ok = m->vertex_of != NULL;
    for (size_t node = 0; ok && node < m->nodes.points.count; node++) {
        const avd_id_list sides = avd_id_lists_get(&m->leaving, node);
        const bool is_vertex =
            sides.count > 2 || (sides.count == 2 && (m->across[sides.ids[0]] == AVD_NONE ||
                                                     m->across[sides.ids[1]] == AVD_NONE));
        m->vertex_of[node] = is_vertex ? (uint32_t)graph->vertices.count : AVD_NONE;
        ok = !is_vertex || avd_array_push(&graph->vertices, m->nodes.points.items[node]);
    }
    return ok;
}

/* Adds the stretches of a ring that its region is the lower side of. */
static bool cut_ring(const matching *m, avd_part ring, size_t first, avd_graph *graph) {
    const size_t sides = ring.count - 1;
    const uint32_t *node_of = m->node_of + first;
    size_t start = 0;
    while (start < sides && m->vertex_of[node_of[start]] == AVD_NONE) {
        start++;
    }
    for (size_t from = start, to; from < start + sides; from = to) {
        to = from + 1;
        while (to < start + sides && m->vertex_of[node_of[to % sides]] == AVD_NONE) {
            to++;
        }
        const avd_stored_edge edge = {(uint32_t)graph->points.count,
                                      (uint32_t)(to - from + 1),
                                      m->region_of[first],
                                      m->across[first + from % sides],
                                      m->vertex_of[node_of[from % sides]],
                                      m->vertex_of[node_of[to % sides]]};
        if (edge.left > edge.right) {
            continue;
        }
        if (!avd_array_push(&graph->edges, edge) ||
            !avd_array_reserve(&graph->points, graph->points.count + edge.count)) {
            return false;
        }
        for (size_t i = from; i <= to; i++) {
            graph->points.items[graph->points.count++] = ring.points[i % sides];
        }
    }
    return true;
}

static bool cut_rings(const matching *m, avd_graph *graph) {
    size_t corner = 0;
    for (size_t at = 0; at < m->shape_count; at++) {
        const avd_multipolygon *shape = shape_at(m, at);
        for (size_t r = 0; r < shape->ring_count; r++) {
            const avd_part ring = avd_multipolygon_part(shape, r);
            if (!cut_ring(m, ring, corner, graph)) {
                return false;
            }
            corner += ring.count;
        }
    }
    return true;
}

avd_graph *avd_graph_of_shapes(const avd_multipolygon *shapes, size_t count) {
    matching m = {.shapes = shapes, .shape_count = count};
    for (size_t i = 0; i < count; i++) {
        m.corner_count += shapes[i].point_count;
    }
    m.node_of = avd_allocate_zeroed(m.corner_count + 1, sizeof *m.node_of);
    m.region_of = avd_allocate_zeroed(m.corner_count + 1, sizeof *m.region_of);
    m.across = avd_allocate_zeroed(m.corner_count + 1, sizeof *m.across);
    avd_graph *graph = calloc(1, sizeof *graph);
    bool ok = graph && m.node_of && m.region_of && m.across && order_shapes(&m) &&
              number_nodes(&m) && list_sides(&m);
    if (ok) {
        pair_sides(&m);
        ok = find_vertices(&m, graph) && cut_rings(&m, graph);
    }
    avd_point_set_free(&m.nodes);
    avd_id_lists_free(&m.leaving);
    free(m.order);
    free(m.node_of);
    free(m.region_of);
    free(m.across);
    free(m.vertex_of);
    if (!ok) {
        avd_graph_free(graph);
    }
    return ok ? graph : NULL;
}
