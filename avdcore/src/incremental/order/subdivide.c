/* A bounded region of plain points is a tree over the ring of its leaves. Any other may have
 * several faces, and sites that appear only inside it. It gets the ordinary diagram of the sites
 * around it, of which the part that the leaves lead into is kept. */
#include "incremental/order/subdivide.h"

#include "base/ids.h"
#include "incremental/construct/construct.h"

/* Up to this many leaves, trying each site on each edge is faster than the linear method. */
#define SMALL_RING 24

static bool add_vertex(avd_divider *d, const avd_mesh *mesh, avd_id triangle, avd_id region,
                       avd_level *level) {
    d->numbers.items[triangle] = d->first_vertex + (avd_id)level->vertices.count;
    return avd_array_push(&level->vertices, avd_triple_of(mesh, triangle)) &&
           avd_array_push(&level->regions, region);
}

static bool add_edge(const avd_divider *d, avd_topology_edge edge, avd_level *level) {
    return !d->with_edges || edge.p == AVD_INFINITY || edge.q == AVD_INFINITY ||
           avd_array_push(&level->edges, edge);
}

static avd_topology_edge edge_inside(const avd_divider *d, const avd_mesh *mesh, avd_id side,
                                     avd_id region) {
    const avd_topology_edge edge = avd_topology_edge_of(mesh, side);
    return (avd_topology_edge){edge.p, edge.q, d->numbers.items[edge.from],
                               d->numbers.items[edge.to], region};
}

/* Lists the sites around the region, and in `links` the leaf at which each one's arc ends. False if
 * they are not one ring of finite sites. The mesh's table of sites is free to find them by. */
static bool follow_ring(avd_divider *d) {
    const avd_leaf *leaves = d->leaves.items;
    const size_t count = d->leaves.count;
    avd_id *leaf_of = d->mesh.leaving.items;
    for (size_t i = 0; i < count; i++) {
        if (leaves[i].p == AVD_INFINITY || leaves[i].q == AVD_INFINITY) {
            return false;
        }
    }
    for (size_t i = 0; i < count; i++) {
        leaf_of[leaves[i].p] = (avd_id)i;
    }
    size_t length = 0;
    for (avd_id leaf = 0; leaf != AVD_NONE && length < count; leaf = leaf_of[leaves[leaf].q]) {
        d->sites.items[length] = leaves[leaf].p;
        d->links.items[length++] = leaf;
        leaf_of[leaves[leaf].p] = AVD_NONE;
    }
    for (size_t i = 0; i < count; i++) {
        leaf_of[leaves[i].p] = AVD_NONE;
    }
    return length == count && count > 1;
}

static inline bool conflicts(const avd_system *system, avd_id p, avd_id q, avd_id r, avd_id t) {
    double error;
    const double value = avd_straight_estimate(system->straight, p, q, r, t, &error);
    return fabs(value) > error ? (value > 0) != system->reversed
                               : avd_system_conflicts(system, p, q, r, t);
}

/* Follows the edge between two sites of the ring from a vertex, and then the branches at its other
 * end. That is where the first of the sites between them enters. The level has room. */
static void wrap(const avd_divider *d, size_t low, size_t high, avd_id from, avd_id region,
                 avd_level *level) {
    const avd_id *ring = d->sites.items, p = ring[high], q = ring[low];
    size_t apex = low + 1;
    for (size_t i = low + 2; i < high; i++) {
        apex = conflicts(d->system, p, q, ring[apex], ring[i]) ? i : apex;
    }
    const avd_id to = apex == high ? d->leaves.items[d->links.items[low]].vertex
                                   : d->first_vertex + (avd_id)level->vertices.count;
    if (d->with_edges) {
        level->edges.items[level->edges.count++] = (avd_topology_edge){p, q, from, to, region};
    }
    if (apex < high) {
        level->vertices.items[level->vertices.count++] = (avd_triple){{p, q, ring[apex]}};
        level->regions.items[level->regions.count++] = region;
        wrap(d, low, apex, to, region, level);
        wrap(d, apex, high, to, region, level);
    }
}

static avd_status wrap_ring(const avd_divider *d, avd_id region, avd_level *level) {
    const size_t count = d->leaves.count, room = level->vertices.count + count;
    if (!avd_array_reserve(&level->vertices, room) || !avd_array_reserve(&level->regions, room) ||
        (d->with_edges && !avd_array_reserve(&level->edges, level->edges.count + 2 * count))) {
        return AVD_ERROR_MEMORY;
    }
    wrap(d, 0, count - 1, d->leaves.items[d->links.items[count - 1]].vertex, region, level);
    return AVD_OK;
}

