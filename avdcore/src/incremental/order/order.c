/* Level j is the set of vertices at which exactly j sites beat the three. A vertex (a, b, c) of
 * level j - 1, beaten by H, is a leaf of the regions H + a, H + b and H + c of order j. Subdividing
 * these gives level j, and the edges of order j + 1.
 *
 * Some sites may beat all others everywhere, so that an order has one region and no leaves. They
 * are set aside as leaders, and the levels start again without them. */
#include "incremental/order/order.h"

#include "base/ids.h"
#include "incremental/order/naming.h"
#include "incremental/order/subdivide.h"

#include <string.h>

enum {
    REGION_BLOCK = 1 << 10
};

typedef AVD_ARRAY(avd_id) id_list;

typedef struct ladder {
    const avd_system *system;
    avd_site_batch batch; /* without the leaders */
    size_t site_count, order, max_vertices;
    id_list leaders, followers;

    /* The hidden sites that each site helps to hide; last, those whose hiders are not known. */
    avd_id *hidden_ends;
    id_list hidden;

    avd_level level; /* its regions are those in `beaten_by` */
    avd_subsets beaten_by;

    /* During a step: the next order's regions, and the corners of `level` sorted by them. */
    avd_subsets regions;
    avd_id *corners, *corner_ends;
    avd_level *parts;
    avd_divider *dividers;
} ladder;

/* Sorts the indices below `count` by keys, leaving out AVD_NONE. ends[key] is where a key's end. */
static bool sort_by_key(const avd_id *keys, size_t count, size_t key_count, avd_id *sorted,
                        avd_id **ends) {
    free(*ends);
    *ends = calloc(key_count + 1, sizeof **ends);
    if (!*ends) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        (*ends)[keys[i] + 1] += keys[i] != AVD_NONE;
    }
    for (size_t key = 1; key < key_count; key++) {
        (*ends)[key] += (*ends)[key - 1];
    }
    for (size_t i = 0; i < count; i++) {
        if (keys[i] != AVD_NONE) {
            sorted[(*ends)[keys[i]]++] = (avd_id)i;
        }
    }
    return true;
}

