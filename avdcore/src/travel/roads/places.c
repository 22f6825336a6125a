#include "travel/roads/places.h"

#include "travel/roads/ranking.h"
#include "travel/roads/search.h"

#define PLACES_PER_TASK 2048

/* The spots of a run of places, one place after another. */
typedef struct spot_block {
    AVD_ARRAY(avd_road_spot) spots;
    uint8_t counts[PLACES_PER_TASK];
} spot_block;

typedef struct located {
    const avd_road_graph *graph;
    const avd_point *places;
    size_t count, block_count;
    spot_block blocks[];
} located;

static avd_status locate_block(void *context, size_t index, size_t worker) {
    (void)worker;
    located *l = context;
    spot_block *block = &l->blocks[index];
    for (size_t i = 0; i < PLACES_PER_TASK && index * PLACES_PER_TASK + i < l->count; i++) {
        avd_road_feet feet;
        avd_find_feet(&l->graph->access, l->places[index * PLACES_PER_TASK + i], &feet);
        if (!avd_array_reserve(&block->spots, block->spots.count + AVD_MOST_FEET)) {
            return AVD_ERROR_MEMORY;
        }
        avd_list_spots(l->graph, &feet, block->spots.items + block->spots.count);
        block->spots.count += block->counts[i] = (uint8_t)feet.count;
    }
    return AVD_OK;
}

void avd_road_close_places(void *state) {
    located *l = state;
    for (size_t i = 0; i < l->block_count; i++) {
        avd_array_free(&l->blocks[i].spots);
    }
    free(l);
}

avd_status avd_road_open_places(const avd_road_graph *graph, const avd_point *places, size_t count,
                                void **state) {
    const size_t blocks = (count + PLACES_PER_TASK - 1) / PLACES_PER_TASK;
    located *l = *state = calloc(1, sizeof *l + blocks * sizeof *l->blocks);
    if (!l) {
        return AVD_ERROR_MEMORY;
    }
    *l = (located){graph, places, count, blocks};
    return avd_parallel_for(l->graph->threads, blocks, locate_block, l);
}

avd_status avd_road_site_costs(const void *state, avd_id site, double limit, double *costs) {
    const located *l = state;
    const avd_road_graph *g = l->graph;
    const double wanted = avd_max((limit - g->terms[site].shift) / g->terms[site].slope, 0);
    const double farthest = avd_min(wanted + avd_distance_play(g, wanted), g->reach);
    avd_spread spread = {0};
    const bool ok = avd_spread_start(&spread, g, site) && avd_spread_past(&spread, g, farthest);
    const avd_road_spot *spots = NULL;
    for (size_t i = 0; ok && i < l->count; i++) {
        const spot_block *block = &l->blocks[i / PLACES_PER_TASK];
        const size_t count = block->counts[i % PLACES_PER_TASK];
        spots = i % PLACES_PER_TASK ? spots : block->spots.items;
        const double least = avd_least_distance(g, site, spread.distances, spots, count);
        costs[i] = least <= farthest ? avd_road_cost(g, site, least) : INFINITY;
        spots += count;
    }
    avd_spread_free(&spread);
    return ok ? AVD_OK : AVD_ERROR_MEMORY;
}
