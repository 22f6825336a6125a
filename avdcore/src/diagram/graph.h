/* How a graph is stored. */
#ifndef AVD_DIAGRAM_GRAPH_H
#define AVD_DIAGRAM_GRAPH_H

#include "base/ids.h"
#include "diagram/diagram.h"

typedef struct avd_stored_edge {
    uint32_t first, count; /* in `points` */
    avd_id left, right, from, to;
} avd_stored_edge;

struct avd_graph {
    avd_point_array points, vertices;
    AVD_ARRAY(avd_stored_edge) edges;
    /* The rest is left empty by avd_graph_of_shapes(). */
    avd_metric *metric;
    avd_id_lists vertex_edges, region_edges, neighbors;
};

/* The edges and vertices between shapes that do not overlap, whose indices serve as regions.
 * The edges come in no particular order. NULL if memory runs out. */
avd_graph *avd_graph_of_shapes(const avd_multipolygon *shapes, size_t count);

#endif
