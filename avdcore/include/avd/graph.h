/* The edges and vertices of a diagram, for walking from region to region.
 *
 * A graph is a snapshot: it does not refer to its diagram, and later edits do not change it. */
#ifndef AVD_GRAPH_H
#define AVD_GRAPH_H

#include <avd/diagram.h>

typedef struct avd_graph avd_graph;

AVD_API avd_status avd_graph_create(const avd_diagram *diagram, avd_graph **graph,
                                    avd_error *error);
AVD_API void avd_graph_free(avd_graph *graph);

/* A longest stretch of border between the same two regions that passes no vertex. */
typedef struct avd_edge {
    const avd_point *points; /* both ends included */
    size_t point_count;
    avd_id left, right; /* regions, left < right; right is AVD_NONE along the rim of the coverage */
    avd_id from, to;    /* vertices; both AVD_NONE for a closed loop that meets no other edge */
} avd_edge;

/* Edges ascend by their left region. */
AVD_API size_t avd_graph_edge_count(const avd_graph *graph);
AVD_API avd_edge avd_graph_edge(const avd_graph *graph, size_t edge);

/* In units of the coordinates, or on the ground under avd_metric_ground(). */
AVD_API double avd_graph_edge_length(const avd_graph *graph, size_t edge);

typedef struct avd_id_list {
    const avd_id *ids;
    size_t count;
} avd_id_list;

/* A place where three or more edges end. Edges of the rim count. */
typedef struct avd_vertex {
    avd_point point;
    avd_id_list edges; /* counter-clockwise; an edge with both ends here is listed twice */
} avd_vertex;

AVD_API size_t avd_graph_vertex_count(const avd_graph *graph);
AVD_API avd_vertex avd_graph_vertex(const avd_graph *graph, size_t vertex);

/* A region's edges, and the regions that share an edge with it. Both ascend. */
AVD_API avd_id_list avd_graph_region_edges(const avd_graph *graph, size_t region);
AVD_API avd_id_list avd_graph_neighbors(const avd_graph *graph, size_t region);

#endif