static avd_status find_hiders(const ladder *l, const avd_mesh *mesh, id_list *hiders,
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

static avd_status list_hidden(ladder *l, const avd_mesh *mesh) {
    id_list hiders = {0}, sites = {0};
    avd_status status = find_hiders(l, mesh, &hiders, &sites);
    if (status == AVD_OK && !(avd_array_reserve(&l->hidden, sites.count) &&
                              sort_by_key(hiders.items, hiders.count, l->site_count + 1,
                                          l->hidden.items, &l->hidden_ends))) {
        status = AVD_ERROR_MEMORY;
    }
    l->hidden.count = status == AVD_OK ? sites.count : 0;
    for (size_t i = 0; i < l->hidden.count; i++) {
        l->hidden.items[i] = sites.items[l->hidden.items[i]];
    }
    avd_array_free(&hiders);
    avd_array_free(&sites);
    return status;
}

static bool is_among(const avd_id *sites, size_t count, avd_id site) {
    for (size_t i = 0; i < count; i++) {
        if (sites[i] == site) {
            return true;
        }
    }
    return false;
}

/* A hidden site can only come up where one of its hiders is among the region's sites. Plain points
 * hide just their duplicates, which come by rank, so only the first few can. */
static bool gather_hidden(const ladder *l, avd_id region, avd_divider *divider) {
    const avd_id *members = avd_subset(&l->regions, region);
    const size_t size = l->regions.size;
    const bool by_rank = l->system->straight && l->system->straight->weighting == AVD_UNWEIGHTED;
    divider->hidden.count = 0;
    for (size_t i = 0; i <= size && l->hidden.count; i++) {
        const size_t hider = i < size ? members[i] : l->site_count;
        const size_t first = hider ? l->hidden_ends[hider - 1] : 0;
        for (size_t j = first; j < l->hidden_ends[hider] && !(by_rank && j >= first + size); j++) {
            if (!is_among(members, size, l->hidden.items[j]) &&
                !avd_array_push(&divider->hidden, l->hidden.items[j])) {
                return false;
            }
        }
    }
    return true;
}

static bool gather_leaves(const ladder *l, avd_id region, avd_divider *divider) {
    divider->leaves.count = 0;
    for (size_t i = region ? l->corner_ends[region - 1] : 0; i < l->corner_ends[region]; i++) {
        const avd_id vertex = l->corners[i] / 3, corner = l->corners[i] % 3;
        const avd_id *sites = l->level.vertices.items[vertex].site;
        if (!avd_array_push(&divider->leaves,
                            (avd_leaf){vertex, sites[corner], sites[avd_next(corner)],
                                       sites[avd_previous(corner)]})) {
            return false;
        }
    }
    return true;
}

static avd_status subdivide_block(void *context, size_t block, size_t worker) {
    const ladder *l = context;
    avd_divider divider = l->dividers[worker];
    divider.system = l->system;
    divider.site_count = l->site_count;
    divider.with_edges = l->regions.size + 1 == l->order;
    divider.first_vertex = (avd_id)l->level.vertices.count;
    avd_level level = {0};
    avd_status status = AVD_OK;
    for (size_t region = block * REGION_BLOCK;
         region < l->regions.count && region < (block + 1) * REGION_BLOCK && status == AVD_OK;
         region++) {
        const bool ready = gather_leaves(l, (avd_id)region, &divider) &&
                           gather_hidden(l, (avd_id)region, &divider);
        status = ready ? avd_subdivide(&divider, (avd_id)region, &level) : AVD_ERROR_MEMORY;
    }
    l->dividers[worker] = divider;
    l->parts[block] = level;
    /* The work up to an order grows with its square. */
    const double done =
        ((double)l->regions.size + (double)(block * REGION_BLOCK) / (double)l->regions.count) /
        (double)l->order;
    return avd_monitor_continue(l->batch.monitor, worker, done * done) ? status
                                                                       : AVD_ERROR_CANCELLED;
}

static bool group_corners(ladder *l) {
    const size_t count = 3 * l->level.vertices.count;
    avd_id *keys = avd_allocate(count, sizeof *keys);
    free(l->corners);
    l->corners = avd_allocate(count, sizeof *l->corners);
    avd_extension *extensions = avd_allocate(count, sizeof *extensions);
    bool done = keys && l->corners && extensions;
    for (size_t vertex = 0; vertex < count / 3 && done; vertex++) {
        for (size_t i = 0; i < 3; i++) {
            extensions[3 * vertex + i] = (avd_extension){l->level.regions.items[vertex],
                                                         l->level.vertices.items[vertex].site[i]};
        }
    }
    done = done &&
           avd_name_extensions(&l->beaten_by, extensions, count, l->site_count, l->batch.threads,
                               &l->regions, keys) &&
           sort_by_key(keys, count, l->regions.count, l->corners, &l->corner_ends);
    free(extensions);
    free(keys);
    return done;
}

/* Appends a level whose edges number its vertices from `first`. */
static bool append_level(avd_level *all, const avd_level *part, size_t first) {
    const size_t count = all->vertices.count, total = count + part->vertices.count;
    if (!avd_array_reserve(&all->vertices, total) || !avd_array_reserve(&all->regions, total) ||
        !avd_array_reserve(&all->edges, all->edges.count + part->edges.count)) {
        return false;
    }
    for (size_t i = 0; i < part->vertices.count; i++) {
        all->vertices.items[count + i] = part->vertices.items[i];
        all->regions.items[count + i] = part->regions.items[i];
    }
    all->vertices.count = all->regions.count = total;
    for (size_t i = 0; i < part->edges.count; i++) {
        avd_topology_edge edge = part->edges.items[i];
        edge.from += edge.from >= first ? (avd_id)(count - first) : 0;
        edge.to += edge.to >= first ? (avd_id)(count - first) : 0;
        all->edges.items[all->edges.count++] = edge;
    }
    return true;
}

/* Appends the next level to `into`. */
static avd_status find_next_level(ladder *l, avd_level *into) {
    const size_t first = l->level.vertices.count;
    if (first > l->max_vertices / 2 || first > UINT32_MAX / 8) {
        return AVD_ERROR_LIMIT;
    }
    if (!group_corners(l)) {
        return AVD_ERROR_MEMORY;
    }
    const size_t blocks = (l->regions.count + REGION_BLOCK - 1) / REGION_BLOCK;
    l->parts = calloc(blocks + 1, sizeof *l->parts);
    if (!l->parts) {
        return AVD_ERROR_MEMORY;
    }
    avd_status status = avd_parallel_for(l->batch.threads, blocks, subdivide_block, l);
    for (size_t block = 0; block < blocks; block++) {
        if (status == AVD_OK && !append_level(into, &l->parts[block], first)) {
            status = AVD_ERROR_MEMORY;
        }
        avd_level_free(&l->parts[block]);
    }
    free(l->parts);
    return status;
}

/* With the next level empty, the leaders are those at any vertex at infinity of this one. */
static avd_status take_leaders(ladder *l) {
    for (size_t i = 0; i < l->level.vertices.count; i++) {
        const avd_id *sites = l->level.vertices.items[i].site;
        if (!avd_has_site(sites, AVD_INFINITY)) {
            continue;
        }
        if (!avd_array_reserve(&l->leaders, l->beaten_by.size + 3)) {
            return AVD_ERROR_MEMORY;
        }
        for (size_t j = 0; j < l->beaten_by.size; j++) {
            l->leaders.items[j] = avd_subset(&l->beaten_by, l->level.regions.items[i])[j];
        }
        memcpy(l->leaders.items + l->beaten_by.size, sites, 3 * sizeof *sites);
        l->leaders.count = avd_ids_sort_unique(l->leaders.items, l->beaten_by.size + 3) - 1;
        return AVD_OK;
    }
    return AVD_INCONSISTENT;
}

/* Ends with the last two levels and their edges in `level`, or with more leaders. */
static avd_status climb(ladder *l) {
    avd_status status = AVD_OK;
    for (bool stuck = false; status == AVD_OK && !stuck && l->beaten_by.size + 1 < l->order;) {
        const bool last = l->beaten_by.size + 2 == l->order;
        avd_level next = {0};
        status = find_next_level(l, last ? &l->level : &next);
        stuck = !last && next.vertices.count == 0;
        status = status == AVD_OK && stuck ? take_leaders(l) : status;
        if (!last) {
            avd_level_free(&l->level);
            l->level = next;
        }
        avd_subsets_free(&l->beaten_by);
        l->beaten_by = l->regions;
        l->regions = (avd_subsets){0};
    }
    return status;
}

/* The nearest diagram of the followers is the level of the leaders. */
static bool read_mesh(ladder *l, const avd_mesh *mesh) {
    const size_t size = l->leaders.count;
    const bool last = size + 1 == l->order;
    avd_subsets_free(&l->beaten_by);
    l->beaten_by.size = size;
    bool done = !size || avd_subsets_add(&l->beaten_by, l->leaders.items,
                                         l->leaders.items[size - 1]) != AVD_NONE;
    for (avd_id t = 0; t < mesh->triangles.count && done; t++) {
        const bool used = avd_in_use(&mesh->triangles.items[t]);
        done = !(used || last) || (avd_array_push(&l->level.vertices, avd_triple_of(mesh, t)) &&
                                   avd_array_push(&l->level.regions, 0));
        for (avd_id side = 4 * t; side < 4 * t + 3 && used && last && done; side++) {
            const avd_topology_edge edge = avd_topology_edge_of(mesh, side);
            done =
                edge.p > edge.q || edge.q == AVD_INFINITY || avd_array_push(&l->level.edges, edge);
        }
    }
    return done;
}

static bool drop_leaders(ladder *l) {
    if (!avd_array_reserve(&l->followers, l->batch.count)) {
        return false;
    }
    size_t kept = 0;
    for (size_t i = 0; i < l->batch.count; i++) {
        const avd_id site = avd_batch_site(&l->batch, i);
        l->followers.items[kept] = site;
        kept += !is_among(l->leaders.items, l->leaders.count, site);
    }
    l->batch.sites = l->followers.items;
    l->batch.count = kept;
    return true;
}

static avd_status start_levels(ladder *l) {
    avd_mesh mesh = avd_mesh_empty(l->system);
    avd_site_batch batch = l->batch;
    batch.monitor = NULL;
    avd_status status = avd_mesh_allow_sites(&mesh, l->site_count) ? avd_construct(&mesh, &batch)
                                                                   : AVD_ERROR_MEMORY;
    if (status == AVD_OK && mesh.lone != AVD_NO_SITE) {
        status = avd_array_push(&l->leaders, mesh.lone) ? AVD_OK : AVD_ERROR_MEMORY;
        avd_ids_sort_unique(l->leaders.items, l->leaders.count);
    } else if (status == AVD_OK) {
        status = read_mesh(l, &mesh) ? list_hidden(l, &mesh) : AVD_ERROR_MEMORY;
    }
    avd_mesh_free(&mesh);
    return status;
}

avd_status avd_construct_order(const avd_system *system, const avd_site_batch *batch,
                               size_t site_count, size_t order, size_t max_vertices,
                               avd_topology *topology) {
    ladder l = {system, *batch, site_count, order, max_vertices, .dividers = NULL};
    l.dividers = calloc(batch->threads, sizeof *l.dividers);
    avd_status status = l.dividers ? AVD_OK : AVD_ERROR_MEMORY;
    while (status == AVD_OK && l.batch.count && l.leaders.count < order) {
        status = start_levels(&l);
        status = status == AVD_OK && l.level.vertices.count ? climb(&l) : status;
        if (l.level.vertices.count) {
            break;
        }
        status = status == AVD_OK && !drop_leaders(&l) ? AVD_ERROR_MEMORY : status;
    }
    topology->vertices.items = l.level.vertices.items;
    topology->vertices.count = l.level.vertices.count;
    topology->edges.items = l.level.edges.items;
    topology->edges.count = l.level.edges.count;
    topology->shared = l.beaten_by;
    for (size_t i = 0; l.dividers && i < batch->threads; i++) {
        avd_divider_free(&l.dividers[i]);
    }
    avd_array_free(&l.level.regions);
    avd_array_free(&l.leaders);
    avd_array_free(&l.followers);
    avd_array_free(&l.hidden);
    free(l.dividers);
    free(l.hidden_ends);
    free(l.corners);
    free(l.corner_ends);
    return status;
}
