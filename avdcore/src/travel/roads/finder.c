/* The finder by road. Ranks come from the one search from all sites, which is run again if more
 * ranks are asked for than it found. Any other cost of a site takes a search from that site. */
#include "travel/roads/engine.h"

#include "travel/roads/places.h"
#include "travel/roads/ranking.h"
#include "travel/roads/search.h"

/* A search for one place looks at it each time that the front has grown by this factor. */
#define FRONT_GROWTH 1.25

/* Earlier searches stay, since other threads may be reading them. */
typedef struct search_result search_result;
struct search_result {
    size_t depth;
    avd_arrivals arrivals;
    search_result *earlier;
};

typedef struct road_finder {
    avd_finder head;
    avd_road_graph graph;
    avd_road_graph reversed; /* under `farthest`: for searches from a place */
    avd_lock *lock;          /* for searching again */
    search_result *_Atomic latest;
} road_finder;

static void free_results(search_result *result) {
    while (result) {
        search_result *earlier = result->earlier;
        avd_arrivals_free(&result->arrivals);
        free(result);
        result = earlier;
    }
}

static avd_status search_again(road_finder *f, size_t depth, avd_monitor *monitor,
                               avd_error *error) {
    search_result *result = calloc(1, sizeof *result);
    const avd_status status =
        result ? avd_search_roads(&f->graph, depth, monitor, &result->arrivals, error)
               : avd_fail_memory(error);
    if (status != AVD_OK) {
        free_results(result);
        return status;
    }
    result->depth = f->graph.farthest && depth > 1 ? SIZE_MAX : depth;
    result->earlier = f->latest;
    f->latest = result;
    return AVD_OK;
}

static avd_status deepen(const avd_finder *finder, size_t count, avd_error *error) {
    road_finder *f = (road_finder *)finder;
    const size_t depth = count < finder->site_count ? count : finder->site_count;
    avd_status status = AVD_OK;
    if (f->latest->depth < depth) {
        avd_lock_take(f->lock);
        status = f->latest->depth < depth ? search_again(f, depth, NULL, error) : AVD_OK;
        avd_lock_release(f->lock);
    }
    return status;
}

static avd_status fill(avd_finder *finder, const avd_sites *sites, const avd_options *options,
                       avd_error *error) {
    road_finder *f = (road_finder *)finder;
    avd_monitor monitor;
    avd_monitor_init(&monitor, options);
    monitor.progress = NULL;
    avd_problem problem = avd_problem_of(sites, options);
    problem.monitor = &monitor;
    f->lock = avd_lock_create();
    avd_status status = f->lock ? avd_roads_check(&problem, error) : avd_fail_memory(error);
    status = status == AVD_OK ? avd_road_graph_fill(&f->graph, &problem, error) : status;
    if (status == AVD_OK && problem.farthest) {
        problem.outward = !problem.outward;
        status = avd_road_graph_fill(&f->reversed, &problem, error);
    }
    const size_t depth =
        options->order > 1 && options->order <= finder->site_count ? options->order : 1;
    return status == AVD_OK ? search_again(f, depth, &monitor, error) : status;
}

static void release(avd_finder *finder) {
    road_finder *f = (road_finder *)finder;
    avd_road_graph_free(&f->graph);
    avd_road_graph_free(&f->reversed);
    avd_lock_free(f->lock);
    free_results(f->latest);
}

/* The dearest site at each of several roads need not be the dearest by the cheapest of them. */
static bool needs_own_search(const road_finder *f, const avd_road_feet *feet) {
    bool is_known = !f->graph.farthest || feet->count < 2 || f->latest->depth > 1;
    for (size_t i = 0; !is_known && i < feet->count; i++) {
        if (!avd_link_is_doubled(&f->graph.roads->links.items[feet->list[i].link])) {
            return true;
        }
    }
    return false;
}

