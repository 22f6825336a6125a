/* A finished diagram as a list of vertices and edges, still without coordinates. */
#ifndef AVD_INCREMENTAL_ORDER_TOPOLOGY_H
#define AVD_INCREMENTAL_ORDER_TOPOLOGY_H

#include "incremental/mesh/mesh.h"
#include "incremental/order/naming.h"

/* A vertex; one with AVD_INFINITY among its sites is the far end of an edge. */
typedef struct avd_triple {
    avd_id site[3];
} avd_triple;

/* An edge along J(p, q). */
typedef struct avd_topology_edge {
    avd_id p, q;
    avd_id from, to; /* vertices */
    avd_id shared;   /* above order 1, the label of the sites that beat both p and q here */
} avd_topology_edge;

typedef struct avd_topology {
    AVD_ARRAY(avd_triple) vertices;
    AVD_ARRAY(avd_topology_edge) edges;
    avd_subsets shared;
    /* The labels left and right of the first edges, where those are not `shared` with p or q. */
    AVD_ARRAY(avd_extension) sides;
} avd_topology;

static inline avd_triple avd_triple_of(const avd_mesh *mesh, avd_id triangle) {
    const avd_id *sites = mesh->triangles.items[triangle].site;
    return (avd_triple){{sites[0], sites[1], sites[2]}};
}

/* The edge of a side, with triangles for vertices. */
static inline avd_topology_edge avd_topology_edge_of(const avd_mesh *mesh, avd_id side) {
    return (avd_topology_edge){avd_from(mesh, side), avd_to(mesh, side), avd_twin(mesh, side) >> 2,
                               side >> 2, 0};
}

static inline void avd_topology_free(avd_topology *topology) {
    avd_array_free(&topology->vertices);
    avd_array_free(&topology->edges);
    avd_subsets_free(&topology->shared);
    avd_array_free(&topology->sides);
}

#endif
