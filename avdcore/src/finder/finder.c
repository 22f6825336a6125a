/* The public calls, for any kind of finder. */
#include "finder/finder.h"
#include "base/error.h"
#include "base/hilbert.h"
#include "base/parallel.h"

#include <math.h>
#include <string.h>

#define PLACES_PER_TASK 2048

void avd_finder_free(avd_finder *finder) {
    if (finder) {
        finder->ops->release(finder);
        avd_metric_free(finder->metric);
        free(finder);
    }
}

size_t avd_finder_rank(const avd_finder *finder, avd_point place, size_t count, avd_id *sites,
                       double *costs) {
    const size_t found = count > 0 && isfinite(place.x) && isfinite(place.y)
                             ? finder->ops->rank(finder, place, count, sites, costs)
                             : 0;
    return found == AVD_RANK_FAILED ? 0 : found;
}

double avd_finder_snap(const avd_finder *finder, avd_point place) {
    return !isfinite(place.x) || !isfinite(place.y) ? NAN
           : finder->ops->snap                      ? finder->ops->snap(finder, place)
                                                    : 0;
}

double avd_finder_cost(const avd_finder *finder, avd_id site, avd_point place) {
    return finder->ops->cost(finder, site, place);
}

double avd_finder_distance(const avd_finder *finder, avd_id site, avd_point place,
                           avd_point *foot) {
    return finder->ops->distance(finder, site, place, foot);
}

/* Many places at once. Along a Hilbert curve, each search finds the last one's nodes in cache. */
typedef struct batch {
    const avd_finder *finder;
    const avd_point *places;
    const avd_id *order;
    size_t place_count, count;
    avd_id *sites;
    double *costs;
} batch;

static avd_status rank_some(void *context, size_t task, size_t worker) {
    (void)worker;
    const batch *b = context;
    double *costs = avd_allocate(b->count, sizeof *costs);
    if (!costs) {
        return AVD_ERROR_MEMORY;
    }
    for (size_t i = task * PLACES_PER_TASK; i < (task + 1) * PLACES_PER_TASK && i < b->place_count;
         i++) {
        const size_t place = b->order[i];
        avd_id *sites = b->sites + place * b->count;
        const size_t found =
            b->count ? b->finder->ops->rank(b->finder, b->places[place], b->count, sites, costs)
                     : 0;
        if (found == AVD_RANK_FAILED) {
            free(costs);
            return AVD_ERROR_MEMORY;
        }
        for (size_t k = found; k < b->count; k++) {
            sites[k] = AVD_NONE;
            costs[k] = NAN;
        }
        if (b->costs) {
            memcpy(b->costs + place * b->count, costs, b->count * sizeof *costs);
        }
    }
    free(costs);
    return AVD_OK;
}

avd_status avd_finder_rank_all(const avd_finder *finder, const avd_point *places,
                               size_t place_count, size_t count, avd_id *sites, double *costs,
                               avd_error *error) {
    if (place_count >= AVD_NONE) {
        return avd_fail(error, AVD_ERROR_LIMIT, "too many places for one call");
    }
    for (size_t i = 0; i < place_count; i++) {
        if (!isfinite(places[i].x) || !isfinite(places[i].y)) {
            return avd_fail(error, AVD_ERROR_ARGUMENT, "place %zu is not finite", i);
        }
    }
    if (place_count == 0) {
        return AVD_OK;
    }
    const avd_status status =
        finder->ops->deepen ? finder->ops->deepen(finder, count, error) : AVD_OK;
    if (status != AVD_OK) {
        return status;
    }
    const size_t threads = avd_thread_count(finder->threads);
    avd_id *order = avd_hilbert_order(places, place_count, threads);
    batch b = {finder, places, order, place_count, count, NULL, NULL};
    b.sites = sites;
    b.costs = costs;
    const size_t tasks = (place_count + PLACES_PER_TASK - 1) / PLACES_PER_TASK;
    const bool ok = order && avd_parallel_for(threads, tasks, rank_some, &b) == AVD_OK;
    free(order);
    return ok ? AVD_OK : avd_fail_memory(error);
}
