/* Order k on the sphere, whose sites are seen in the plane from a pole that is none of them.
 *
 * Three sites that turn left there stand for the cap inside their circle, and three that turn right
 * for the cap outside it. The lifted determinant tells both alike. So all regions are bounded, and
 * each is subdivided by a tree.
 *
 * The ladder climbs among distinct places. A place with twins counts as so many sites, so an edge
 * on J(p, q) that c sites beat belongs to every order k with c < k < c + |p| + |q|. */
#include "incremental/order/order.h"

#include "base/hash.h"
#include "incremental/order/ladder.h"

typedef struct sphere {
    avd_ladder ladder;
    avd_id_lists twins; /* the sites on each shown site's place, itself first; zeroed if none has */
    avd_topology *topology;
    size_t first_vertex;          /* in the topology, of the one that the level's edges call 0 */
    AVD_ARRAY(avd_id) spare_sets; /* all sites but the last of each label in topology->sides */
} sphere;

/* Sites on one place come by rank, so the first of them is the one that the mesh shows. */
static bool list_twins(sphere *s, const avd_mesh *mesh) {
    const size_t count = s->ladder.site_count;
    const avd_point *places = s->ladder.system->straight->places.items;
    avd_point_set shared = {0};
    bool done = true;
    for (avd_id site = 0; site < count && done; site++) {
        done = avd_mesh_shows(mesh, site) || avd_point_set_add(&shared, places[site]) != AVD_NONE;
    }
    if (done && shared.points.count) {
        avd_id *shown = avd_allocate(count + shared.points.count, sizeof *shown);
        for (avd_id site = 0; shown && site < count; site++) {
            const avd_id place = avd_point_set_find(&shared, places[site]);
            if (place != AVD_NONE && avd_mesh_shows(mesh, site)) {
                shown[count + place] = site;
            }
            shown[site] = place == AVD_NONE ? site : shown[count + place];
        }
        done = shown && avd_id_lists_of(&s->twins, shown, count, count);
        free(shown);
    }
    avd_point_set_free(&shared);
    return done;
}

/* Level 0 is the mesh, with the region of the pole shared out among its neighbours. */
static avd_status read_mesh(sphere *s, const avd_mesh *mesh) {
    avd_level *level = &s->ladder.level;
    avd_divider divider = {.system = mesh->system,
                           .site_count = s->ladder.site_count,
                           .is_closed = true,
                           .with_edges = s->twins.ids != NULL};
    bool done = avd_level_read(level, mesh, divider.with_edges);
    for (avd_id t = 0; t < level->vertices.count && done; t++) {
        const avd_id *sites = level->vertices.items[t].site;
        for (avd_id i = 0; i < 3 && done; i++) {
            if (sites[i] == AVD_INFINITY && sites[0] != sites[1]) {
                level->regions.items[t] = AVD_NONE;
                done = avd_array_push(&divider.leaves, avd_leaf_at(t, sites, i));
            }
        }
    }
    const avd_status status = done ? avd_subdivide(&divider, 0, level) : AVD_ERROR_MEMORY;
    avd_divider_free(&divider);
    return status;
}

static avd_status start(sphere *s) {
    avd_mesh mesh;
    avd_status status = avd_ladder_mesh(&s->ladder, &mesh);
    if (status == AVD_OK) {
        status = list_twins(s, &mesh) ? read_mesh(s, &mesh) : AVD_ERROR_MEMORY;
    }
    avd_mesh_free(&mesh);
    return status;
}

static size_t count_on(const sphere *s, avd_id site) {
    return s->twins.ids ? avd_id_lists_get(&s->twins, site).count : 1;
}

/* Notes the first sites on the places of an edge's label, and then on `first` and `second`. */
static bool add_side(sphere *s, const avd_id *beaten_by, avd_id first, avd_id second) {
    const size_t order = s->ladder.order, size = s->ladder.beaten_by.size;
    if (!avd_array_reserve(&s->spare_sets, s->spare_sets.count + order)) {
        return false;
    }
    avd_id *sites = s->spare_sets.items + s->spare_sets.count;
    for (size_t i = 0, count = 0; count < order; i++) {
        const avd_id place = i < size ? beaten_by[i] : i == size ? first : second;
        const avd_id_list twins = avd_id_lists_get(&s->twins, place);
        for (size_t j = 0; j < twins.count && count < order; j++) {
            sites[count++] = twins.ids[j];
        }
    }
    avd_ids_sort_unique(sites, order);
    s->spare_sets.count += order - 1;
    return avd_array_push(&s->topology->sides,
                          (avd_extension){(avd_id)s->topology->sides.count, sites[order - 1]});
}

