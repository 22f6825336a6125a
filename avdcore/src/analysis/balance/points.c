/* Offsets for points. The flow is solved for ever more of them, each time from the last offsets. It
 * leaves a few points split and on borders. Each of those goes whole to one site, and the offsets
 * are then nudged until no point lies on a border. */
#include "analysis/balance/flow.h"

#include "base/hash.h"
#include "base/hilbert.h"
#include "metric/ellipsoid.h"

/* Each level has so many times the points of the one before, and the first at least so many for
 * each site. */
#define LEVEL_FACTOR 4
#define FIRST_PER_SITE 2

#define ROUNDING_PASSES 8

typedef struct dealer {
    avd_division *division;
    avd_point_set places;
    AVD_ARRAY(double) amounts;
    double unit; /* the amount of every point, or NAN if they differ */
    avd_customers points;
    double *quotas, total, heaviest;
} dealer;

/* Points at one place cannot be parted, so they become one. */
static bool add_point(dealer *e, avd_point place, double amount) {
    const avd_division *d = e->division;
    const avd_box box = d->area->bounds;
    if (avd_metric_ellipsoid(d->options.metric) && (place.x < box.xmin || place.x > box.xmax)) {
        place.x -= 360 * floor((place.x - box.xmin) / 360);
    }
    avd_id site;
    double cost;
    if (amount == 0 || !avd_division_holds(d, place) ||
        (d->options.max_distance > 0 && !avd_finder_rank(d->finder, place, 1, &site, &cost))) {
        return true;
    }
    const avd_id id = avd_point_set_add(&e->places, place);
    if (id == AVD_NONE || (id == e->amounts.count && !avd_array_push(&e->amounts, 0))) {
        return false;
    }
    e->unit = e->total == 0 || e->unit == amount ? amount : NAN;
    e->total += amount;
    e->heaviest = avd_max(e->heaviest, e->amounts.items[id] += amount);
    return true;
}

static bool gather(dealer *e) {
    const avd_quotas *q = &e->division->quotas;
    bool ok = true;
    for (avd_id id = 0; ok && id < avd_sites_count(q->demand); id++) {
        size_t count = 0;
        for (size_t i = 0; i < avd_sites_part_count(q->demand, id); i++) {
            count += avd_sites_part(q->demand, id, i).count;
        }
        for (size_t i = 0; i < avd_sites_part_count(q->demand, id); i++) {
            const avd_part part = avd_sites_part(q->demand, id, i);
            for (size_t k = 0; ok && k < part.count; k++) {
                ok =
                    add_point(e, part.points[k], (q->amounts ? q->amounts[id] : 1) / (double)count);
            }
        }
    }
    return ok;
}

/* Equal points count 1 each and get whole quotas, so that the flow splits none. */
static bool arrange(dealer *e) {
    const avd_division *d = e->division;
    const size_t count = e->amounts.count;
    const bool is_whole = !isnan(e->unit);
    avd_id *order = avd_hilbert_order(e->places.points.items, count, d->threads);
    const bool ok = order && avd_customers_create(&e->points, count);
    for (size_t i = 0; ok && i < count; i++) {
        const double amount = e->amounts.items[order[i]];
        avd_customers_add(&e->points, e->places.points.items[order[i]],
                          is_whole ? round(amount / e->unit) : amount, order[i]);
    }
    e->total = is_whole ? round(e->total / e->unit) : e->total;
    e->heaviest = is_whole ? round(e->heaviest / e->unit) : e->heaviest;
    double sum = 0;
    for (size_t site = 0; site < d->count; site++) {
        const double quota = d->shares[site] * e->total;
        e->quotas[site] = is_whole ? round(sum + quota) - round(sum) : quota;
        sum += quota;
    }
    free(order);
    return ok;
}

/* Each run of `stride` points counts at its middle one. */
static avd_status solve_coarsely(dealer *e, size_t stride) {
    const avd_customers *all = &e->points;
    avd_customers few;
    avd_flow flow = {0};
    const bool ok = avd_customers_create(&few, all->count / stride + 1);
    for (size_t first = 0; ok && first < all->count; first += stride) {
        const size_t end = first + stride < all->count ? first + stride : all->count;
        double amount = 0;
        for (size_t i = first; i < end; i++) {
            amount += all->amounts[i];
        }
        avd_customers_add(&few, all->places[(first + end) / 2], amount, first);
    }
    const avd_status status =
        ok ? avd_flow_solve(&flow, e->division, &few, e->quotas) : AVD_ERROR_MEMORY;
    avd_flow_free(&flow);
    avd_customers_free(&few);
    return status == AVD_ERROR_NO_ANSWER ? AVD_OK : status;
}

/* Gives a point whole to the site that lacks the most without it, of those where it is cheapest. */
static avd_status give_whole(avd_flow *f, avd_id point, const bool *had_flow) {
    avd_id best = AVD_NONE;
    double lowest = INFINITY;
    for (avd_id r = f->first_route[point]; r != AVD_NONE; r = f->routes.items[r].next) {
        const double without = f->excess[f->routes.items[r].site] - f->routes.items[r].flow;
        best = had_flow[r] && without < lowest ? r : best;
        lowest = best == r ? without : lowest;
    }
    avd_status status = AVD_OK;
    for (avd_id r = f->first_route[point]; status == AVD_OK && r != AVD_NONE;
         r = f->routes.items[r].next) {
        if (r != best && f->routes.items[r].flow > 0) {
            status = avd_flow_shift(f, r, best, f->routes.items[r].flow);
        }
    }
    return status;
}

