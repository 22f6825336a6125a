/* A diagram kept as its dual: a triangle for each vertex, and a pair of sides for each edge.
 *
 * With the site at infinity the triangles close up to a sphere. Two of them may share several
 * sides. Side 4t + i of triangle t lies opposite its site i, the apex. The side from p to q stands
 * for the edge on J(p, q) that runs from its twin's triangle to its own.
 *
 * A mesh may instead have a domain: a site inside whose region the diagram lies. Its triangles
 * are the leaves on that region's boundary. They fold back over the others, so that the domain
 * triangle (p, q, r) stands for the vertex (q, p, r). */
#ifndef AVD_INCREMENTAL_MESH_MESH_H
#define AVD_INCREMENTAL_MESH_MESH_H

#include "incremental/system/system.h"

typedef struct avd_triangle {
    avd_id site[3]; /* counter-clockwise; the first two are equal in an unused triangle */
    avd_id twin[3];
} avd_triangle;

typedef struct avd_mesh {
    const avd_system *system;
    AVD_ARRAY(avd_triangle) triangles;
    AVD_ARRAY(uint8_t) marks; /* one for each triangle; all 0 between operations */
    /* For each site a side that starts at it, or AVD_NONE if it has no edge. May be left empty. */
    AVD_ARRAY(avd_id) leaving;
    avd_id lone;       /* the site that owns the whole plane, or AVD_NO_SITE */
    avd_id domain;     /* or AVD_NO_SITE */
    bool loose_domain; /* the domain is a name only, and nothing conflicts with its triangles */
} avd_mesh;

static inline avd_mesh avd_mesh_empty(const avd_system *system) {
    return (avd_mesh){.system = system,
                      .lone = AVD_NO_SITE,
                      .domain = system->reversed ? AVD_INFINITY : AVD_NO_SITE};
}

/* The next side of the same triangle, counter-clockwise, and the one before. */
static inline avd_id avd_next(avd_id side) {
    return (side & ~3U) | (9U >> (2 * (side & 3)) & 3);
}

static inline avd_id avd_previous(avd_id side) {
    return (side & ~3U) | (18U >> (2 * (side & 3)) & 3);
}

static inline avd_id avd_twin(const avd_mesh *mesh, avd_id side) {
    return mesh->triangles.items[side >> 2].twin[side & 3];
}

static inline avd_id avd_apex(const avd_mesh *mesh, avd_id side) {
    return mesh->triangles.items[side >> 2].site[side & 3];
}

static inline avd_id avd_from(const avd_mesh *mesh, avd_id side) {
    return avd_apex(mesh, avd_next(side));
}

static inline avd_id avd_to(const avd_mesh *mesh, avd_id side) {
    return avd_apex(mesh, avd_previous(side));
}

/* The next side that starts at the same site, counter-clockwise and clockwise. */
static inline avd_id avd_turn_left(const avd_mesh *mesh, avd_id side) {
    return avd_twin(mesh, avd_previous(side));
}

static inline avd_id avd_turn_right(const avd_mesh *mesh, avd_id side) {
    return avd_next(avd_twin(mesh, side));
}

static inline void avd_glue(avd_mesh *mesh, avd_id side, avd_id twin) {
    mesh->triangles.items[side >> 2].twin[side & 3] = twin;
    mesh->triangles.items[twin >> 2].twin[twin & 3] = side;
}

static inline bool avd_in_use(const avd_triangle *triangle) {
    return triangle->site[0] != triangle->site[1];
}

static inline bool avd_has_site(const avd_id sites[3], avd_id site) {
    return (sites[0] == site) | (sites[1] == site) | (sites[2] == site);
}

static inline bool avd_mesh_shows(const avd_mesh *mesh, avd_id site) {
    return mesh->leaving.items[site] != AVD_NONE || mesh->lone == site;
}

/* The lowest site that has an edge, or AVD_NO_SITE. */
avd_id avd_mesh_any_site(const avd_mesh *mesh);

/* Appends unused triangles, and sites without an edge up to a total of `count`. */
bool avd_mesh_add_triangles(avd_mesh *mesh, size_t count);
bool avd_mesh_allow_sites(avd_mesh *mesh, size_t count);

/* Makes two unused triangles the mesh of three sites. */
void avd_mesh_start(avd_mesh *mesh, avd_id first, avd_id second, const avd_id sites[3]);

void avd_mesh_free(avd_mesh *mesh);

bool avd_mesh_conflicts_generally(const avd_mesh *mesh, const avd_id sites[3], avd_id t);

/* Whether t beats the sites of a triangle at their vertex. */
static inline bool avd_mesh_conflicts(const avd_mesh *mesh, avd_id triangle, avd_id t) {
    const avd_id *sites = mesh->triangles.items[triangle].site;
    const avd_system *system = mesh->system;
    if (system->straight && (int32_t)(sites[0] | sites[1] | sites[2]) >= 0 &&
        !avd_has_site(sites, mesh->domain)) {
        double error;
        const double value =
            avd_straight_estimate(system->straight, sites[0], sites[1], sites[2], t, &error);
        if (fabs(value) > error) {
            return (value > 0) != system->reversed;
        }
    }
    return avd_mesh_conflicts_generally(mesh, sites, t);
}

/* For an edge of which t takes both ends or neither: whether it is the other way in the middle. */
bool avd_mesh_middle_differs(const avd_mesh *mesh, avd_id side, avd_id t);

/* A place where a site conflicts with a mesh: the triangle of a side, or just the middle of its
 * edge. `side` is AVD_NONE if there is none. */
typedef struct avd_conflict {
    avd_id side;
    bool middle;
} avd_conflict;

avd_conflict avd_mesh_edge_conflict(const avd_mesh *mesh, avd_id side, avd_id t);

#endif