static bool rank_from_place(const road_finder *f, const avd_road_feet *feet, avd_ranking *ranking) {
    avd_road_spot spots[AVD_MOST_FEET];
    avd_list_spots(&f->graph, feet, spots);
    avd_spread spread = {0};
    bool ok = avd_spread_start(&spread, &f->reversed, AVD_NONE);
    for (size_t i = 0; ok && i < 2 * feet->count; i++) {
        ok = avd_spread_reach(&spread, spots[i / 2].nodes[i % 2], spots[i / 2].lengths[i % 2]);
    }
    ok = ok && avd_spread_past(&spread, &f->reversed, INFINITY);
    for (avd_id site = 0; ok && site < f->graph.site_count; site++) {
        const avd_id_list nodes = avd_id_lists_get(&f->graph.entrances, site);
        double least = avd_covers_a_spot(&f->graph, site, spots, feet->count) ? 0 : INFINITY;
        for (size_t i = 0; i < nodes.count; i++) {
            least = avd_min(least, spread.distances[nodes.ids[i]]);
        }
        if (least < INFINITY) {
            avd_ranking_enter(&f->graph, ranking,
                              (avd_route){&(avd_arrival){.site = site}, 0, least});
        }
    }
    avd_spread_free(&spread);
    return ok;
}

static size_t rank(const avd_finder *finder, avd_point place, size_t count, avd_id *sites,
                   double *costs) {
    const road_finder *f = (const road_finder *)finder;
    avd_ranking ranking = {.wanted = count};
    ranking.sites = sites;
    ranking.costs = costs;
    if (deepen(finder, count, NULL) != AVD_OK) {
        return AVD_RANK_FAILED;
    }
    avd_road_feet feet;
    avd_find_feet(&f->graph.access, place, &feet);
    if (needs_own_search(f, &feet)) {
        return rank_from_place(f, &feet, &ranking) ? ranking.count : AVD_RANK_FAILED;
    }
    avd_rank_feet(&f->graph, &f->latest->arrivals, &feet, &ranking);
    return ranking.count;
}

/* NAN without memory. */
static double search_for(const avd_road_graph *g, avd_id site, const avd_road_feet *feet) {
    avd_road_spot spots[AVD_MOST_FEET];
    avd_list_spots(g, feet, spots);
    avd_spread spread = {0};
    double least = INFINITY;
    bool ok = avd_spread_start(&spread, g, site);
    while (ok && avd_spread_front(&spread) < least) {
        ok = avd_spread_past(&spread, g, FRONT_GROWTH * avd_spread_front(&spread));
        least = avd_least_distance(g, site, spread.distances, spots, feet->count);
    }
    avd_spread_free(&spread);
    return ok ? least : NAN;
}

static double distance(const avd_finder *finder, avd_id site, avd_point place, avd_point *foot) {
    const road_finder *f = (const road_finder *)finder;
    const avd_roads *roads = f->graph.roads;
    avd_road_feet feet;
    avd_find_feet(&f->graph.access, place, &feet);
    if (foot) {
        const avd_road_foot *first = feet.list;
        *foot = feet.count == 0
                    ? place
                    : avd_point_on_segment(
                          roads,
                          avd_segment_at(roads, &roads->links.items[first->link], first->position),
                          first->position);
    }
    avd_id owner;
    double cost;
    avd_route route;
    avd_ranking ranking = {1, 0, &owner, &cost, &route};
    avd_rank_feet(&f->graph, &f->latest->arrivals, &feet, &ranking);
    return ranking.count && owner == site ? route.distance
           : feet.count                   ? search_for(&f->graph, site, &feet)
                                          : INFINITY;
}

static double cost(const avd_finder *finder, avd_id site, avd_point place) {
    const road_finder *f = (const road_finder *)finder;
    return avd_road_cost(&f->graph, site, distance(finder, site, place, NULL));
}

static double snap(const avd_finder *finder, avd_point place) {
    avd_road_access access = ((const road_finder *)finder)->graph.access;
    access.snap = INFINITY;
    avd_road_feet feet;
    avd_find_feet(&access, place, &feet);
    return feet.distance;
}

static avd_status open_places(const avd_finder *finder, const avd_point *places, size_t count,
                              void **state) {
    return avd_road_open_places(&((const road_finder *)finder)->graph, places, count, state);
}

const avd_finder_ops avd_road_finder_ops = {.name = "along roads",
                                            .size = sizeof(road_finder),
                                            .fill = fill,
                                            .release = release,
                                            .deepen = deepen,
                                            .rank = rank,
                                            .cost = cost,
                                            .distance = distance,
                                            .snap = snap,
                                            .open_places = open_places,
                                            .site_costs = avd_road_site_costs,
                                            .close_places = avd_road_close_places};
