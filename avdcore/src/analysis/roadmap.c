#include "analysis/roadmap.h"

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

typedef struct entry {
    double score;
    uint32_t stop;
} entry;

typedef AVD_ARRAY(entry) heap;

static bool push(heap *h, entry e) {
    if (!avd_array_push(h, e)) {
        return false;
    }
    size_t at = h->count - 1;
    for (; at > 0 && e.score < h->items[(at - 1) / 2].score; at = (at - 1) / 2) {
        h->items[at] = h->items[(at - 1) / 2];
    }
    h->items[at] = e;
    return true;
}

static entry pop(heap *h) {
    const entry top = h->items[0], last = h->items[--h->count];
    size_t at = 0;
    for (size_t child = 1; child < h->count; at = child, child = 2 * at + 1) {
        child += child + 1 < h->count && h->items[child + 1].score < h->items[child].score;
        if (last.score <= h->items[child].score) {
            break;
        }
        h->items[at] = h->items[child];
    }
    h->items[at] = last;
    return top;
}

bool avd_roadmap_search(avd_roadmap *map, uint32_t start, uint32_t goal, avd_aim aim,
                        double least) {
    avd_stop *stops = map->stops.items;
    for (size_t i = 0; i < map->stops.count; i++) {
        stops[i].score = INFINITY;
        stops[i].arrival = AVD_NONE;
    }
    stops[start].score = aim == AVD_WIDEST ? -INFINITY : 0;
    heap queue = {0};
    bool ok = push(&queue, (entry){stops[start].score, start});
    while (ok && queue.count > 0 && queue.items[0].stop != goal) {
        const entry e = pop(&queue);
        const avd_stop *here = &stops[e.stop];
        for (uint32_t i = e.score > here->score ? AVD_NONE : here->first; ok && i != AVD_NONE;
             i = map->tracks.items[i].next) {
            const avd_track track = map->tracks.items[i];
            avd_stop *there = &stops[track.to];
            const double score = aim == AVD_WIDEST
                                     ? avd_max(e.score, -track.clearance)
                                     : e.score + avd_length(avd_sub(there->point, here->point));
            if (track.clearance >= least && score < there->score) {
                there->score = score;
                there->arrival = i;
                ok = push(&queue, (entry){score, track.to});
            }
        }
    }
    avd_array_free(&queue);
    return ok;
}
