#include "analysis/roadmap.h"

#include "base/heap.h"

bool avd_roadmap_add_stop(avd_roadmap *map, avd_point point) {
    return avd_array_push(&map->stops, (avd_stop){point, AVD_NONE, AVD_NONE, INFINITY});
}

static bool add_track(avd_roadmap *map, uint32_t from, uint32_t to, double clearance) {
    uint32_t *first = &map->stops.items[from].first;
    if (!avd_array_push(&map->tracks, (avd_track){to, *first, clearance})) {
        return false;
    }
    *first = (uint32_t)map->tracks.count - 1;
    return true;
}

bool avd_roadmap_join(avd_roadmap *map, uint32_t a, uint32_t b, double clearance) {
    return add_track(map, a, b, clearance) && add_track(map, b, a, clearance);
}

void avd_roadmap_free(avd_roadmap *map) {
    avd_array_free(&map->stops);
    avd_array_free(&map->tracks);
}

bool avd_roadmap_search(avd_roadmap *map, uint32_t start, uint32_t goal, avd_aim aim,
                        double least) {
    avd_stop *stops = map->stops.items;
    for (size_t i = 0; i < map->stops.count; i++) {
        stops[i].score = INFINITY;
        stops[i].arrival = AVD_NONE;
    }
    stops[start].score = aim == AVD_WIDEST ? -INFINITY : 0;
    avd_heap queue = {0};
    bool ok = avd_heap_push(&queue, (avd_heap_entry){stops[start].score, start, 0});
    while (ok && queue.count > 0 && queue.items[0].id != goal) {
        const avd_heap_entry e = avd_heap_pop(&queue);
        const avd_stop *here = &stops[e.id];
        for (uint32_t i = e.key > here->score ? AVD_NONE : here->first; ok && i != AVD_NONE;
             i = map->tracks.items[i].next) {
            const avd_track track = map->tracks.items[i];
            avd_stop *there = &stops[track.to];
            const double score = aim == AVD_WIDEST
                                     ? avd_max(e.key, -track.clearance)
                                     : e.key + avd_length(avd_sub(there->point, here->point));
            if (track.clearance >= least && score < there->score) {
                there->score = score;
                there->arrival = i;
                ok = avd_heap_push(&queue, (avd_heap_entry){score, track.to, 0});
            }
        }
    }
    avd_array_free(&queue);
    return ok;
}
