/* The ladder in the plane.
 *
 * Some sites may beat all others everywhere, so that an order has one region and no leaves. They
 * are set aside as leaders, and the levels start again without them. */
#include "incremental/order/order.h"

#include "incremental/order/ladder.h"

#include <string.h>

typedef AVD_ARRAY(avd_id) id_list;

static avd_status find_hiders(const avd_ladder *l, const avd_mesh *mesh, id_list *hiders,
                              id_list *sites) {
    avd_id hint = avd_mesh_any_site(mesh);
    for (size_t i = 0; i < l->batch.count; i++) {
        const avd_id site = avd_batch_site(&l->batch, i);
        if (avd_mesh_shows(mesh, site)) {
            hint = site;
            continue;
        }
        avd_mesh_location location;
        if (avd_locate_hiders(mesh, site, hint, &location) != AVD_OK) {
            return AVD_INCONSISTENT;
        }
        hint = location.hint;
        for (int j = 0; j < 3 && location.hiders[j] != AVD_NO_SITE; j++) {
            const avd_id hider = location.hiders[j];
            if (!avd_array_push(hiders, hider == AVD_INFINITY ? (avd_id)l->site_count : hider) ||
                !avd_array_push(sites, site)) {
                return AVD_ERROR_MEMORY;
            }
        }
    }
    return AVD_OK;
}

static avd_status list_hidden(avd_ladder *l, const avd_mesh *mesh) {
    id_list hiders = {0}, sites = {0};
    avd_id_lists_free(&l->hidden);
    l->hidden = (avd_id_lists){NULL, NULL};
    avd_status status = find_hiders(l, mesh, &hiders, &sites);
    if (status == AVD_OK && sites.count &&
        !avd_id_lists_of(&l->hidden, hiders.items, hiders.count, l->site_count + 1)) {
        status = AVD_ERROR_MEMORY;
    }
    for (size_t i = 0; status == AVD_OK && i < sites.count; i++) {
        l->hidden.ids[i] = sites.items[l->hidden.ids[i]];
    }
    avd_array_free(&hiders);
    avd_array_free(&sites);
    return status;
}

/* With the next level empty, the leaders are those at any vertex at infinity of this one. */
static avd_status take_leaders(const avd_ladder *l, id_list *leaders) {
    for (size_t i = 0; i < l->level.vertices.count; i++) {
        const avd_id *sites = l->level.vertices.items[i].site;
        if (sites[0] == sites[1] || !avd_has_site(sites, AVD_INFINITY)) {
            continue;
        }
        if (!avd_array_reserve(leaders, l->beaten_by.size + 3) || !leaders->items) {
            return AVD_ERROR_MEMORY;
        }
        for (size_t j = 0; j < l->beaten_by.size; j++) {
            leaders->items[j] = avd_subset(&l->beaten_by, l->level.regions.items[i])[j];
        }
        memcpy(leaders->items + l->beaten_by.size, sites, 3 * sizeof *sites);
        leaders->count = avd_ids_sort_unique(leaders->items, l->beaten_by.size + 3) - 1;
        return AVD_OK;
    }
    return AVD_INCONSISTENT;
}

/* Ends with the last two levels and their edges in `level`, or with more leaders. */
static avd_status climb(avd_ladder *l, id_list *leaders) {
    avd_status status = AVD_OK;
    for (bool stuck = false; status == AVD_OK && !stuck && l->beaten_by.size + 1 < l->order;) {
        const bool last = l->beaten_by.size + 2 == l->order;
        avd_level next = {0};
        status = avd_ladder_step(l, last, last ? &l->level : &next);
        stuck = !last && next.vertices.count == 0;
        status = status == AVD_OK && stuck ? take_leaders(l, leaders) : status;
        if (!last) {
            avd_level_free(&l->level);
            l->level = next;
        }
        avd_ladder_shift(l);
    }
    return status;
}

/* The nearest diagram of the followers is the level of the leaders. */
static bool read_mesh(avd_ladder *l, const id_list *leaders, const avd_mesh *mesh) {
    const size_t size = leaders->count;
    avd_subsets_free(&l->beaten_by);
    l->beaten_by.size = size;
    return (!size ||
            avd_subsets_add(&l->beaten_by, leaders->items, leaders->items[size - 1]) != AVD_NONE) &&
           avd_level_read(&l->level, mesh, size + 1 == l->order);
}

static bool drop_leaders(avd_ladder *l, const id_list *leaders, id_list *followers) {
    if (!avd_array_reserve(followers, l->batch.count)) {
        return false;
    }
    size_t kept = 0;
    for (size_t i = 0; i < l->batch.count; i++) {
        const avd_id site = avd_batch_site(&l->batch, i);
        followers->items[kept] = site;
        kept += avd_ids_find(leaders->items, leaders->count, site) == AVD_NONE;
    }
    l->batch.sites = followers->items;
    l->batch.count = kept;
    return true;
}

static avd_status start_levels(avd_ladder *l, id_list *leaders) {
    avd_mesh mesh;
    avd_status status = avd_ladder_mesh(l, &mesh);
    if (status == AVD_OK && mesh.lone != AVD_NO_SITE) {
        status = avd_array_push(leaders, mesh.lone) ? AVD_OK : AVD_ERROR_MEMORY;
        avd_ids_sort_unique(leaders->items, leaders->count);
    } else if (status == AVD_OK) {
        status = read_mesh(l, leaders, &mesh) ? list_hidden(l, &mesh) : AVD_ERROR_MEMORY;
    }
    avd_mesh_free(&mesh);
    return status;
}

avd_status avd_construct_order(const avd_system *system, const avd_site_batch *batch,
                               size_t site_count, size_t order, size_t max_vertices,
                               avd_topology *topology) {
    avd_ladder l = {system, *batch, site_count, order, max_vertices, .is_closed = false};
    id_list leaders = {0}, followers = {0};
    avd_status status = AVD_OK;
    while (status == AVD_OK && l.batch.count && leaders.count < order) {
        status = start_levels(&l, &leaders);
        status = status == AVD_OK && l.level.vertices.count ? climb(&l, &leaders) : status;
        if (l.level.vertices.count) {
            break;
        }
        if (status == AVD_OK && !drop_leaders(&l, &leaders, &followers)) {
            status = AVD_ERROR_MEMORY;
        }
    }
    topology->vertices.items = l.level.vertices.items;
    topology->vertices.count = l.level.vertices.count;
    topology->edges.items = l.level.edges.items;
    topology->edges.count = l.level.edges.count;
    topology->shared = l.beaten_by;
    l.level.vertices.items = NULL;
    l.level.edges.items = NULL;
    l.beaten_by = (avd_subsets){0};
    avd_ladder_free(&l);
    avd_array_free(&leaders);
    avd_array_free(&followers);
    return status;
}