static avd_status make_whole(avd_flow *f) {
    bool *had_flow = avd_allocate(f->routes.count, sizeof *had_flow);
    avd_status status = had_flow ? AVD_OK : AVD_ERROR_MEMORY;
    for (size_t r = 0; had_flow && r < f->routes.count; r++) {
        had_flow[r] = f->routes.items[r].flow > 0;
    }
    for (int pass = 0; pass < ROUNDING_PASSES; pass++) {
        for (avd_id point = 0; status == AVD_OK && point < f->points->count; point++) {
            status = give_whole(f, point, had_flow);
        }
    }
    free(had_flow);
    return status;
}

typedef struct climb {
    double level; /* 0 until it is met; then 1 more than that of any site with which it ties */
    size_t exit;
    avd_id parent;
} climb;

/* A depth-first walk along the moves that are free. `room` becomes the cost of the next cheapest.
 */
static void find_levels(avd_flow *f, avd_id site, climb *climbs, double *room) {
    for (climbs[site] = (climb){1, 0, AVD_NONE}; site != AVD_NONE;) {
        climb *own = &climbs[site];
        if (own->exit == f->exits[site].count) {
            site = own->parent;
            continue;
        }
        avd_moves *moves = &f->exits[site].items[own->exit];
        double cost;
        if (!avd_flow_cheapest(f, site, moves, &cost)) {
            own->exit++;
        } else if (cost > 2 * f->noise) {
            *room = avd_min(cost, *room);
            own->exit++;
        } else if (climbs[moves->to].level > 0) {
            own->level = avd_max(own->level, climbs[moves->to].level + 1);
            own->exit++;
        } else {
            climbs[moves->to] = (climb){1, 0, site};
            site = moves->to;
        }
    }
}

/* A site that holds a point on a border must rise above the site across it. */
static avd_status nudge(avd_flow *f) {
    avd_division *d = f->division;
    climb *climbs = calloc(d->count, sizeof *climbs);
    if (!climbs) {
        return AVD_ERROR_MEMORY;
    }
    double room = avd_min(f->clearance, 1e9 * f->noise), highest = 1;
    for (avd_id site = 0; site < d->count; site++) {
        if (climbs[site].level == 0) {
            find_levels(f, site, climbs, &room);
        }
        highest = avd_max(highest, climbs[site].level);
    }
    for (avd_id site = 0; site < d->count; site++) {
        d->offsets[site] += room * climbs[site].level / highest;
    }
    free(climbs);
    avd_division_try(d, d->offsets);
    return AVD_OK;
}

static double worst_miss(const dealer *e, const double *excess, avd_id *site) {
    double worst = -1;
    for (avd_id i = 0; i < e->division->count; i++) {
        const double miss = fabs(excess[i] + e->quotas[i] - e->division->shares[i] * e->total);
        *site = miss > worst ? i : *site;
        worst = avd_max(miss, worst);
    }
    return worst;
}

static avd_status give_up(const dealer *e, const double *excess) {
    avd_id site = 0;
    const double miss = worst_miss(e, excess, &site);
    return avd_division_give_up(e->division, site, miss / (e->division->shares[site] * e->total));
}

/* Points that tie between the same two sites stay together, whatever the flow did with them. */
static avd_status verify(const dealer *e, double *excess) {
    avd_id site = 0, *owners = avd_allocate(e->points.count, sizeof *owners);
    const double allowed = avd_max(worst_miss(e, excess, &site), e->heaviest) + 1e-9 * e->total;
    const avd_status status =
        owners ? avd_division_rank(e->division, e->points.places, e->points.count, 1, owners, NULL)
               : AVD_ERROR_MEMORY;
    for (size_t i = 0; i < e->division->count; i++) {
        excess[i] = -e->quotas[i];
    }
    for (size_t i = 0; status == AVD_OK && i < e->points.count; i++) {
        excess[owners[i]] += e->points.amounts[i];
    }
    free(owners);
    return status == AVD_OK && worst_miss(e, excess, &site) > allowed ? give_up(e, excess) : status;
}

static avd_status solve(dealer *e) {
    avd_division *d = e->division;
    size_t stride = 1;
    while (e->points.count / (stride * LEVEL_FACTOR) >= FIRST_PER_SITE * d->count) {
        stride *= LEVEL_FACTOR;
    }
    avd_status status = AVD_OK;
    for (; status == AVD_OK && stride > 1; stride /= LEVEL_FACTOR) {
        d->monitor.from = 0.5 / (double)stride;
        d->monitor.to = 1 / (double)stride;
        status = solve_coarsely(e, stride);
    }
    d->monitor.from = 0.5;
    d->monitor.to = 0.9;
    avd_flow flow = {0};
    if (status == AVD_OK) {
        status = avd_flow_solve(&flow, d, &e->points, e->quotas);
        status = status == AVD_ERROR_NO_ANSWER ? give_up(e, flow.excess) : status;
    }
    status = status == AVD_OK ? make_whole(&flow) : status;
    status = status == AVD_OK ? nudge(&flow) : status;
    status = status == AVD_OK ? verify(e, flow.excess) : status;
    avd_flow_free(&flow);
    return status;
}

avd_status avd_divide_points(avd_division *division) {
    dealer e = {.division = division, .quotas = avd_allocate(division->count, sizeof(double))};
    const avd_status status = !e.quotas || !gather(&e) ? AVD_ERROR_MEMORY
                              : e.total == 0
                                  ? avd_fail(division->error, AVD_ERROR_NO_ANSWER,
                                             "no demand lies within reach in the study area")
                              : arrange(&e) ? solve(&e)
                                            : AVD_ERROR_MEMORY;
    avd_point_set_free(&e.places);
    avd_array_free(&e.amounts);
    avd_customers_free(&e.points);
    free(e.quotas);
    return status;
}
