/* One step from order k to k + 1: the diagram of the other sites inside a region of order k. */
#ifndef AVD_INCREMENTAL_ORDER_SUBDIVIDE_H
#define AVD_INCREMENTAL_ORDER_SUBDIVIDE_H

#include "incremental/mesh/tree.h"
#include "incremental/order/topology.h"

/* A vertex on the region's boundary at which an edge inside begins, along J(p, q). */
typedef struct avd_leaf {
    avd_id vertex;
    avd_id member; /* the site of the region that enters there */
    avd_id p, q;
} avd_leaf;

static inline avd_leaf avd_leaf_at(avd_id vertex, const avd_id sites[3], avd_id corner) {
    return (avd_leaf){vertex, sites[corner], sites[avd_next(corner)], sites[avd_previous(corner)]};
}

/* The vertices and edges found inside some regions. */
typedef struct avd_level {
    AVD_ARRAY(avd_triple) vertices;
    AVD_ARRAY(avd_id) regions; /* of each vertex; AVD_NONE if it is no leaf */
    AVD_ARRAY(avd_topology_edge) edges;
} avd_level;

/* One thread's workspace. Set `system` and `site_count` in a zeroed one. */
typedef struct avd_divider {
    const avd_system *system;
    size_t site_count;
    bool is_closed; /* the sites are on a sphere, so that every region has a ring */
    bool with_edges;
    avd_id first_vertex; /* the number that edges give to the level's vertex 0 */

    AVD_ARRAY(avd_leaf) leaves; /* of the region */
    AVD_ARRAY(avd_id) hidden;   /* sites that may have a face in it without touching its boundary */

    avd_tree tree;
    avd_mesh mesh;
    avd_cavity cavity;
    AVD_ARRAY(avd_id) sites;
    AVD_ARRAY(avd_id) numbers; /* the vertex of each triangle */
    AVD_ARRAY(avd_id) links;
    AVD_ARRAY(avd_id) heads;
} avd_divider;

avd_status avd_subdivide(avd_divider *divider, avd_id region, avd_level *level);

void avd_divider_free(avd_divider *divider);

/* Fills an empty level with a mesh's triangles, by their numbers, as one region. */
bool avd_level_read(avd_level *level, const avd_mesh *mesh, bool with_edges);
void avd_level_free(avd_level *level);

#endif
