/* The diagram inside one region, from the ring of its neighbours, in expected linear time, by the
 * Voronoi-like diagrams of Junginger and Papadopoulou.
 *
 * The region is that of the mesh's domain: a site that is being deleted, or infinity in a reversed
 * system. Each member of the ring is a core arc of its boundary. The arcs are put back in random
 * order. Meanwhile the boundary may hold auxiliary arcs too, and a site may have several faces. */
#ifndef AVD_INCREMENTAL_MESH_TREE_H
#define AVD_INCREMENTAL_MESH_TREE_H

#include "incremental/mesh/cavity.h"
#include "incremental/mesh/ring.h"

/* A domain that is not a site. The ring must then bound a convex area in a system of plain points,
 * where no auxiliary arcs arise. */
#define AVD_LOOSE_DOMAIN (AVD_NONE - 2)

/* Zeroed, it is ready, and it can be used again. */
typedef struct avd_tree {
    avd_mesh mesh; /* its domain triangles are the leaves */
    /* When built: for each member, the side from the domain to it in the leaf where its arc starts.
     */
    AVD_ARRAY(avd_id) arcs;
    avd_cavity cavity;
    AVD_ARRAY(avd_link) links;
    AVD_ARRAY(avd_id) order;
    AVD_ARRAY(avd_id) slots;
} avd_tree;

/* `ring` runs counter-clockwise and has at least two members. */
avd_status avd_tree_build(avd_tree *tree, const avd_system *system, avd_id domain,
                          const avd_id *ring, size_t count, avd_monitor *monitor);

void avd_tree_free(avd_tree *tree);

#endif
