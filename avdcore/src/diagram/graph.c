/* The tables that lead from regions and vertices to edges, and the public face of a graph. */
#include "diagram/graph.h"

#include "base/sort.h"
#include "metric/measure.h"
#include "metric/metric.h"

/* An end of an edge is twice its number, plus one for the last point. */
static const avd_point *point_near_end(const avd_graph *graph, uint32_t end, uint32_t inwards) {
    const avd_stored_edge *edge = &graph->edges.items[end / 2];
    return &graph->points.items[edge->first + (end % 2 ? edge->count - 1 - inwards : inwards)];
}

static inline bool end_precedes(const uint32_t *a, const uint32_t *b, const void *graph) {
    const avd_point center = *point_near_end(graph, *a, 0);
    const avd_point p = *point_near_end(graph, *a, 1), q = *point_near_end(graph, *b, 1);
    const bool p_ahead = avd_before(center, p);
    return p_ahead != avd_before(center, q) ? p_ahead : avd_side(center, p, q) > 0;
}

AVD_DEFINE_SORT(sort_around_vertex, uint32_t, end_precedes)

static avd_id end_vertex(const avd_stored_edge *edge, uint32_t which) {
    return which ? edge->to : edge->from;
}

static avd_id side_region(const avd_stored_edge *edge, uint32_t which) {
    return which ? edge->right : edge->left;
}

/* Lists twice the number of each edge under its key 0, and one more under its key 1. */
static bool list_halves(const avd_graph *graph, avd_id (*key)(const avd_stored_edge *, uint32_t),
                        size_t list_count, avd_id_lists *lists) {
    bool ok = avd_id_lists_create(lists, list_count);
    for (uint32_t half = 0; ok && half < 2 * graph->edges.count; half++) {
        const avd_id list = key(&graph->edges.items[half / 2], half % 2);
        if (list != AVD_NONE) {
            avd_id_lists_count(lists, list);
        }
    }
    ok = ok && avd_id_lists_open(lists, list_count);
    for (uint32_t half = 0; ok && half < 2 * graph->edges.count; half++) {
        const avd_id list = key(&graph->edges.items[half / 2], half % 2);
        if (list != AVD_NONE) {
            avd_id_lists_add(lists, list, half);
        }
    }
    return ok;
}

static bool list_vertex_edges(avd_graph *graph) {
    avd_id_lists *lists = &graph->vertex_edges;
    bool ok = list_halves(graph, end_vertex, graph->vertices.count, lists);
    for (size_t vertex = 0; ok && vertex < graph->vertices.count; vertex++) {
        uint32_t *ends = lists->ids + lists->start[vertex];
        const size_t count = avd_id_lists_get(lists, vertex).count;
        ok = sort_around_vertex(ends, count, graph);
        for (size_t i = 0; i < count; i++) {
            ends[i] /= 2;
        }
    }
    return ok;
}

/* Puts the edges in the order of their left regions, and renumbers them at the vertices. */
static bool sort_edges(avd_graph *graph, size_t region_count) {
    const size_t count = graph->edges.count;
    uint32_t *next = avd_allocate_zeroed(region_count + 1, sizeof *next);
    uint32_t *number = avd_allocate_zeroed(count + 1, sizeof *number);
    avd_stored_edge *sorted = avd_allocate_zeroed(count + 1, sizeof *sorted);
    const bool ok = next && number && sorted;
    if (ok) {
        avd_stored_edge *edges = graph->edges.items;
        for (size_t i = 0; i < count; i++) {
            next[edges[i].left + 1]++;
        }
        for (size_t i = 0; i < region_count; i++) {
            next[i + 1] += next[i];
        }
        for (size_t i = 0; i < count; i++) {
            number[i] = next[edges[i].left]++;
            sorted[number[i]] = edges[i];
        }
        for (size_t i = 0; i < graph->vertex_edges.start[graph->vertices.count]; i++) {
            graph->vertex_edges.ids[i] = number[graph->vertex_edges.ids[i]];
        }
        graph->edges.items = sorted;
        graph->edges.capacity = count;
        sorted = edges;
    }
    free(next);
    free(number);
    free(sorted);
    return ok;
}

static bool list_region_edges(avd_graph *graph, size_t region_count) {
    avd_id_lists *edges = &graph->region_edges, *neighbors = &graph->neighbors;
    if (!list_halves(graph, side_region, region_count, edges) ||
        !avd_id_lists_create(neighbors, region_count)) {
        return false;
    }
    neighbors->ids = avd_allocate(edges->start[region_count], sizeof *neighbors->ids);
    bool ok = neighbors->ids != NULL;
    for (size_t region = 0; ok && region < region_count; region++) {
        avd_id *others = neighbors->ids + neighbors->start[region];
        size_t count = 0;
        for (uint32_t i = edges->start[region]; i < edges->start[region + 1]; i++) {
            const uint32_t half = edges->ids[i];
            edges->ids[i] = half / 2;
            others[count] = side_region(&graph->edges.items[half / 2], !(half % 2));
            count += others[count] != AVD_NONE;
        }
        count = avd_ids_sort_unique(others, count);
        neighbors->start[region + 1] = neighbors->start[region] + (uint32_t)count;
    }
    return ok;
}

avd_status avd_graph_create(const avd_diagram *diagram, avd_graph **graph, avd_error *error) {
    avd_graph *g = avd_graph_of_shapes(diagram->shapes.items, diagram->shapes.count);
    const avd_status status = g && list_vertex_edges(g) && sort_edges(g, diagram->shapes.count) &&
                                      list_region_edges(g, diagram->shapes.count)
                                  ? avd_metric_copy(diagram->metric, &g->metric, error)
                                  : avd_fail_memory(error);
    if (status != AVD_OK) {
        avd_graph_free(g);
        g = NULL;
    }
    *graph = g;
    return status;
}

void avd_graph_free(avd_graph *graph) {
    if (!graph) {
        return;
    }
    avd_array_free(&graph->points);
    avd_array_free(&graph->vertices);
    avd_array_free(&graph->edges);
    avd_metric_free(graph->metric);
    avd_id_lists_free(&graph->vertex_edges);
    avd_id_lists_free(&graph->region_edges);
    avd_id_lists_free(&graph->neighbors);
    free(graph);
}

size_t avd_graph_edge_count(const avd_graph *graph) {
    return graph->edges.count;
}

avd_edge avd_graph_edge(const avd_graph *graph, size_t edge) {
    const avd_stored_edge *e = &graph->edges.items[edge];
    return (avd_edge){graph->points.items + e->first, e->count, e->left, e->right, e->from, e->to};
}

double avd_graph_edge_length(const avd_graph *graph, size_t edge) {
    const avd_edge e = avd_graph_edge(graph, edge);
    return avd_line_length(graph->metric, e.points, e.point_count);
}

size_t avd_graph_vertex_count(const avd_graph *graph) {
    return graph->vertices.count;
}

avd_vertex avd_graph_vertex(const avd_graph *graph, size_t vertex) {
    return (avd_vertex){graph->vertices.items[vertex],
                        avd_id_lists_get(&graph->vertex_edges, vertex)};
}

avd_id_list avd_graph_region_edges(const avd_graph *graph, size_t region) {
    return avd_id_lists_get(&graph->region_edges, region);
}

avd_id_list avd_graph_neighbors(const avd_graph *graph, size_t region) {
    return avd_id_lists_get(&graph->neighbors, region);
}
