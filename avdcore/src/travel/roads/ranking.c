/* The lists of arrivals ascend by site, so merging them meets each site once. */
#include "travel/roads/ranking.h"

static avd_road_spot spot_at(const avd_road_graph *graph, uint32_t link, double position) {
    const avd_road_leg leg = avd_leg_of(graph, link, avd_leg_index_at(graph, link, position));
    const double apart[2] = {position - leg.ends[0], leg.ends[1] - position};
    const int nearer = apart[1] < apart[0];
    if (apart[nearer] <= graph->roads->slack) {
        return (avd_road_spot){{leg.nodes[nearer], leg.nodes[nearer]}, AVD_NONE, {0, 0}};
    }
    return (avd_road_spot){{leg.nodes[0], leg.nodes[1]},
                           leg.number,
                           {avd_paced(leg.pace[0], apart[0]), avd_paced(leg.pace[1], apart[1])}};
}

void avd_list_spots(const avd_road_graph *g, const avd_road_feet *feet, avd_road_spot *spots) {
    for (size_t i = 0; i < feet->count; i++) {
        spots[i] = spot_at(g, feet->list[i].link, feet->list[i].position);
    }
}

bool avd_covers_a_spot(const avd_road_graph *g, avd_id site, const avd_road_spot *spots,
                       size_t count) {
    for (const avd_road_spot *s = spots; g->covers.start && s < spots + count; s++) {
        for (uint32_t i = s->leg == AVD_NONE ? 0 : g->covers.start[s->leg];
             s->leg != AVD_NONE && i < g->covers.start[s->leg + 1]; i++) {
            if (g->covers.items[i].site == site) {
                return true;
            }
        }
    }
    return false;
}

double avd_least_distance(const avd_road_graph *g, avd_id site, const double *distances,
                          const avd_road_spot *spots, size_t count) {
    double least = avd_covers_a_spot(g, site, spots, count) ? 0 : INFINITY;
    for (const avd_road_spot *s = spots; s < spots + count; s++) {
        least = avd_min(least, avd_min(distances[s->nodes[0]] + s->lengths[0],
                                       distances[s->nodes[1]] + s->lengths[1]));
    }
    return least;
}

avd_inlet avd_inlet_from(const avd_road_graph *graph, const avd_arrivals *lists, uint32_t place,
                         double length) {
    return (avd_inlet){lists->items + lists->start[place], lists->items + lists->start[place + 1],
                       length, lists == &graph->covers};
}

void avd_ranking_enter(const avd_road_graph *g, avd_ranking *r, avd_route route) {
    const avd_id site = route.arrival->site;
    const double cost = avd_road_cost(g, site, route.distance);
    size_t rank = r->count;
    while (rank > 0 && avd_ranks_before(g, site, cost, r->sites[rank - 1], r->costs[rank - 1])) {
        rank--;
    }
    r->count += r->count < r->wanted;
    for (size_t i = r->count; i-- > rank;) {
        r->sites[i] = i > rank ? r->sites[i - 1] : site;
        r->costs[i] = i > rank ? r->costs[i - 1] : cost;
        if (r->routes) {
            r->routes[i] = i > rank ? r->routes[i - 1] : route;
        }
    }
}

static avd_id next_site(const avd_inlet *inlets, size_t count) {
    avd_id site = AVD_NONE;
    for (const avd_inlet *in = inlets; in < inlets + count; in++) {
        site = in->next < in->end && in->next->site < site ? in->next->site : site;
    }
    return site;
}

void avd_rank_inlets(const avd_road_graph *g, avd_inlet *inlets, size_t count,
                     avd_ranking *ranking) {
    ranking->count = 0;
    for (avd_id site; (site = next_site(inlets, count)) != AVD_NONE;) {
        avd_route best = {NULL, 0, INFINITY};
        bool is_at_every_node = true;
        for (size_t i = 0; i < count; i++) {
            avd_inlet *in = &inlets[i];
            is_at_every_node &= in->is_cover || (in->next < in->end && in->next->site == site);
            for (; in->next < in->end && in->next->site == site; in->next++) {
                const double distance = in->next->distance + in->length;
                best = distance < best.distance ? (avd_route){in->next, i, distance} : best;
            }
        }
        if (best.arrival && best.distance <= g->reach && (is_at_every_node || !g->farthest)) {
            avd_ranking_enter(g, ranking, best);
        }
    }
}

void avd_rank_feet(const avd_road_graph *g, const avd_arrivals *arrivals, const avd_road_feet *feet,
                   avd_ranking *ranking) {
    avd_inlet inlets[3 * AVD_MOST_FEET];
    size_t count = 0;
    for (const avd_road_foot *foot = feet->list; foot < feet->list + feet->count; foot++) {
        const avd_road_spot spot = spot_at(g, foot->link, foot->position);
        for (int end = 0; end < (spot.leg == AVD_NONE ? 1 : 2); end++) {
            inlets[count++] = avd_inlet_from(g, arrivals, spot.nodes[end], spot.lengths[end]);
        }
        if (spot.leg != AVD_NONE && g->covers.start) {
            inlets[count++] = avd_inlet_from(g, &g->covers, spot.leg, 0);
        }
    }
    avd_rank_inlets(g, inlets, count, ranking);
}
