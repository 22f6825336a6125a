/* Each point lists routes to its few cheapest sites. Once the flow over those is balanced, the
 * finder tells whether the new offsets have made another site cheaper. If so that is listed too,
 * and the balancing goes on. Lists only grow, so this ends. */
#include "analysis/balance/flow.h"

#define LISTED 5
#define POINTS_AT_ONCE 262144U

/* As shares of the largest cost and of all demand: less is rounding. */
#define COST_NOISE 1e-12
#define AMOUNT_NOISE 1e-12

static bool list_move(avd_flow *f, avd_id from, avd_id to) {
    const avd_shipment *before = &f->routes.items[from], *after = &f->routes.items[to];
    avd_exits *exits = &f->exits[before->site];
    size_t k = 0;
    while (k < exits->count && exits->items[k].to != after->site) {
        k++;
    }
    return (k < exits->count || avd_array_push(exits, (avd_moves){after->site, {0}})) &&
           avd_heap_push(&exits->items[k].heap,
                         (avd_heap_entry){after->cost - before->cost, from, to});
}

static bool list_moves_from(avd_flow *f, avd_id from) {
    bool ok = true;
    for (avd_id to = f->first_route[f->routes.items[from].point]; ok && to != AVD_NONE;
         to = f->routes.items[to].next) {
        ok = to == from || list_move(f, from, to);
    }
    return ok;
}

static void clear_exits(avd_flow *f) {
    for (size_t site = 0; f->exits && site < f->division->count; site++) {
        for (size_t k = 0; k < f->exits[site].count; k++) {
            avd_array_free(&f->exits[site].items[k].heap);
        }
        avd_array_free(&f->exits[site]);
    }
}

const avd_heap_entry *avd_flow_cheapest(const avd_flow *f, avd_id from, avd_moves *moves,
                                        double *cost) {
    while (moves->heap.count > 0 && f->routes.items[moves->heap.items[0].id].flow == 0) {
        avd_heap_pop(&moves->heap);
    }
    if (moves->heap.count == 0) {
        return NULL;
    }
    *cost = moves->heap.items[0].key + f->division->offsets[from] - f->division->offsets[moves->to];
    return moves->heap.items;
}

avd_status avd_flow_shift(avd_flow *f, avd_id from, avd_id to, double amount) {
    avd_shipment *before = &f->routes.items[from], *after = &f->routes.items[to];
    const bool is_new = after->flow == 0;
    before->flow -= amount;
    after->flow += amount;
    f->excess[before->site] -= amount;
    f->excess[after->site] += amount;
    return !is_new || list_moves_from(f, to) ? AVD_OK : AVD_ERROR_MEMORY;
}

static avd_id route_to(const avd_flow *f, avd_id point, avd_id site) {
    avd_id route = f->first_route[point];
    while (route != AVD_NONE && f->routes.items[route].site != site) {
        route = f->routes.items[route].next;
    }
    return route;
}

avd_status avd_flow_open(avd_flow *f, avd_id point, avd_id site, double cost) {
    if (route_to(f, point, site) != AVD_NONE) {
        return AVD_OK;
    }
    const avd_id fresh = (avd_id)f->routes.count;
    bool ok = fresh < AVD_NONE && avd_array_push(&f->routes, (avd_shipment){cost, 0, point, site,
                                                                            f->first_route[point]});
    for (avd_id from = f->first_route[point]; ok && from != AVD_NONE;
         from = f->routes.items[from].next) {
        ok = f->routes.items[from].flow == 0 || list_move(f, from, fresh);
    }
    f->first_route[point] = ok ? fresh : f->first_route[point];
    return ok ? AVD_OK : AVD_ERROR_MEMORY;
}

/* Lists a point's cheapest sites, and sends to the first all flow that is not among the cheapest.
 */