static avd_status grow_tree(avd_divider *d, avd_id region, avd_level *level) {
    const size_t count = d->leaves.count;
    const avd_status status =
        avd_tree_build(&d->tree, d->system, AVD_LOOSE_DOMAIN, d->sites.items, count, NULL);
    const avd_mesh *mesh = &d->tree.mesh;
    if (status != AVD_OK) {
        return status;
    }
    bool done = avd_array_reserve(&d->numbers, mesh->triangles.count);
    for (size_t i = 0; i < count && done; i++) {
        d->numbers.items[d->tree.arcs.items[i] >> 2] =
            d->leaves.items[d->links.items[i ? i - 1 : count - 1]].vertex;
    }
    for (avd_id t = 0; t < mesh->triangles.count && done; t++) {
        const avd_triangle *triangle = &mesh->triangles.items[t];
        if (avd_in_use(triangle) && !avd_has_site(triangle->site, mesh->domain)) {
            done = add_vertex(d, mesh, t, region, level);
        }
    }
    for (avd_id t = 0; t < mesh->triangles.count && done && d->with_edges; t++) {
        for (avd_id side = 4 * t; side < 4 * t + 3 && avd_in_use(&mesh->triangles.items[t]);
             side++) {
            if (avd_from(mesh, side) < avd_to(mesh, side) && avd_to(mesh, side) != mesh->domain) {
                done = done && add_edge(d, edge_inside(d, mesh, side, region), level);
            }
        }
    }
    return done ? AVD_OK : AVD_ERROR_MEMORY;
}

static avd_crossing end_of(const avd_mesh *mesh, avd_id side) {
    return avd_enters(avd_apex(mesh, side));
}

/* The side whose edge holds a leaf, or AVD_NONE. */
static avd_id side_of(const avd_mesh *mesh, const avd_leaf *leaf) {
    const bool turned = leaf->p == AVD_INFINITY;
    const avd_id first = mesh->leaving.items[turned ? leaf->q : leaf->p];
    for (avd_id around = first; around != AVD_NONE;) {
        const avd_id side = turned ? avd_twin(mesh, around) : around;
        if (avd_from(mesh, side) == leaf->p && avd_to(mesh, side) == leaf->q &&
            avd_system_between(mesh->system, leaf->p, leaf->q,
                               avd_leaves(avd_apex(mesh, avd_twin(mesh, side))),
                               avd_enters(leaf->member), end_of(mesh, side))) {
            return side;
        }
        around = avd_turn_left(mesh, around);
        around = around == first ? AVD_NONE : around;
    }
    return AVD_NONE;
}

/* The first leaf that comes the other way after `leaf` on the edge of its side, or AVD_NONE. */
static avd_id facing_leaf(const avd_divider *d, const avd_leaf *leaf, avd_id side) {
    avd_crossing end = end_of(&d->mesh, side);
    avd_id nearest = AVD_NONE;
    for (avd_id other = d->heads.items[avd_twin(&d->mesh, side)]; other != AVD_NONE;
         other = d->links.items[other]) {
        const avd_crossing place = avd_leaves(d->leaves.items[other].member);
        if (avd_system_between(d->system, leaf->p, leaf->q, avd_enters(leaf->member), place, end)) {
            nearest = other;
            end = place;
        }
    }
    return nearest;
}

/* Chains the leaves of each side from `heads` through `links`. */
static avd_status place_leaves(avd_divider *d) {
    const size_t count = d->mesh.triangles.count;
    if (!avd_array_reserve(&d->heads, 4 * count) || !avd_array_reserve(&d->numbers, count)) {
        return AVD_ERROR_MEMORY;
    }
    for (size_t side = 0; side < 4 * count; side++) {
        d->heads.items[side] = d->numbers.items[side / 4] = AVD_NONE;
    }
    for (avd_id leaf = 0; leaf < d->leaves.count; leaf++) {
        const avd_id side = side_of(&d->mesh, &d->leaves.items[leaf]);
        if (side == AVD_NONE) {
            return AVD_INCONSISTENT;
        }
        d->links.items[leaf] = d->heads.items[side];
        d->heads.items[side] = leaf;
    }
    return AVD_OK;
}

/* Notes that a triangle is inside. The cavity's stack holds those whose edges are yet to follow. */
static bool reach(avd_divider *d, avd_id triangle, avd_id region, avd_level *level) {
    return d->numbers.items[triangle] != AVD_NONE ||
           (add_vertex(d, &d->mesh, triangle, region, level) &&
            avd_array_push(&d->cavity.stack, triangle));
}

static bool follow_leaf(avd_divider *d, avd_id index, avd_id side, avd_id region,
                        avd_level *level) {
    const avd_leaf *leaf = &d->leaves.items[index];
    const avd_id facing = facing_leaf(d, leaf, side);
    avd_topology_edge edge = {leaf->p, leaf->q, leaf->vertex, AVD_NONE, region};
    if (facing != AVD_NONE) {
        edge.to = d->leaves.items[facing].vertex;
        return facing < index || add_edge(d, edge, level);
    }
    if (!reach(d, side >> 2, region, level)) {
        return false;
    }
    edge.to = d->numbers.items[side >> 2];
    return add_edge(d, edge, level);
}

