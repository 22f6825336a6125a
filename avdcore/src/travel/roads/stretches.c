/* Along a leg, each arrival's cost is linear. The label is the same throughout an interval unless
 * one of the lines that rank at its middle crosses another line or a band in it, or a line ends in
 * it. Otherwise the interval is cut at that place, and both sides are tried again. */
#include "travel/roads/stretches.h"

#include "base/scramble.h"
#include "base/sort.h"
#include "travel/roads/search.h"

static uint64_t hash_label(const void *context, avd_id label) {
    const avd_road_cutter *c = context;
    uint64_t hash = 0;
    for (size_t i = 0; i < c->problem->order; i++) {
        hash = avd_mix(hash + c->lists.items[label * c->problem->order + i] + 1);
    }
    return hash;
}

/* The key is the list that follows the last. */
static bool has_new_list(const void *context, avd_id label) {
    const avd_road_cutter *c = context;
    return memcmp(c->lists.items + label * c->problem->order, c->lists.items + c->lists.count,
                  c->problem->order * sizeof(avd_id)) == 0;
}

static avd_id band_at(const avd_road_cutter *c, double distance) {
    return avd_band_of(c->problem->bands, c->problem->band_count,
                       distance - avd_distance_play(&c->graph, distance));
}

static uint32_t label_of_ranking(avd_road_cutter *c) {
    const size_t order = c->problem->order;
    if (order == 0 || c->ranking.count < order) {
        return AVD_NOBODY;
    }
    if (!avd_array_reserve(&c->lists, c->lists.count + order) ||
        !avd_hash_make_room(&c->table, hash_label, c)) {
        return AVD_NONE;
    }
    avd_id *list = memcpy(c->lists.items + c->lists.count, c->ranking.sites, order * sizeof *list);
    if (order == 1) {
        *list = avd_band_label(c->problem, *list, band_at(c, c->ranking.routes->distance));
    } else if (!c->problem->ranked && !avd_sort_ids(list, order)) {
        return AVD_NONE;
    }
    if (!has_new_list(c, c->last_label)) {
        const avd_id fresh = (avd_id)(c->lists.count / order);
        c->last_label = avd_hash_intern(&c->table, hash_label(c, fresh), has_new_list, c, fresh);
        c->lists.count += c->last_label == fresh ? order : 0;
    }
    return c->last_label;
}

uint32_t avd_label_at_point(avd_road_cutter *c, uint32_t link, uint32_t point) {
    const avd_roads *roads = c->graph.roads;
    const avd_road_link *l = &roads->links.items[link];
    avd_road_feet feet;
    feet.count = 0;
    if (l->first_overlap != AVD_NONE || l->has_twin[point == l->points[1]]) {
        avd_find_feet(&(avd_road_access){.roads = roads}, roads->points[point], &feet);
    }
    if (feet.count == 0) {
        feet.list[feet.count++] = (avd_road_foot){link, AVD_NONE, roads->positions[point]};
    }
    avd_rank_feet(&c->graph, &c->arrivals, &feet, &c->ranking);
    return label_of_ranking(c);
}

/* Adds a leg's ramps, as they lie on the link at hand: a position p of theirs is at
 * shift + sense * p there. They are cut off at `from` and `to`. */
static bool add_ramps(avd_road_cutter *c, const avd_road_leg *leg, double shift, double sense,
                      double from, double to) {
    const avd_road_graph *g = &c->graph;
    const double ends[2] = {shift + sense * leg->ends[0], shift + sense * leg->ends[1]};
    avd_ramp ramp = {.from = avd_max(from, ends[sense < 0]), .to = avd_min(to, ends[sense > 0])};
    bool ok = true;
    for (int i = 0; ok && ramp.from < ramp.to && i < (g->covers.start ? 3 : 2); i++) {
        ramp.inlet = i < 2 ? avd_inlet_from(g, &c->arrivals, leg->nodes[i], 0)
                           : avd_inlet_from(g, &g->covers, leg->number, 0);
        ramp.origin = ends[i % 2];
        ramp.pace = i < 2 ? leg->pace[i] * (i ? -sense : sense) : 0;
        ok = avd_array_push(&c->ramps, ramp);
    }
    return ok;
}

