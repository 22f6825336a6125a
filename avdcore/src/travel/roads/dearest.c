/* The dearest site needs a search from each site. A leg's floor is the most that some site costs
 * all along it, and a site that never rises to the floor is not listed for that leg. The sites come
 * in a scrambled order, so a floor is raised about as often as the logarithm of their number.
 *
 * A site that a leg lacks at either end is thus known not to be the dearest there. */
#include "travel/roads/search.h"

#include "base/scramble.h"
#include "base/sort.h"

typedef struct census {
    const avd_road_graph *graph;
    bool keeps_all;
    avd_id *sites; /* of the searches at hand */
    avd_spread *spreads;
    double *floors;      /* of each leg */
    avd_id *last_listed; /* at each node, plus one */
    avd_arrival_array *found;
} census;

static inline bool scrambled_precedes(const avd_id *a, const avd_id *b, const void *context) {
    (void)context;
    return avd_mix(*a + 1ULL) < avd_mix(*b + 1ULL);
}

AVD_DEFINE_SORT(scramble, avd_id, scrambled_precedes)

static avd_status spread_site(void *context, size_t index, size_t worker) {
    (void)worker;
    const census *c = context;
    return avd_spread_start(&c->spreads[index], c->graph, c->sites[index]) &&
                   avd_spread_past(&c->spreads[index], c->graph, INFINITY)
               ? AVD_OK
               : AVD_ERROR_MEMORY;
}

static bool may_be_dearest(census *c, const avd_road_leg *leg, avd_id site, const double *at) {
    const avd_road_graph *g = c->graph;
    const double first = at[leg->nodes[0]], last = at[leg->nodes[1]];
    const double length = leg->ends[1] - leg->ends[0];
    const double most =
        avd_min(first + avd_paced(leg->pace[0], length), last + avd_paced(leg->pace[1], length));
    if (most == INFINITY) {
        return false;
    }
    double *floor = &c->floors[leg->number];
    *floor = avd_max(*floor, avd_road_cost(g, site, avd_min(first, last)));
    return avd_road_cost(g, site, most + 4 * avd_distance_play(g, most)) >= *floor;
}

static bool list_at(census *c, uint32_t node, avd_id site, const double *at) {
    const bool is_listed = c->last_listed[node] == site + 1;
    c->last_listed[node] = site + 1;
    return is_listed || avd_array_push(c->found, (avd_arrival){at[node], site, node});
}

/* Where roads lie on top of each other, one's floor says nothing of the cheaper of the two. */
static bool list_site(census *c, avd_id site, const double *at) {
    const avd_road_graph *g = c->graph;
    bool ok = true;
    for (uint32_t link = 0; ok && link < g->roads->links.count; link++) {
        const bool keeps_all = c->keeps_all || avd_link_is_doubled(&g->roads->links.items[link]);
        for (uint32_t i = 0; ok && i < avd_leg_count(g, link); i++) {
            const avd_road_leg leg = avd_leg_of(g, link, i);
            if (keeps_all || may_be_dearest(c, &leg, site, at)) {
                ok = list_at(c, leg.nodes[0], site, at) && list_at(c, leg.nodes[1], site, at);
            }
        }
    }
    return ok;
}

static avd_status search_each(census *c, size_t count, size_t most, avd_monitor *monitor) {
    const size_t threads = c->graph->threads;
    avd_status status = AVD_OK;
    for (size_t done = 0; status == AVD_OK && done < count; done += threads) {
        const size_t batch = count - done < threads ? count - done : threads;
        status = avd_parallel_for(threads, batch, spread_site, c);
        for (size_t i = 0; status == AVD_OK && i < batch; i++, c->sites++) {
            status = !list_site(c, *c->sites, c->spreads[i].distances) ? AVD_ERROR_MEMORY
                     : c->found->count > most                          ? AVD_ERROR_LIMIT
                                                                       : AVD_OK;
        }
        if (status == AVD_OK && !avd_monitor_continue(monitor, 0, (double)done / (double)count)) {
            status = AVD_ERROR_CANCELLED;
        }
    }
    return status;
}

avd_status avd_list_dearest(const avd_road_graph *g, size_t depth, size_t most,
                            avd_monitor *monitor, avd_arrival_array *found) {
    avd_id *sites = avd_allocate(g->site_count, sizeof *sites);
    census c = {g,
                depth > 1,
                sites,
                calloc(g->threads, sizeof *c.spreads),
                avd_allocate(g->leg_count, sizeof *c.floors),
                calloc(g->node_count, sizeof *c.last_listed),
                found};
    const bool ok = sites && c.spreads && c.floors && c.last_listed;
    size_t count = 0;
    for (avd_id site = 0; ok && site < g->site_count; site++) {
        sites[count] = site;
        count += avd_id_lists_get(&g->entrances, site).count > 0;
    }
    for (size_t leg = 0; ok && leg < g->leg_count; leg++) {
        c.floors[leg] = -INFINITY;
    }
    const avd_status status = ok && scramble(sites, count, NULL)
                                  ? search_each(&c, count, most, monitor)
                                  : AVD_ERROR_MEMORY;
    for (size_t i = 0; c.spreads && i < g->threads; i++) {
        avd_spread_free(&c.spreads[i]);
    }
    free(sites);
    free(c.spreads);
    free(c.floors);
    free(c.last_listed);
    return status;
}
