#include "incremental/order/ladder.h"

#include "incremental/order/naming.h"

enum {
    REGION_BLOCK = 1 << 10
};

typedef struct step {
    const avd_ladder *ladder;
    bool with_edges;
    avd_id_lists corners; /* of the ladder's level, by the region that they are a leaf of */
    avd_level *parts, *into;
    size_t *first_vertices, *first_edges; /* of each part in `into` */
} step;

/* A hidden site can only come up where one of its hiders is among the region's sites. Plain points
 * hide just their duplicates, which come by rank, so only the first few can. */
static bool gather_hidden(const avd_ladder *l, avd_id region, avd_divider *divider) {
    const avd_id *members = avd_subset(&l->regions, region);
    const size_t size = l->regions.size;
    const bool by_rank = l->system->straight && l->system->straight->weighting == AVD_UNWEIGHTED;
    divider->hidden.count = 0;
    for (size_t i = 0; i <= size && l->hidden.ids; i++) {
        const avd_id_list own = avd_id_lists_get(&l->hidden, i < size ? members[i] : l->site_count);
        for (size_t j = 0; j < own.count && !(by_rank && j >= size); j++) {
            if (avd_ids_find(members, size, own.ids[j]) == AVD_NONE &&
                !avd_array_push(&divider->hidden, own.ids[j])) {
                return false;
            }
        }
    }
    return true;
}

static bool gather_leaves(const step *s, avd_id region, avd_divider *divider) {
    const avd_id_list corners = avd_id_lists_get(&s->corners, region);
    if (!avd_array_reserve(&divider->leaves, corners.count)) {
        return false;
    }
    for (size_t i = 0; i < corners.count; i++) {
        const avd_id vertex = corners.ids[i] / 3;
        divider->leaves.items[i] =
            avd_leaf_at(vertex, s->ladder->level.vertices.items[vertex].site, corners.ids[i] % 3);
    }
    divider->leaves.count = corners.count;
    return true;
}

static avd_status subdivide_block(void *context, size_t block, size_t worker) {
    const step *s = context;
    const avd_ladder *l = s->ladder;
    avd_divider divider = l->dividers[worker];
    divider.system = l->system;
    divider.site_count = l->site_count;
    divider.is_closed = l->is_closed;
    divider.with_edges = s->with_edges;
    divider.first_vertex = (avd_id)l->level.vertices.count;
    avd_level level = {0};
    avd_status status = AVD_OK;
    for (size_t region = block * REGION_BLOCK;
         region < l->regions.count && region < (block + 1) * REGION_BLOCK && status == AVD_OK;
         region++) {
        const bool ready = gather_leaves(s, (avd_id)region, &divider) &&
                           gather_hidden(l, (avd_id)region, &divider);
        status = ready ? avd_subdivide(&divider, (avd_id)region, &level) : AVD_ERROR_MEMORY;
    }
    l->dividers[worker] = divider;
    s->parts[block] = level;
    /* The work up to an order grows with its square. */
    const double done =
        ((double)l->regions.size + (double)(block * REGION_BLOCK) / (double)l->regions.count) /
        (double)l->order;
    return avd_monitor_continue(l->batch.monitor, worker, done * done) ? status
                                                                       : AVD_ERROR_CANCELLED;
}

static avd_extension corner_of(const void *context, size_t corner) {
    const avd_level *level = context;
    const avd_id region = level->regions.items[corner / 3];
    return (avd_extension){
        region, region == AVD_NONE ? AVD_NONE : level->vertices.items[corner / 3].site[corner % 3]};
}

static bool group_corners(avd_ladder *l, avd_id_lists *corners) {
    const size_t count = 3 * l->level.vertices.count;
    const avd_extensions extensions = {&l->beaten_by, corner_of, &l->level, count};
    avd_id *keys = avd_allocate(count, sizeof *keys);
    bool done = keys && avd_name_extensions(&extensions, l->site_count, l->batch.threads,
                                            &l->regions, keys);
    done = done && avd_id_lists_of(corners, keys, count, l->regions.count);
    free(keys);
    return done;
}