static bool add_overlapping_ramps(avd_road_cutter *c, const avd_road_overlap *o,
                                  const avd_road_leg *own) {
    const avd_road_graph *g = &c->graph;
    const double sense = o->other_from < o->other_to ? 1 : -1;
    const double shift = o->from - sense * o->other_from;
    const double from = avd_max(o->from, own->ends[0]), to = avd_min(o->to, own->ends[1]);
    const double first = sense * ((sense > 0 ? from : to) - shift);
    const uint32_t last = avd_leg_index_at(g, o->other, first + (to - from));
    bool ok = true;
    for (uint32_t i = avd_leg_index_at(g, o->other, first); ok && from < to && i <= last; i++) {
        const avd_road_leg leg = avd_leg_of(g, o->other, i);
        ok = add_ramps(c, &leg, shift, sense, from, to);
    }
    return ok;
}

static bool list_ramps(avd_road_cutter *c, uint32_t link, const avd_road_leg *leg) {
    const avd_roads *roads = c->graph.roads;
    c->ramps.count = 0;
    bool ok = add_ramps(c, leg, 0, 1, leg->ends[0], leg->ends[1]);
    for (size_t i = roads->links.items[link].first_overlap;
         ok && i < roads->overlaps.count && roads->overlaps.items[i].link == link; i++) {
        ok = add_overlapping_ramps(c, &roads->overlaps.items[i], leg);
    }
    return ok && avd_array_reserve(&c->inlets, c->ramps.count);
}

static bool is_open_at(const avd_ramp *ramp, double position) {
    return ramp->from <= position && position <= ramp->to && isfinite(ramp->pace);
}

/* Ramps that do not hold the position give empty inlets, so that both have the same numbers. */
static void rank_at(avd_road_cutter *c, double position) {
    for (size_t i = 0; i < c->ramps.count; i++) {
        const avd_ramp *ramp = &c->ramps.items[i];
        avd_inlet *inlet = &c->inlets.items[i];
        *inlet = ramp->inlet;
        inlet->length =
            is_open_at(ramp, position) ? ramp->pace * (position - ramp->origin) : INFINITY;
        if (position < ramp->from || position > ramp->to) {
            *inlet = (avd_inlet){inlet->end, inlet->end, INFINITY, true};
        }
    }
    avd_rank_inlets(&c->graph, c->inlets.items, c->ramps.count, &c->ranking);
}

/* The place nearest to the middle of an interval, and clear of its ends, where it must be cut. */
typedef struct cut_search {
    double from, to, middle;
    double best; /* INFINITY while there is none */
} cut_search;

static inline void propose(cut_search *s, double position) {
    if (position > s->from && position < s->to &&
        fabs(position - s->middle) < fabs(s->best - s->middle)) {
        s->best = position;
    }
}

static double position_of_distance(const avd_ramp *ramp, const avd_arrival *arrival,
                                   double distance) {
    return ramp->pace != 0 ? ramp->origin + (distance - arrival->distance) / ramp->pace : INFINITY;
}

/* Lines that tie throughout the interval do not cross. */
static void propose_crossings(const avd_road_cutter *c, cut_search *s, size_t rank) {
    const avd_road_graph *g = &c->graph;
    const avd_id site = c->ranking.sites[rank];
    const double cost = c->ranking.costs[rank];
    const double rate = g->terms[site].slope * c->ramps.items[c->ranking.routes[rank].inlet].pace;
    for (size_t i = 0; i < c->ramps.count; i++) {
        const avd_ramp *ramp = &c->ramps.items[i];
        const double length = c->inlets.items[i].length;
        for (const avd_arrival *a = ramp->inlet.next; length < INFINITY && a < ramp->inlet.end;
             a++) {
            const double lead = avd_road_cost(g, a->site, a->distance + length) - cost;
            const double gain = rate - g->terms[a->site].slope * ramp->pace;
            const double swing = fabs(gain) * (s->to - s->middle);
            if (fabs(lead) < swing && swing > avd_cost_play(g, site, cost, a->site)) {
                propose(s, s->middle + lead / gain);
            }
        }
    }
}

