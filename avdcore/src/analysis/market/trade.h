/* A market at work: its checked input, and a way to survey its customers on all threads.
 *
 * Customers are kept along a Hilbert curve, so that any run of them lies close together. */
#ifndef AVD_ANALYSIS_MARKET_TRADE_H
#define AVD_ANALYSIS_MARKET_TRADE_H

#include "base/array.h"
#include "base/error.h"
#include "base/parallel.h"
#include "base/plane.h"

#include <avd/markets.h>
#include <avd/survey.h>

typedef struct avd_customers {
    avd_point *places;
    double *amounts;
    avd_id *numbers; /* in the list that they were taken from */
    size_t count;
} avd_customers;

/* Room for `count` customers, and none yet. Free them whatever the outcome. */
bool avd_customers_create(avd_customers *customers, size_t count);
void avd_customers_free(avd_customers *customers);

static inline void avd_customers_add(avd_customers *to, avd_point place, double amount,
                                     size_t number) {
    to->places[to->count] = place;
    to->amounts[to->count] = amount;
    to->numbers[to->count++] = (avd_id)number;
}

typedef struct avd_trade {
    const avd_sites *sites;
    avd_options options;
    avd_market market;
    avd_finder *finder;
    avd_customers customers;
    size_t site_count, threads;
    double *floors; /* each site's cost at the least distance */
    avd_monitor monitor;
    avd_error *error;
} avd_trade;

/* Close the trade whatever the outcome. */
avd_status avd_trade_open(avd_trade *trade, const avd_sites *sites, const avd_options *options,
                          const avd_market *market, avd_error *error);
void avd_trade_close(avd_trade *trade);

/* Fails unless Huff's model has a meaning under the trade's costs. */
avd_status avd_trade_check_chances(const avd_trade *trade);

static inline avd_role avd_trade_role(const avd_trade *trade, avd_id site) {
    return trade->market.roles ? trade->market.roles[site] : AVD_ROLE_CANDIDATE;
}

/* What follows is shown as this share of the progress that is left until `end`. */
static inline void avd_trade_advance(avd_trade *trade, double end, double share) {
    trade->monitor.from = avd_clamp(trade->monitor.shown, trade->monitor.from, end);
    trade->monitor.to = trade->monitor.from + share * (end - trade->monitor.from);
}

/* The customers from `first` on that one survey takes. */
typedef struct avd_crowd {
    avd_trade *trade;
    const avd_point *places;
    const double *amounts;
    size_t first, count;
    double *sums; /* to be added to */
    avd_survey *survey;
    size_t site_count; /* of the survey */
    size_t passes;     /* that the task will make over the survey, for showing progress */
    double *costs;
    size_t worker, asked;
    double done, share;
} avd_crowd;

/* Replaces the crowd's survey; see avd_survey_create(). */
avd_status avd_crowd_survey(avd_crowd *crowd, const bool *among, size_t count, double limit);

/* Puts one site's costs, raised to its floor, into `crowd->costs`. Their number is filled up with
 * INFINITY to a multiple of AVD_LANES. */
avd_status avd_crowd_measure(avd_crowd *crowd, size_t index, avd_id *site);

/* Runs a task on every crowd, on all threads, and adds up what they put into their `sum_count`
 * sums, in an order that only the input decides. Tasks fail with a bare status. */
typedef avd_status avd_crowd_task(void *context, avd_crowd *crowd);
avd_status avd_trade_survey(avd_trade *trade, const avd_customers *customers, avd_crowd_task *task,
                            void *context, double *sums, size_t sum_count);

typedef struct avd_offer {
    double cost;
    avd_id site;
} avd_offer;

/* Each customer's `count` cheapest among some sites, filled up with INFINITY and AVD_NONE. Free the
 * offers whatever the outcome. */
avd_status avd_trade_cheapest(avd_trade *trade, const avd_customers *customers, const bool *among,
                              size_t count, avd_offer **offers);

/* As avd_huff(), among some sites or all. */
avd_status avd_trade_share(avd_trade *trade, const bool *among, double *demand,
                           avd_chance *chances);

#endif
