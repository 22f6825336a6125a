/* Surveying customers in crowds. Runs of crowds form stripes, whose number does not depend on the
 * threads. Each stripe has sums of its own, and these are added in order. */
#include "analysis/market/trade.h"

#include "base/lanes.h"

#include <string.h>

#define MOST_STRIPES 64
#define MOST_SUMS (1U << 23)

typedef struct round_of_crowds {
    avd_trade *trade;
    const avd_customers *customers;
    avd_crowd_task *task;
    void *context;
    double *sums;
    size_t sum_count, crowd_size, crowds, stripes;
} round_of_crowds;

avd_status avd_crowd_survey(avd_crowd *crowd, const bool *among, size_t count, double limit) {
    avd_survey_free(crowd->survey);
    /* A floor may let a site pass any number of cheaper ones. */
    const size_t wanted = crowd->trade->market.min_distance > 0 ? SIZE_MAX : count;
    const avd_status status = avd_survey_create(crowd->trade->finder, crowd->places, crowd->count,
                                                among, wanted, limit, &crowd->survey, NULL);
    crowd->site_count = status == AVD_OK ? avd_survey_site_count(crowd->survey) : 0;
    return status;
}

avd_status avd_crowd_measure(avd_crowd *crowd, size_t index, avd_id *site) {
    const double part = (double)crowd->asked++ / (double)(crowd->site_count * crowd->passes);
    const bool is_slow = crowd->share * MOST_STRIPES > 1 || crowd->asked % 256 == 1;
    if (is_slow && !avd_monitor_continue(&crowd->trade->monitor, crowd->worker,
                                         crowd->done + crowd->share * avd_min(part, 1))) {
        return AVD_ERROR_CANCELLED;
    }
    const double *costs;
    const avd_status status = avd_survey_costs(crowd->survey, index, &costs, NULL);
    *site = avd_survey_site(crowd->survey, index);
    const double least = crowd->trade->floors[*site];
    double *restrict raised = crowd->costs;
    for (size_t i = 0, count = status == AVD_OK ? crowd->count : 0; i < count; i++) {
        raised[i] = avd_max(costs[i], least);
    }
    return status;
}

static avd_status run_crowd(const round_of_crowds *r, size_t number, double *sums, size_t worker) {
    const size_t first = number * r->crowd_size, left = r->customers->count - first;
    avd_crowd crowd = {.trade = r->trade,
                       .places = r->customers->places + first,
                       .amounts = r->customers->amounts + first,
                       .first = first,
                       .count = left < r->crowd_size ? left : r->crowd_size,
                       .passes = 1,
                       .worker = worker,
                       .done = (double)number / (double)r->crowds,
                       .share = 1 / (double)r->crowds};
    crowd.sums = sums;
    crowd.costs = avd_allocate(crowd.count + AVD_LANES, sizeof *crowd.costs);
    for (size_t i = 0; crowd.costs && i < AVD_LANES; i++) {
        crowd.costs[crowd.count + i] = INFINITY;
    }
    const avd_status status = crowd.costs ? r->task(r->context, &crowd) : AVD_ERROR_MEMORY;
    avd_survey_free(crowd.survey);
    free(crowd.costs);
    return status;
}

static avd_status run_stripe(void *context, size_t stripe, size_t worker) {
    const round_of_crowds *r = context;
    avd_status status = AVD_OK;
    for (size_t number = stripe * r->crowds / r->stripes;
         status == AVD_OK && number < (stripe + 1) * r->crowds / r->stripes; number++) {
        status = run_crowd(r, number, r->sums + stripe * r->sum_count, worker);
    }
    return status;
}

avd_status avd_trade_survey(avd_trade *trade, const avd_customers *customers, avd_crowd_task *task,
                            void *context, double *sums, size_t sum_count) {
    round_of_crowds r = {trade, customers, task, context, NULL, sum_count, 0, 0, MOST_STRIPES};
    r.crowd_size = avd_survey_size(trade->finder);
    r.crowds = (customers->count + r.crowd_size - 1) / r.crowd_size;
    while (r.stripes > 1 && (r.stripes / 2 >= r.crowds || r.stripes * sum_count > MOST_SUMS)) {
        r.stripes /= 2;
    }
    r.sums = calloc(r.stripes * sum_count + 1, sizeof *r.sums);
    const avd_status status =
        r.sums ? avd_parallel_for(trade->threads, r.stripes, run_stripe, &r) : AVD_ERROR_MEMORY;
    for (size_t k = 0; status == AVD_OK && k < sum_count; k++) {
        sums[k] = 0;
        for (size_t stripe = 0; stripe < r.stripes; stripe++) {
            sums[k] += r.sums[stripe * sum_count + k];
        }
    }
    free(r.sums);
    return status;
}

typedef struct cheapest {
    const bool *among;
    size_t count;
    avd_offer *offers;
} cheapest;

static void enter_offer(avd_offer *offers, size_t count, avd_offer offer) {
    size_t at = count - 1;
    if (offer.cost < offers[at].cost) {
        for (; at > 0 && offer.cost < offers[at - 1].cost; at--) {
            offers[at] = offers[at - 1];
        }
        offers[at] = offer;
    }
}

static avd_status find_cheapest(void *context, avd_crowd *crowd) {
    const cheapest *c = context;
    avd_offer *offers = c->offers + crowd->first * c->count;
    for (size_t i = 0; i < crowd->count * c->count; i++) {
        offers[i] = (avd_offer){INFINITY, AVD_NONE};
    }
    avd_status status = avd_crowd_survey(crowd, c->among, c->count, INFINITY);
    for (size_t k = 0; status == AVD_OK && k < crowd->site_count; k++) {
        avd_id site;
        status = avd_crowd_measure(crowd, k, &site);
        for (size_t i = 0; status == AVD_OK && i < crowd->count; i++) {
            enter_offer(offers + i * c->count, c->count, (avd_offer){crowd->costs[i], site});
        }
    }
    return status;
}

avd_status avd_trade_cheapest(avd_trade *trade, const avd_customers *customers, const bool *among,
                              size_t count, avd_offer **offers) {
    *offers = avd_allocate(customers->count, count * sizeof **offers);
    cheapest c = {among, count, *offers};
    return *offers ? avd_trade_survey(trade, customers, find_cheapest, &c, NULL, 0)
                   : AVD_ERROR_MEMORY;
}
