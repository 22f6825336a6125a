/* The objective of a choice, and the bound of a median or a cover. Both come from all customers and
 * candidates, by exact costs, so they hold whatever the search left out. See relax.h for the bound.
 */
#include "analysis/locate/siting.h"

#include "base/sort.h"

/* As a share of all demand: what its sums may be off by. */
#define ROUNDING 1e-9

typedef struct appraisal {
    const avd_siting *siting;
    const double *fees; /* -INFINITY for a customer who has no part */
} appraisal;

static avd_status add_worths(void *context, avd_crowd *c) {
    const appraisal *a = context;
    const bool is_cover = a->siting->goal == AVD_GOAL_COVER;
    const double *fees = a->fees + c->first;
    avd_status status = avd_crowd_survey(c, a->siting->marks, SIZE_MAX,
                                         is_cover ? INFINITY : avd_highest(fees, c->count));
    for (size_t k = 0; status == AVD_OK && k < c->site_count; k++) {
        avd_id site;
        double worth = 0;
        status = avd_crowd_measure(c, k, &site);
        for (size_t i = 0; status == AVD_OK && i < c->count; i++) {
            const double cost = is_cover ? c->costs[i] == INFINITY : c->costs[i];
            worth += c->amounts[i] * avd_max(fees[i] - cost, 0);
        }
        if (status == AVD_OK) {
            c->sums[site] += worth;
        }
    }
    return status;
}

/* No fee may exceed what the customer pays if no candidate opens. */
static avd_status cap_fees(const avd_siting *s, double *fees) {
    const avd_customers *c = &s->trade->customers;
    avd_offer *ours;
    const avd_status status =
        avd_trade_cheapest(s->trade, c, avd_siting_mark(s, AVD_MARK_OURS), 1, &ours);
    for (size_t i = 0; status == AVD_OK && i < c->count; i++) {
        fees[i] =
            avd_min(fees[i], s->goal == AVD_GOAL_COVER ? ours[i].site == AVD_NONE : ours[i].cost);
    }
    free(ours);
    return status;
}

/* The least that the customers can pay: for a cover, the least demand that is left out. */
static avd_status find_bound(const avd_siting *s, double *fees, double *bound) {
    avd_trade *t = s->trade;
    appraisal a = {s, fees};
    double *worths = avd_allocate(t->site_count, sizeof *worths);
    avd_status status = worths ? cap_fees(s, fees) : AVD_ERROR_MEMORY;
    avd_siting_mark(s, AVD_MARK_CANDIDATES);
    avd_trade_advance(t, 1, 1);
    status = status == AVD_OK
                 ? avd_trade_survey(t, &t->customers, add_worths, &a, worths, t->site_count)
                 : status;
    status =
        status == AVD_OK && !avd_sort_doubles(worths, t->site_count) ? AVD_ERROR_MEMORY : status;
    *bound = 0;
    for (size_t i = 0; i < t->customers.count; i++) {
        *bound += fees[i] > -INFINITY ? t->customers.amounts[i] * fees[i] : 0;
    }
    for (size_t k = 1; status == AVD_OK && k <= s->count; k++) {
        *bound -= worths[t->site_count - k];
    }
    free(worths);
    return status;
}

avd_status avd_median_judge(const avd_siting *s, double *fees, double *demand,
                            avd_location *location) {
    const avd_customers *c = &s->trade->customers;
    const bool is_cover = s->goal == AVD_GOAL_COVER;
    avd_offer *offers;
    avd_status status = avd_trade_cheapest(
        s->trade, c, avd_siting_mark(s, AVD_MARK_OURS | AVD_MARK_CHOSEN), 1, &offers);
    for (size_t i = 0; status == AVD_OK && i < c->count; i++) {
        if (offers[i].site == AVD_NONE) {
            location->unreached += c->amounts[i];
            fees[i] = is_cover ? fees[i] : -INFINITY;
        } else {
            demand[offers[i].site] += c->amounts[i];
            location->objective += c->amounts[i] * (is_cover ? 1 : offers[i].cost);
        }
    }
    free(offers);
    double least = 0;
    status = status == AVD_OK ? find_bound(s, fees, &least) : status;
    location->bound = is_cover ? location->objective +
                                     avd_clamp(location->unreached - least, 0, location->unreached)
                               : avd_min(least, location->objective);
    return status;
}

avd_status avd_share_judge(const avd_siting *s, double *demand, avd_location *location) {
    avd_trade *t = s->trade;
    avd_trade_advance(t, 1, 1);
    const avd_status status = avd_trade_share(
        t, avd_siting_mark(s, AVD_MARK_OURS | AVD_MARK_RIVALS | AVD_MARK_CHOSEN), demand, NULL);
    double all = 0, taken = 0;
    for (size_t i = 0; i < t->customers.count; i++) {
        all += t->customers.amounts[i];
    }
    for (avd_id site = 0; site < t->site_count; site++) {
        taken += demand[site];
        location->objective += avd_trade_role(t, site) == AVD_ROLE_RIVAL ? 0 : demand[site];
    }
    location->bound = NAN;
    location->unreached = all - taken > ROUNDING * all ? all - taken : 0;
    return status;
}