/* Takes a level's vertices, and those of its edges that belong to the order. */
static bool harvest(sphere *s, const avd_level *level) {
    const avd_subsets *beaten_by = &s->ladder.beaten_by;
    const size_t order = s->ladder.order;
    avd_topology *topology = s->topology;
    bool done =
        avd_array_reserve(&topology->vertices, topology->vertices.count + level->vertices.count);
    for (size_t i = 0; i < level->vertices.count && done; i++) {
        topology->vertices.items[topology->vertices.count++] = level->vertices.items[i];
    }
    for (size_t i = 0; i < level->edges.count && done; i++) {
        avd_topology_edge edge = level->edges.items[i];
        const avd_id *places = avd_subset(beaten_by, edge.shared);
        size_t ahead = 0;
        for (size_t j = 0; j < beaten_by->size; j++) {
            ahead += count_on(s, places[j]);
        }
        if (ahead < order && order < ahead + count_on(s, edge.p) + count_on(s, edge.q)) {
            edge.from += (avd_id)s->first_vertex;
            edge.to += (avd_id)s->first_vertex;
            done = avd_array_push(&topology->edges, edge) &&
                   (beaten_by->size + 1 == order ||
                    (add_side(s, places, edge.p, edge.q) && add_side(s, places, edge.q, edge.p)));
        }
    }
    return done;
}

static avd_status climb(sphere *s) {
    avd_ladder *l = &s->ladder;
    avd_status status = AVD_OK;
    while (status == AVD_OK) {
        const size_t to_go = l->order - 1 - l->beaten_by.size;
        const size_t first = s->topology->vertices.count;
        if ((s->twins.ids || to_go <= 1) && !harvest(s, &l->level)) {
            return AVD_ERROR_MEMORY;
        }
        if (to_go == 0 || l->level.vertices.count == 0) {
            break;
        }
        s->first_vertex = first;
        avd_level next = {0};
        status = s->topology->vertices.count > UINT32_MAX / 4
                     ? AVD_ERROR_LIMIT
                     : avd_ladder_step(l, s->twins.ids || to_go == 1, &next);
        avd_level_free(&l->level);
        l->level = next;
        avd_ladder_shift(l);
    }
    return status;
}

/* Puts the sets of the listed sides behind those that beat the last level, if that was reached. */
static bool hand_over_sets(sphere *s) {
    avd_subsets *shared = &s->topology->shared;
    if (s->ladder.beaten_by.size + 1 == s->ladder.order) {
        *shared = s->ladder.beaten_by;
        s->ladder.beaten_by = (avd_subsets){0};
    }
    shared->size = s->ladder.order - 1;
    if (!avd_array_reserve(&shared->sites, shared->sites.count + s->spare_sets.count)) {
        return false;
    }
    for (size_t i = 0; i < s->spare_sets.count; i++) {
        shared->sites.items[shared->sites.count++] = s->spare_sets.items[i];
    }
    for (size_t i = 0; i < s->topology->sides.count; i++) {
        s->topology->sides.items[i].subset += (avd_id)shared->count;
    }
    shared->count += s->topology->sides.count;
    return true;
}

/* Few vertices of the lower levels are on an edge. The others are marked as unused. */
static bool drop_idle_vertices(avd_topology *topology) {
    bool *is_used = avd_allocate_zeroed(topology->vertices.count + 1, sizeof *is_used);
    for (size_t i = 0; is_used && i < topology->edges.count; i++) {
        is_used[topology->edges.items[i].from] = is_used[topology->edges.items[i].to] = true;
    }
    for (size_t i = 0; is_used && i < topology->vertices.count; i++) {
        avd_id *sites = topology->vertices.items[i].site;
        sites[1] = is_used[i] ? sites[1] : sites[0];
    }
    const bool done = is_used != NULL;
    free(is_used);
    return done;
}

avd_status avd_construct_order_on_sphere(const avd_system *system, const avd_site_batch *batch,
                                         size_t order, size_t max_vertices,
                                         avd_topology *topology) {
    sphere s = {.ladder = {system, *batch, batch->count, order, max_vertices, .is_closed = true},
                .topology = topology};
    avd_status status = start(&s);
    status = status == AVD_OK ? climb(&s) : status;
    if (status == AVD_OK && !(hand_over_sets(&s) && drop_idle_vertices(topology))) {
        status = AVD_ERROR_MEMORY;
    }
    avd_ladder_free(&s.ladder);
    avd_id_lists_free(&s.twins);
    avd_array_free(&s.spare_sets);
    return status;
}