static void propose_ends(const avd_road_cutter *c, cut_search *s) {
    for (const avd_ramp *ramp = c->ramps.items; ramp < c->ramps.items + c->ramps.count; ramp++) {
        propose(s, ramp->from);
        propose(s, ramp->to);
        for (const avd_arrival *a = ramp->inlet.next;
             c->graph.reach < INFINITY && is_open_at(ramp, s->middle) && a < ramp->inlet.end; a++) {
            propose(s, position_of_distance(ramp, a, c->problem->max_distance));
        }
    }
}

static void propose_bands(const avd_road_cutter *c, cut_search *s) {
    const avd_route *route = c->ranking.routes;
    const size_t band = band_at(c, route->distance);
    for (size_t i = band ? band - 1 : 0; i <= band && i < c->problem->band_count; i++) {
        propose(s, position_of_distance(&c->ramps.items[route->inlet], route->arrival,
                                        c->problem->bands[i]));
    }
}

static bool add_stretch(avd_road_cutter *c, double from, double to) {
    avd_stretch stretch = {from, to, {NAN, NAN}, label_of_ranking(c)};
    for (int end = 0; stretch.label != AVD_NOBODY && end < 2; end++) {
        const avd_route *route = &c->ranking.routes[c->ranking.count - 1];
        const avd_ramp *ramp = &c->ramps.items[route->inlet];
        const double length = avd_max(ramp->pace * ((end ? to : from) - ramp->origin), 0);
        stretch.costs[end] =
            avd_road_cost(&c->graph, route->arrival->site, route->arrival->distance + length);
    }
    return stretch.label != AVD_NONE && avd_array_push(&c->stretches, stretch);
}

/* Only the shorter side of a cut takes a call of its own, which bounds the depth. */
static bool cut_interval(avd_road_cutter *c, double from, double end) {
    const double slack = c->graph.roads->slack;
    for (double to = end; from < end;) {
        cut_search s = {from + slack, to - slack, (from + to) / 2, INFINITY};
        rank_at(c, s.middle);
        propose_ends(c, &s);
        for (size_t rank = 0; rank < c->ranking.count; rank++) {
            propose_crossings(c, &s, rank);
        }
        if (c->problem->band_count && c->ranking.count) {
            propose_bands(c, &s);
        }
        if (s.best != INFINITY && s.best > s.middle) {
            to = s.best;
            continue;
        }
        if (s.best == INFINITY ? !add_stretch(c, from, to) : !cut_interval(c, from, s.best)) {
            return false;
        }
        from = avd_min(s.best, to);
        to = from < to ? to : end;
    }
    return true;
}

bool avd_cut_link(avd_road_cutter *c, uint32_t link) {
    c->stretches.count = 0;
    bool ok = true;
    for (uint32_t i = 0; ok && i < avd_leg_count(&c->graph, link); i++) {
        const avd_road_leg leg = avd_leg_of(&c->graph, link, i);
        ok = list_ramps(c, link, &leg) && cut_interval(c, leg.ends[0], leg.ends[1]);
    }
    return ok;
}

avd_status avd_road_cutter_fill(avd_road_cutter *c, const avd_problem *problem, avd_error *error) {
    const size_t order = problem->order;
    c->problem = problem;
    c->ranking =
        (avd_ranking){order, 0, avd_allocate(order, sizeof(avd_id)),
                      avd_allocate(order, sizeof(double)), avd_allocate(order, sizeof(avd_route))};
    if (!c->ranking.sites || !c->ranking.costs || !c->ranking.routes ||
        !avd_array_reserve(&c->lists, order)) {
        return avd_fail_memory(error);
    }
    while (c->lists.count < order) {
        c->lists.items[c->lists.count++] = AVD_NONE;
    }
    const avd_status status = avd_road_graph_fill(&c->graph, problem, error);
    return status == AVD_OK
               ? avd_search_roads(&c->graph, order, problem->monitor, &c->arrivals, error)
               : status;
}

void avd_road_cutter_free(avd_road_cutter *c) {
    avd_road_graph_free(&c->graph);
    avd_arrivals_free(&c->arrivals);
    avd_array_free(&c->lists);
    avd_hash_free(&c->table);
    avd_array_free(&c->stretches);
    avd_array_free(&c->ramps);
    avd_array_free(&c->inlets);
    free(c->ranking.sites);
    free(c->ranking.costs);
    free(c->ranking.routes);
}
