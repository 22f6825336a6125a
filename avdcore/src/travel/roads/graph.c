/* Makes a job's graph: the sites' doors, a stop at each, and the steps between the nodes. */
#include "travel/roads/graph.h"

#include "base/sort.h"
#include "sites/sites.h"

#define SITES_PER_CHECK 256

AVD_DEFINE_SORT_BY(sort_arrivals, avd_arrival, site)

bool avd_arrivals_group(avd_arrivals *lists, const avd_arrival_array *all, size_t place_count) {
    uint32_t *start = lists->start = calloc(place_count + 2, sizeof *start);
    lists->items = avd_allocate(all->count, sizeof *lists->items);
    bool ok = start && lists->items && all->count < AVD_NONE;
    for (size_t i = 0; ok && i < all->count; i++) {
        start[all->items[i].place + 2]++;
    }
    for (size_t place = 0; ok && place < place_count; place++) {
        start[place + 2] += start[place + 1];
    }
    for (size_t i = 0; ok && i < all->count; i++) {
        lists->items[start[all->items[i].place + 1]++] = all->items[i];
    }
    for (size_t place = 0; ok && place < place_count; place++) {
        const size_t count = start[place + 1] - start[place];
        ok = count < 2 || sort_arrivals(lists->items + start[place], count, NULL);
    }
    return ok;
}

void avd_arrivals_free(avd_arrivals *lists) {
    free(lists->start);
    free(lists->items);
    *lists = (avd_arrivals){0};
}

avd_status avd_roads_check(const avd_problem *problem, avd_error *error) {
    if (!problem->roads) {
        return AVD_OK;
    }
    const avd_ellipsoid *own = avd_metric_ellipsoid(problem->roads->metric);
    const avd_ellipsoid *given = avd_metric_ellipsoid(problem->metric);
    if (own ? !given || own->semi_major != given->semi_major ||
                  own->eccentricity != given->eccentricity
            : problem->metric != NULL) {
        return avd_fail(error, AVD_ERROR_UNSUPPORTED,
                        "the metric must be the one that the roads were built with");
    }
    if (problem->barriers != problem->roads->barriers) {
        return avd_fail(error, AVD_ERROR_UNSUPPORTED,
                        "the barriers must be those that the roads were built with");
    }
    if (problem->power) {
        return avd_fail(error, AVD_ERROR_UNSUPPORTED, "a power diagram cannot run along roads");
    }
    if (!(problem->snap >= 0)) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "the snap distance must be positive, not %g",
                        problem->snap);
    }
    return AVD_OK;
}

static avd_status find_doors(const avd_road_graph *g, const avd_problem *problem,
                             avd_road_doors *doors) {
    for (size_t i = 0; i < problem->member_count; i++) {
        double distance;
        if (!avd_find_doors(&g->access, problem->sites, avd_member(problem, i), doors, &distance)) {
            return AVD_ERROR_MEMORY;
        }
        if (i % SITES_PER_CHECK == 0 && !avd_monitor_continue(problem->monitor, 0, 0)) {
            return AVD_ERROR_CANCELLED;
        }
    }
    return AVD_OK;
}

/* Moves a link's positions down to the end of the stops so far, less those that only rounding
 * parts from each other or from an end. */
static uint32_t keep_stops(avd_road_graph *g, uint32_t link, avd_id_list ends,
                           const avd_road_doors *doors, bool *ok) {
    const avd_road_link *l = &g->roads->links.items[link];
    double *stops = g->stops + g->first_stop[link], last = avd_link_end(g->roads, l, 0);
    for (size_t i = 0; i < ends.count; i++) {
        const avd_road_door *door = &doors->items[ends.ids[i] / 2];
        stops[i] = ends.ids[i] % 2 ? door->to : door->from;
    }
    *ok = avd_sort_doubles(stops, ends.count);
    uint32_t kept = 0;
    for (size_t i = 0; i < ends.count; i++) {
        if (avd_min(stops[i] - last, avd_link_end(g->roads, l, 1) - stops[i]) > g->roads->slack) {
            last = stops[kept++] = stops[i];
        }
    }
    return kept;
}

static bool place_stops(avd_road_graph *g, const avd_road_doors *doors) {
    const size_t links = g->roads->links.count;
    avd_id_lists ends;
    bool ok = avd_id_lists_create(&ends, links);
    for (size_t i = 0; ok && i < 2 * doors->count; i++) {
        avd_id_lists_count(&ends, doors->items[i / 2].link);
    }
    g->first_stop = calloc(links + 1, sizeof *g->first_stop);
    g->stops = avd_allocate(2 * doors->count, sizeof *g->stops);
    ok = ok && avd_id_lists_open(&ends, links) && g->first_stop && g->stops;
    for (size_t i = 0; ok && i < 2 * doors->count; i++) {
        avd_id_lists_add(&ends, doors->items[i / 2].link, (avd_id)i);
    }
    for (uint32_t link = 0; ok && link < links; link++) {
        const avd_id_list own = avd_id_lists_get(&ends, link);
        g->first_stop[link + 1] =
            g->first_stop[link] + (own.count ? keep_stops(g, link, own, doors, &ok) : 0);
    }
    g->node_count = ok ? g->roads->node_count + g->first_stop[links] : 0;
    g->leg_count = ok ? links + g->first_stop[links] : 0;
    avd_id_lists_free(&ends);
    return ok;
}

