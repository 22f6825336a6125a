/* Abstract Voronoi diagrams: which regions meet where, for any bisector system. They hold no
 * coordinates; an edge names the bisector that it lies on and the crossings at its ends. */
#ifndef AVD_ABSTRACT_H
#define AVD_ABSTRACT_H

#include <avd/bisectors.h>
#include <avd/graph.h>

typedef struct avd_abstract avd_abstract;

/* Set at most one of order, farthest and along_boundary. */
typedef struct avd_abstract_options {
    size_t size;
    size_t order;

    /* Unless the system has `single_crossings`, this needs that a site has no region only if one
     * other dominates it. */
    bool farthest;

    /* Every region reaches the boundary, and the sites are given as one meets them along it,
     * counter-clockwise: once each for a tree, and again at each return for a forest. A tree then
     * takes expected linear time; for a forest no bound is proven. */
    bool along_boundary;

    /* Both may be NULL. */
    void (*progress)(double fraction, void *user);
    bool (*cancelled)(void *user);
    void *user;
} avd_abstract_options;

static inline avd_abstract_options avd_default_abstract_options(void) {
    avd_abstract_options options = {
        sizeof(avd_abstract_options), 1, false, false, NULL, NULL, NULL};
    return options;
}

/* `sites` are distinct numbers below AVD_MAX_SITES, or NULL for 0 to count - 1; memory grows with
 * the largest. `options` may be NULL. The diagram copies `bisectors`, but what its `user` points to
 * must outlive the diagram. */
AVD_API avd_status avd_abstract_build(const avd_bisectors *bisectors, const avd_id *sites,
                                      size_t count, const avd_abstract_options *options,
                                      avd_abstract **diagram, avd_error *error);
AVD_API void avd_abstract_free(avd_abstract *diagram);

/* A piece of J(p, q), in that curve's direction. The region on its left is p's, together with the
 * shared sites, and that on its right q's. In the farthest diagram it is the other way round. */
typedef struct avd_abstract_edge {
    avd_id p, q;                   /* p < q */
    avd_crossing from, to;         /* the site is AVD_INFINITY where the edge does not end */
    avd_id from_vertex, to_vertex; /* equal numbers mean the same vertex; AVD_NONE at infinity */
    avd_id_list shared;            /* at order k, the k - 1 sites that beat p and q, ascending */
} avd_abstract_edge;

/* Calls `visit` for each edge until that returns false. */
AVD_API void avd_abstract_visit_edges(const avd_abstract *diagram,
                                      bool (*visit)(const avd_abstract_edge *edge, void *user),
                                      void *user);

/* The rest is for nearest diagrams of order 1. An edit that fails changes nothing. */
AVD_API avd_status avd_abstract_insert(avd_abstract *diagram, avd_id site, avd_error *error);
AVD_API avd_status avd_abstract_remove(avd_abstract *diagram, avd_id site, avd_error *error);

/* The edited site and those whose regions the last edit changed, ascending. */
AVD_API avd_id_list avd_abstract_touched(const avd_abstract *diagram);

/* Writes up to `capacity` of the sites across a region's edges, counter-clockwise, and returns how
 * many there are: none for a site without a region. A site appears once for each edge, and
 * AVD_INFINITY for each opening to infinity. */
AVD_API size_t avd_abstract_neighbors(const avd_abstract *diagram, avd_id site, avd_id *neighbors,
                                      size_t capacity);

/* The site whose region holds a place, by a walk from the nearest of a sample. AVD_NONE if the
 * system has no coordinates. */
AVD_API avd_id avd_abstract_locate(const avd_abstract *diagram, avd_point place);

#endif
