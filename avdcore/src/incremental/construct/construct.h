/* Randomized incremental construction of a mesh, in the three ways of finding a site's conflict;
 * the farthest diagram; and leaving out sites beforehand.
 *
 * The first three start from a mesh that has no triangles and allows all the sites, and give the
 * site at position i of its input the triangles 2i and 2i + 1. */
#ifndef AVD_INCREMENTAL_CONSTRUCT_CONSTRUCT_H
#define AVD_INCREMENTAL_CONSTRUCT_CONSTRUCT_H

#include "incremental/mesh/locate.h"

/* The sites to insert. */
typedef struct avd_site_batch {
    const avd_id *sites; /* NULL: 0 to count - 1 */
    size_t count;
    size_t threads;       /* more than one only for a built-in system and without `sites` */
    avd_monitor *monitor; /* may be NULL */
    avd_cavity *cavity;   /* a workspace */
} avd_site_batch;

static inline avd_id avd_batch_site(const avd_site_batch *batch, size_t position) {
    return batch->sites ? batch->sites[position] : (avd_id)position;
}

/* For a system with coordinates, and sites that come along a Hilbert curve: in random rounds of
 * growing size, each along the curve, walking from one site to the next. */
avd_status avd_construct_by_walking(avd_mesh *mesh, const avd_site_batch *batch);

/* For any system: in random order, keeping the list of waiting sites that conflict with each edge.
 */
avd_status avd_construct_by_conflicts(avd_mesh *mesh, const avd_site_batch *batch);

/* For sites that come in the order of their regions along the boundary at infinity. Fails with
 * AVD_ERROR_ARGUMENT at a site that does not reach it. */
avd_status avd_construct_along_boundary(avd_mesh *mesh, const avd_site_batch *batch,
                                        avd_id *culprit);

/* Fills an empty mesh of a reversed system in which every farthest region is unbounded. The mesh
 * does not list a side for each site. */
avd_status avd_construct_farthest(avd_mesh *mesh, const avd_site_batch *batch);

/* Keeps, in their order, at least the sites that are among the `order` cheapest somewhere in the
 * frame. For the plane. */
bool avd_points_keep_window(avd_points *points, avd_box frame, size_t order, size_t threads);

/* Keeps, in their order, at least the sites that have a farthest region. Not for power weights. */
bool avd_points_keep_hull(avd_points *points, size_t threads);

static inline avd_status avd_construct(avd_mesh *mesh, const avd_site_batch *batch) {
    return mesh->system->bisectors.place ? avd_construct_by_walking(mesh, batch)
                                         : avd_construct_by_conflicts(mesh, batch);
}

/* Inserts the site at a position into a mesh without triangles. */
static inline void avd_construct_first(avd_mesh *mesh, avd_id t, avd_id position) {
    const avd_duel_result duel = avd_duel_with_lone(mesh, t);
    if (duel == AVD_DUEL_SHARED) {
        avd_mesh_start(mesh, 2 * position, 2 * position + 1,
                       (avd_id[]){mesh->lone, t, AVD_INFINITY});
    } else if (duel == AVD_DUEL_WON) {
        mesh->lone = t;
    }
}

#endif
