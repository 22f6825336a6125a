/* Successive shortest paths over the sites. Excess goes along the cheapest chain of moves to a site
 * that lacks it, and the offsets of the sites that the search passed fall until that chain is free.
 */
#include "analysis/balance/flow.h"

typedef struct visit {
    double distance; /* INFINITY between searches */
    avd_id from, to; /* the routes of the move that led here */
} visit;

typedef struct path_search {
    avd_flow *flow;
    double least; /* a smaller amount is none */
    visit *visits;
    avd_indices seen;
    avd_heap queue;
} path_search;

static bool reach(path_search *s, avd_id site, visit v) {
    const double known = s->visits[site].distance;
    if (v.distance >= known) {
        return true;
    }
    s->visits[site] = v;
    return (known < INFINITY || avd_array_push(&s->seen, site)) &&
           avd_heap_push(&s->queue, (avd_heap_entry){v.distance, site, 0});
}

static bool find_path(path_search *s, avd_id start, avd_id *end) {
    bool ok = reach(s, start, (visit){0, AVD_NONE, AVD_NONE});
    for (*end = AVD_NONE; ok && *end == AVD_NONE && s->queue.count > 0;) {
        const avd_heap_entry top = avd_heap_pop(&s->queue);
        const avd_exits *exits = &s->flow->exits[top.id];
        *end = s->flow->excess[top.id] < -s->least ? top.id : AVD_NONE;
        for (size_t k = 0;
             ok && *end == AVD_NONE && top.key == s->visits[top.id].distance && k < exits->count;
             k++) {
            double cost;
            const avd_heap_entry *move =
                avd_flow_cheapest(s->flow, top.id, &exits->items[k], &cost);
            ok = !move || reach(s, exits->items[k].to,
                                (visit){top.key + avd_max(cost, 0), move->id, move->tag});
        }
    }
    s->queue.count = 0;
    return ok;
}

static avd_status send(path_search *s, avd_id start, avd_id end) {
    avd_flow *f = s->flow;
    double amount = avd_min(f->excess[start], -f->excess[end]);
    for (avd_id site = end; site != start; site = f->routes.items[s->visits[site].from].site) {
        amount = avd_min(amount, f->routes.items[s->visits[site].from].flow);
    }
    for (size_t k = 0; k < s->seen.count; k++) {
        f->division->offsets[s->seen.items[k]] -=
            avd_max(s->visits[end].distance - s->visits[s->seen.items[k]].distance, 0);
    }
    avd_status status = AVD_OK;
    for (avd_id site = end; status == AVD_OK && site != start;
         site = f->routes.items[s->visits[site].from].site) {
        status = avd_flow_shift(f, s->visits[site].from, s->visits[site].to, amount);
    }
    return status;
}

/* The search was shut in, as on an island. Each point there gets a route to the cheapest site
 * outside. */
static avd_status open_ways_out(path_search *s, const avd_customers *shut_in, const bool *outside) {
    avd_flow *f = s->flow;
    avd_division *d = f->division;
    const size_t known = f->routes.count;
    avd_market market = avd_default_market();
    market.customers = shut_in->places;
    market.customer_count = shut_in->count;
    avd_trade trade;
    avd_offer *offers = NULL;
    avd_division_try(d, d->offsets);
    avd_status status = avd_trade_open(&trade, d->sites, &d->options, &market, d->error);
    status = status == AVD_OK ? avd_trade_cheapest(&trade, shut_in, outside, 1, &offers) : status;
    for (size_t i = 0; status == AVD_OK && i < shut_in->count; i++) {
        const avd_id site = offers[i].site;
        status = site == AVD_NONE ? AVD_OK
                                  : avd_flow_open(f, shut_in->numbers[i], site,
                                                  offers[i].cost + d->offsets[site]);
    }
    avd_trade_close(&trade);
    free(offers);
    return status == AVD_OK && f->routes.count == known ? AVD_ERROR_NO_ANSWER : status;
}

static avd_status break_out(path_search *s) {
    const avd_flow *f = s->flow;
    avd_customers shut_in;
    bool *outside = avd_allocate(f->division->count, sizeof *outside);
    const bool ok = avd_customers_create(&shut_in, f->points->count) && outside;
    for (size_t site = 0; ok && site < f->division->count; site++) {
        outside[site] = s->visits[site].distance == INFINITY;
    }
    for (avd_id point = 0; ok && point < f->points->count; point++) {
        avd_id r = f->first_route[point];
        while (r != AVD_NONE &&
               (f->routes.items[r].flow == 0 || outside[f->routes.items[r].site])) {
            r = f->routes.items[r].next;
        }
        if (r != AVD_NONE) {
            avd_customers_add(&shut_in, f->points->places[point], 1, point);
        }
    }
    const avd_status status = ok ? open_ways_out(s, &shut_in, outside) : AVD_ERROR_MEMORY;
    avd_customers_free(&shut_in);
    free(outside);
    return status;
}

static avd_status relieve(path_search *s, avd_id start) {
    avd_id end;
    const avd_status status = !find_path(s, start, &end) ? AVD_ERROR_MEMORY
                              : end == AVD_NONE          ? break_out(s)
                                                         : send(s, start, end);
    for (; s->seen.count > 0; s->seen.count--) {
        s->visits[s->seen.items[s->seen.count - 1]].distance = INFINITY;
    }
    return status;
}

avd_status avd_flow_even_out(avd_flow *flow, double least) {
    const size_t count = flow->division->count;
    /* A site with excess then leaves some other short by more than the rounding. */
    path_search s = {flow, least / 2, avd_allocate(count, sizeof(visit)), {0}, {0}};
    avd_status status = s.visits ? AVD_OK : AVD_ERROR_MEMORY;
    for (size_t site = 0; status == AVD_OK && site < count; site++) {
        s.visits[site].distance = INFINITY;
    }
    for (avd_id site = 0; status == AVD_OK && site < count; site++) {
        while (status == AVD_OK && flow->excess[site] > least * (double)count) {
            status = avd_monitor_continue(&flow->division->monitor, 0, (double)site / (double)count)
                         ? relieve(&s, site)
                         : AVD_ERROR_CANCELLED;
        }
    }
    free(s.visits);
    avd_array_free(&s.seen);
    avd_array_free(&s.queue);
    return status;
}