static bool follow_edges(avd_divider *d, avd_id region, avd_level *level) {
    const avd_mesh *mesh = &d->mesh;
    bool done = true;
    d->cavity.stack.count = 0;
    for (avd_id side = 0; side < 4 * mesh->triangles.count; side++) {
        for (avd_id leaf = d->heads.items[side]; leaf != AVD_NONE; leaf = d->links.items[leaf]) {
            done = done && follow_leaf(d, leaf, side, region, level);
        }
    }
    while (done && d->cavity.stack.count) {
        const avd_id triangle = d->cavity.stack.items[--d->cavity.stack.count];
        for (avd_id side = 4 * triangle; side < 4 * triangle + 3 && done; side++) {
            const avd_id twin = avd_twin(mesh, side);
            if (d->heads.items[side] == AVD_NONE) {
                done = reach(d, twin >> 2, region, level) &&
                       (twin < side || add_edge(d, edge_inside(d, mesh, side, region), level));
            }
        }
    }
    return done;
}

static avd_status cut_out(avd_divider *d, avd_id region, avd_level *level) {
    size_t count = 0;
    for (size_t i = 0; i < d->leaves.count; i++) {
        d->sites.items[count] = d->leaves.items[i].p;
        count += d->leaves.items[i].p != AVD_INFINITY;
    }
    for (size_t i = 0; i < d->hidden.count; i++) {
        d->sites.items[count++] = d->hidden.items[i];
    }
    count = avd_ids_sort_unique(d->sites.items, count);
    d->mesh.triangles.count = 0;
    d->mesh.lone = AVD_NO_SITE;
    const avd_site_batch batch = {d->sites.items, count, 1, NULL, &d->cavity};
    avd_status status = avd_construct(&d->mesh, &batch);
    if (status == AVD_OK && d->mesh.lone == AVD_NO_SITE) {
        status = place_leaves(d);
        status = status == AVD_OK && !follow_edges(d, region, level) ? AVD_ERROR_MEMORY : status;
    }
    for (size_t i = 0; i < count; i++) {
        d->mesh.leaving.items[d->sites.items[i]] = AVD_NONE;
    }
    return status;
}

avd_status avd_subdivide(avd_divider *d, avd_id region, avd_level *level) {
    if (!d->mesh.system) {
        d->mesh = avd_mesh_empty(d->system);
    }
    if (!avd_mesh_allow_sites(&d->mesh, d->site_count) ||
        !avd_array_reserve(&d->sites, d->leaves.count + d->hidden.count) ||
        !avd_array_reserve(&d->links, d->leaves.count)) {
        return AVD_ERROR_MEMORY;
    }
    const avd_points *points = d->system->straight;
    const bool is_tree =
        points && points->weighting == AVD_UNWEIGHTED && d->hidden.count == 0 && follow_ring(d);
    if (!is_tree) {
        return d->is_closed ? AVD_INCONSISTENT : cut_out(d, region, level);
    }
    return d->leaves.count <= SMALL_RING ? wrap_ring(d, region, level)
                                         : grow_tree(d, region, level);
}

bool avd_level_read(avd_level *level, const avd_mesh *mesh, bool with_edges) {
    const size_t count = mesh->triangles.count;
    bool done =
        avd_array_reserve(&level->vertices, count) && avd_array_reserve(&level->regions, count);
    for (avd_id t = 0; t < count && done; t++) {
        const bool used = avd_in_use(&mesh->triangles.items[t]);
        level->vertices.items[level->vertices.count++] = avd_triple_of(mesh, t);
        level->regions.items[level->regions.count++] = used ? 0 : AVD_NONE;
        for (avd_id side = 4 * t; side < 4 * t + 3 && used && with_edges && done; side++) {
            const avd_topology_edge edge = avd_topology_edge_of(mesh, side);
            done = edge.p > edge.q || edge.q == AVD_INFINITY || avd_array_push(&level->edges, edge);
        }
    }
    return done;
}

void avd_divider_free(avd_divider *d) {
    avd_array_free(&d->leaves);
    avd_array_free(&d->hidden);
    avd_tree_free(&d->tree);
    avd_mesh_free(&d->mesh);
    avd_cavity_free(&d->cavity);
    avd_array_free(&d->sites);
    avd_array_free(&d->numbers);
    avd_array_free(&d->links);
    avd_array_free(&d->heads);
}

void avd_level_free(avd_level *level) {
    avd_array_free(&level->vertices);
    avd_array_free(&level->regions);
    avd_array_free(&level->edges);
}