uint32_t avd_leg_index_at(const avd_road_graph *g, uint32_t link, double position) {
    const double *stops = g->stops + g->first_stop[link];
    uint32_t low = 0, high = avd_leg_count(g, link) - 1;
    while (low < high) {
        const uint32_t middle = low + (high - low) / 2;
        const bool is_passed = stops[middle] <= position + g->roads->slack;
        low = is_passed ? middle + 1 : low;
        high = is_passed ? high : middle;
    }
    return low;
}

static bool open_door(avd_road_graph *g, avd_road_door door, avd_indices *nodes,
                      avd_arrival_array *covers) {
    uint32_t index = avd_leg_index_at(g, door.link, door.from);
    avd_road_leg leg = avd_leg_of(g, door.link, index);
    const bool at_far_end = door.from - leg.ends[0] > leg.ends[1] - door.from;
    bool ok = avd_array_push(nodes, leg.nodes[at_far_end]);
    for (index += at_far_end; ok && index < avd_leg_count(g, door.link); index++) {
        leg = avd_leg_of(g, door.link, index);
        if (door.to - leg.ends[0] <= leg.ends[1] - door.to) {
            break;
        }
        ok = avd_array_push(nodes, leg.nodes[1]) &&
             avd_array_push(covers, (avd_arrival){0, door.site, leg.number});
    }
    return ok;
}

/* The doors ascend by site. */
static bool open_doors(avd_road_graph *g, const avd_road_doors *doors) {
    avd_indices nodes = {0};
    avd_arrival_array covers = {0};
    g->entrances.start = calloc(g->site_count + 1, sizeof *g->entrances.start);
    bool ok = g->entrances.start && avd_array_reserve(&nodes, 1);
    for (size_t site = 0, i = 0; ok && site < g->site_count; site++) {
        for (; ok && i < doors->count && doors->items[i].site == site; i++) {
            ok = open_door(g, doors->items[i], &nodes, &covers) && nodes.count < AVD_NONE;
        }
        g->entrances.start[site + 1] = (uint32_t)nodes.count;
    }
    g->entrances.ids = nodes.items;
    ok = ok && (covers.count == 0 || avd_arrivals_group(&g->covers, &covers, g->leg_count));
    avd_array_free(&covers);
    return ok;
}

/* Counts the steps from each node, or else stores them. */
static void pass_legs(avd_road_graph *g) {
    for (uint32_t link = 0; link < g->roads->links.count; link++) {
        for (uint32_t i = 0; i < avd_leg_count(g, link); i++) {
            const avd_road_leg leg = avd_leg_of(g, link, i);
            for (int end = 0; end < 2; end++) {
                if (leg.pace[end] < INFINITY && g->steps) {
                    g->steps[g->first_step[leg.nodes[end] + 1]++] = (avd_road_step){
                        leg.pace[end] * (leg.ends[1] - leg.ends[0]), leg.nodes[!end]};
                } else if (leg.pace[end] < INFINITY) {
                    g->first_step[leg.nodes[end] + 2]++;
                }
            }
        }
    }
}

static bool list_steps(avd_road_graph *g) {
    g->first_step = calloc(g->node_count + 2, sizeof *g->first_step);
    if (!g->first_step) {
        return false;
    }
    pass_legs(g);
    for (size_t node = 0; node < g->node_count; node++) {
        g->first_step[node + 2] += g->first_step[node + 1];
    }
    g->steps = avd_allocate(g->first_step[g->node_count + 1], sizeof *g->steps);
    if (g->steps) {
        pass_legs(g);
    }
    return g->steps != NULL;
}

static bool list_terms(avd_road_graph *g, const avd_sites *sites) {
    g->terms = avd_allocate(sites->count, sizeof *g->terms);
    for (avd_id site = 0; g->terms && site < sites->count; site++) {
        g->terms[site] = (avd_road_terms){1 / avd_sites_value(sites, AVD_TERM_WEIGHT, site),
                                          -avd_sites_value(sites, AVD_TERM_OFFSET, site)};
    }
    return g->terms != NULL;
}

avd_status avd_road_graph_fill(avd_road_graph *g, const avd_problem *problem, avd_error *error) {
    g->roads = avd_roads_share(problem->roads);
    g->access = avd_road_access_of(problem);
    g->outward = problem->outward;
    g->farthest = problem->farthest;
    g->reach = problem->max_distance > 0
                   ? problem->max_distance + avd_distance_play(g, problem->max_distance)
                   : INFINITY;
    g->threads = avd_thread_count(problem->threads);
    g->site_count = problem->sites->count;
    avd_road_doors doors = {0};
    avd_status status = find_doors(g, problem, &doors);
    if (status == AVD_OK && doors.count > AVD_MAX_ROAD_POINTS) {
        status = avd_fail(error, AVD_ERROR_LIMIT, "the sites join the roads at more than %u places",
                          AVD_MAX_ROAD_POINTS);
    }
    if (status == AVD_OK && !(list_terms(g, problem->sites) && place_stops(g, &doors) &&
                              open_doors(g, &doors) && list_steps(g))) {
        status = AVD_ERROR_MEMORY;
    }
    avd_array_free(&doors);
    return avd_explain(status, error);
}

void avd_road_graph_free(avd_road_graph *graph) {
    avd_roads_free(graph->roads);
    free(graph->terms);
    avd_id_lists_free(&graph->entrances);
    avd_arrivals_free(&graph->covers);
    free(graph->first_stop);
    free(graph->stops);
    free(graph->first_step);
    free(graph->steps);
}