static avd_status revise_point(avd_flow *f, avd_id point, const avd_id *sites, const double *costs,
                               bool *has_moved) {
    const double *offsets = f->division->offsets;
    const bool is_new = f->first_route[point] == AVD_NONE;
    avd_status status = AVD_OK;
    for (size_t k = 0; status == AVD_OK && k < LISTED && sites[k] != AVD_NONE; k++) {
        status = avd_flow_open(f, point, sites[k], costs[k] + offsets[sites[k]]);
        f->noise = avd_max(f->noise, COST_NOISE * (fabs(costs[k]) + offsets[sites[k]]));
    }
    if (status != AVD_OK || sites[0] == AVD_NONE) {
        return status;
    }
    const avd_id best = route_to(f, point, sites[0]);
    const double gap = costs[LISTED - 1] - costs[0];
    f->clearance = gap > f->noise ? avd_min(gap, f->clearance) : f->clearance;
    if (is_new) {
        *has_moved = true;
        f->excess[sites[0]] += f->routes.items[best].flow = f->points->amounts[point];
        return list_moves_from(f, best) ? AVD_OK : AVD_ERROR_MEMORY;
    }
    for (avd_id r = f->first_route[point]; status == AVD_OK && r != AVD_NONE;
         r = f->routes.items[r].next) {
        const avd_shipment route = f->routes.items[r];
        if (route.flow > 0 && r != best && route.cost - offsets[route.site] > costs[0] + f->noise) {
            *has_moved = true;
            status = avd_flow_shift(f, r, best, route.flow);
        }
    }
    return status;
}

static avd_status revise(avd_flow *f, bool *has_moved) {
    const size_t room = f->points->count < POINTS_AT_ONCE ? f->points->count : POINTS_AT_ONCE;
    avd_id *sites = avd_allocate(room, LISTED * sizeof *sites);
    double *costs = avd_allocate(room, LISTED * sizeof *costs);
    avd_status status = sites && costs ? AVD_OK : AVD_ERROR_MEMORY;
    avd_division_try(f->division, f->division->offsets);
    f->clearance = INFINITY;
    *has_moved = false;
    for (size_t first = 0; status == AVD_OK && first < f->points->count; first += room) {
        const size_t count = f->points->count - first < room ? f->points->count - first : room;
        status = avd_monitor_continue(&f->division->monitor, 0, 0)
                     ? avd_division_rank(f->division, f->points->places + first, count, LISTED,
                                         sites, costs)
                     : AVD_ERROR_CANCELLED;
        for (size_t i = 0; status == AVD_OK && i < count; i++) {
            status = revise_point(f, (avd_id)(first + i), sites + i * LISTED, costs + i * LISTED,
                                  has_moved);
        }
    }
    free(sites);
    free(costs);
    return status;
}

avd_status avd_flow_solve(avd_flow *f, avd_division *division, const avd_customers *points,
                          const double *quotas) {
    *f = (avd_flow){.division = division,
                    .points = points,
                    .first_route = avd_allocate(points->count, sizeof(avd_id)),
                    .exits = calloc(division->count, sizeof(avd_exits)),
                    .excess = avd_allocate(division->count, sizeof(double))};
    if (!f->first_route || !f->exits || !f->excess) {
        return AVD_ERROR_MEMORY;
    }
    memset(f->first_route, 0xff, points->count * sizeof *f->first_route);
    double total = 0;
    for (size_t site = 0; site < division->count; site++) {
        f->excess[site] = -quotas[site];
        total += quotas[site];
    }
    bool has_moved;
    avd_status status = revise(f, &has_moved);
    while (status == AVD_OK && has_moved) {
        status = avd_flow_even_out(f, AMOUNT_NOISE * total);
        status = status == AVD_OK ? revise(f, &has_moved) : status;
    }
    return status;
}

void avd_flow_free(avd_flow *f) {
    clear_exits(f);
    avd_array_free(&f->routes);
    free(f->first_route);
    free(f->exits);
    free(f->excess);
}