static avd_status append_part(void *context, size_t block, size_t worker) {
    (void)worker;
    const step *s = context;
    const avd_level *part = &s->parts[block];
    const size_t at = s->first_vertices[block], first = s->ladder->level.vertices.count;
    for (size_t i = 0; i < part->vertices.count; i++) {
        s->into->vertices.items[at + i] = part->vertices.items[i];
        s->into->regions.items[at + i] = part->regions.items[i];
    }
    const avd_id shift = (avd_id)(at - s->first_vertices[0]);
    for (size_t i = 0; i < part->edges.count; i++) {
        avd_topology_edge edge = part->edges.items[i];
        edge.from += edge.from >= first ? shift : 0;
        edge.to += edge.to >= first ? shift : 0;
        s->into->edges.items[s->first_edges[block] + i] = edge;
    }
    return AVD_OK;
}

static bool append_parts(step *s, size_t blocks) {
    avd_level *all = s->into;
    size_t vertices = all->vertices.count, edges = all->edges.count;
    for (size_t block = 0; block < blocks; block++) {
        s->first_vertices[block] = vertices;
        s->first_edges[block] = edges;
        vertices += s->parts[block].vertices.count;
        edges += s->parts[block].edges.count;
    }
    if (!avd_array_reserve(&all->vertices, vertices) ||
        !avd_array_reserve(&all->regions, vertices) || !avd_array_reserve(&all->edges, edges)) {
        return false;
    }
    avd_parallel_for(s->ladder->batch.threads, blocks, append_part, s);
    all->vertices.count = all->regions.count = vertices;
    all->edges.count = edges;
    return true;
}

static avd_status subdivide_all(step *s) {
    const size_t blocks = (s->ladder->regions.count + REGION_BLOCK - 1) / REGION_BLOCK;
    s->parts = calloc(blocks + 1, sizeof *s->parts);
    s->first_vertices = avd_allocate(blocks, sizeof *s->first_vertices);
    s->first_edges = avd_allocate(blocks, sizeof *s->first_edges);
    avd_status status = s->parts && s->first_vertices && s->first_edges
                            ? avd_parallel_for(s->ladder->batch.threads, blocks, subdivide_block, s)
                            : AVD_ERROR_MEMORY;
    status = status == AVD_OK && !append_parts(s, blocks) ? AVD_ERROR_MEMORY : status;
    for (size_t block = 0; s->parts && block < blocks; block++) {
        avd_level_free(&s->parts[block]);
    }
    free(s->parts);
    free(s->first_vertices);
    free(s->first_edges);
    return status;
}

avd_status avd_ladder_mesh(const avd_ladder *ladder, avd_mesh *mesh) {
    avd_site_batch batch = ladder->batch;
    batch.monitor = NULL;
    *mesh = avd_mesh_empty(ladder->system);
    return avd_mesh_allow_sites(mesh, ladder->site_count) ? avd_construct(mesh, &batch)
                                                          : AVD_ERROR_MEMORY;
}

avd_status avd_ladder_step(avd_ladder *ladder, bool with_edges, avd_level *into) {
    const size_t count = ladder->level.vertices.count;
    if (count > ladder->max_vertices / 2 || count > UINT32_MAX / 8) {
        return AVD_ERROR_LIMIT;
    }
    if (!ladder->dividers) {
        ladder->dividers = calloc(ladder->batch.threads, sizeof *ladder->dividers);
    }
    step s = {.ladder = ladder, .with_edges = with_edges, .into = into};
    const avd_status status = ladder->dividers && group_corners(ladder, &s.corners)
                                  ? subdivide_all(&s)
                                  : AVD_ERROR_MEMORY;
    avd_id_lists_free(&s.corners);
    return status;
}

void avd_ladder_shift(avd_ladder *ladder) {
    avd_subsets_free(&ladder->beaten_by);
    ladder->beaten_by = ladder->regions;
    ladder->regions = (avd_subsets){0};
}

void avd_ladder_free(avd_ladder *ladder) {
    for (size_t i = 0; ladder->dividers && i < ladder->batch.threads; i++) {
        avd_divider_free(&ladder->dividers[i]);
    }
    free(ladder->dividers);
    avd_id_lists_free(&ladder->hidden);
    avd_level_free(&ladder->level);
    avd_subsets_free(&ladder->beaten_by);
    avd_subsets_free(&ladder->regions);
}
