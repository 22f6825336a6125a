/* Huff's model, by three passes over a crowd's survey: each customer's cheapest cost, the sum of
 * the pulls, and each site's part of it. A pull is taken relative to the cheapest cost, so it lies
 * between 0 and 1 in any unit. The pulls of a crowd are kept between the passes if they are few. */
#include "analysis/market/powers.h"
#include "analysis/market/trade.h"

#define MOST_KEPT (1U << 24)

typedef struct question {
    const bool *among;
    avd_chance *chances;
    bool wants_demand;
} question;

/* The arrays have a value for each customer, and are `width` long. */
typedef struct pulls {
    avd_crowd *crowd;
    size_t width, order;
    double *least, *total, *ours;
    double *kept; /* `width` for each site, or NULL */
    /* For each customer the `order` cheapest costs so far, ascending. Under a limit on the order,
     * `seats` counts how many of the sites at the last of these costs are considered. */
    double *ranks;
    avd_id *seats, *likeliest;
} pulls;

static void rank_costs(pulls *p, const double *costs) {
    for (size_t i = 0; i < p->crowd->count; i++) {
        double *ranks = p->ranks + i * p->order;
        size_t at = p->order - 1;
        if (costs[i] < ranks[at]) {
            for (; at > 0 && costs[i] < ranks[at - 1]; at--) {
                ranks[at] = ranks[at - 1];
            }
            ranks[at] = costs[i];
        }
    }
}

static void count_seats(pulls *p) {
    for (size_t i = 0; p->ranks && i < p->crowd->count; i++) {
        const double *ranks = p->ranks + i * p->order;
        p->seats[i] = 0;
        for (size_t k = 0; k < p->order; k++) {
            p->seats[i] += ranks[k] == ranks[p->order - 1];
        }
    }
}

/* Of the sites that tie for the last rank, the lower numbers are considered. */
static void drop_unranked(pulls *p, double *costs) {
    for (size_t i = 0; i < p->crowd->count; i++) {
        const double last = p->ranks[(i + 1) * p->order - 1];
        if (costs[i] == last && p->seats[i] > 0) {
            p->seats[i]--;
        } else if (costs[i] >= last) {
            costs[i] = INFINITY;
        }
    }
}

static avd_status find_least(pulls *p) {
    avd_crowd *c = p->crowd;
    for (size_t k = 0; k < c->site_count; k++) {
        avd_id site;
        const avd_status status = avd_crowd_measure(c, k, &site);
        if (status != AVD_OK) {
            return status;
        }
        const double *restrict costs = c->costs;
        double *restrict least = p->least;
        for (size_t i = 0; p->likeliest && i < c->count; i++) {
            p->likeliest[i] = costs[i] < least[i] ? site : p->likeliest[i];
        }
        for (size_t i = 0, width = p->width; i < width; i++) {
            least[i] = avd_min(costs[i], least[i]);
        }
        if (p->ranks) {
            rank_costs(p, costs);
        }
        if (p->kept) {
            memcpy(p->kept + k * p->width, costs, p->width * sizeof *costs);
        }
    }
    for (size_t i = 0; i < p->width; i++) {
        p->least[i] = p->least[i] < INFINITY ? p->least[i] : 0;
    }
    return AVD_OK;
}

/* A site's pulls, in the place of its costs. */
static avd_status find_pulls(pulls *p, size_t index, double **values) {
    avd_id site;
    const avd_status status = p->kept ? AVD_OK : avd_crowd_measure(p->crowd, index, &site);
    double *costs = *values = p->kept ? p->kept + index * p->width : p->crowd->costs;
    if (status != AVD_OK) {
        return status;
    }
    if (p->ranks) {
        drop_unranked(p, costs);
    }
    const double decay = p->crowd->trade->market.decay, *least = p->least;
    for (size_t i = 0, width = p->width; i < width; i += AVD_LANES) {
        avd_lanes_write(
            costs + i, avd_lanes_pull(avd_lanes_read(least + i), avd_lanes_read(costs + i), decay));
    }
    for (size_t i = p->crowd->count; !p->kept && i < p->width; i++) {
        costs[i] = INFINITY;
    }
    return AVD_OK;
}

static void add_to(double *restrict sums, const double *restrict values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        sums[i] += values[i];
    }
}

static avd_status add_pulls(pulls *p) {
    const avd_crowd *c = p->crowd;
    count_seats(p);
    for (size_t k = 0; k < c->site_count; k++) {
        double *values;
        const avd_status status = find_pulls(p, k, &values);
        if (status != AVD_OK) {
            return status;
        }
        add_to(p->total, values, c->count);
        if (avd_trade_role(c->trade, avd_survey_site(c->survey, k)) == AVD_ROLE_OURS) {
            add_to(p->ours, values, c->count);
        }
    }
    return AVD_OK;
}

static double dot(const double *a, const double *b, size_t count) {
    double sums[4] = {0};
    size_t i = 0;
    for (; i + 4 <= count; i += 4) {
        for (size_t k = 0; k < 4; k++) {
            sums[k] += a[i + k] * b[i + k];
        }
    }
    for (; i < count; i++) {
        sums[0] += a[i] * b[i];
    }
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

static avd_status hand_out(pulls *p) {
    avd_crowd *c = p->crowd;
    double *per_pull = p->total;
    for (size_t i = 0; i < c->count; i++) {
        per_pull[i] = p->total[i] > 0 ? c->amounts[i] / p->total[i] : 0;
    }
    count_seats(p);
    for (size_t k = 0; k < c->site_count; k++) {
        double *values = p->kept ? p->kept + k * p->width : NULL;
        const avd_status status = p->kept ? AVD_OK : find_pulls(p, k, &values);
        if (status != AVD_OK) {
            return status;
        }
        c->sums[avd_survey_site(c->survey, k)] += dot(values, per_pull, c->count);
    }
    return AVD_OK;
}

static void tell_chances(const pulls *p, avd_chance *chances) {
    const avd_id *numbers = p->crowd->trade->customers.numbers + p->crowd->first;
    for (size_t i = 0; i < p->crowd->count; i++) {
        const double total = p->total[i];
        chances[numbers[i]] = total > 0
                                  ? (avd_chance){p->likeliest[i], 1 / total, p->ours[i] / total}
                                  : (avd_chance){AVD_NONE, 0, 0};
    }
}

static bool make_room(pulls *p, const question *q) {
    avd_crowd *c = p->crowd;
    const bool ranks = p->order > 0 && p->order < c->site_count;
    const bool keeps = c->site_count * p->width <= MOST_KEPT;
    p->least = calloc(3 * p->width, sizeof *p->least);
    p->seats = calloc(2 * p->width, sizeof *p->seats);
    p->kept = keeps ? avd_allocate(c->site_count * p->width, sizeof *p->kept) : NULL;
    p->ranks = ranks ? avd_allocate(c->count, p->order * sizeof *p->ranks) : NULL;
    if (!p->least || !p->seats || (keeps && !p->kept) || (ranks && !p->ranks)) {
        return false;
    }
    p->total = p->least + p->width;
    p->ours = p->total + p->width;
    p->likeliest = q->chances ? p->seats + p->width : NULL;
    c->passes = keeps ? 1 : 2 + q->wants_demand;
    for (size_t i = 0; i < p->width; i++) {
        p->least[i] = INFINITY;
    }
    for (size_t i = 0; ranks && i < c->count * p->order; i++) {
        p->ranks[i] = INFINITY;
    }
    return true;
}

static avd_status share_crowd(void *context, avd_crowd *crowd) {
    const question *q = context;
    pulls p = {.crowd = crowd,
               .width = (crowd->count + AVD_LANES - 1) / AVD_LANES * AVD_LANES,
               .order = crowd->trade->market.order};
    avd_status status = avd_crowd_survey(crowd, q->among, p.order ? p.order : SIZE_MAX, INFINITY);
    status = status == AVD_OK && !make_room(&p, q) ? AVD_ERROR_MEMORY : status;
    status = status == AVD_OK ? find_least(&p) : status;
    status = status == AVD_OK ? add_pulls(&p) : status;
    if (status == AVD_OK && q->chances) {
        tell_chances(&p, q->chances);
    }
    status = status == AVD_OK && q->wants_demand ? hand_out(&p) : status;
    free(p.least);
    free(p.seats);
    free(p.kept);
    free(p.ranks);
    return status;
}

avd_status avd_trade_share(avd_trade *trade, const bool *among, double *demand,
                           avd_chance *chances) {
    question q = {among, chances, demand != NULL};
    return avd_trade_survey(trade, &trade->customers, share_crowd, &q, demand,
                            demand ? trade->site_count : 0);
}

/* Where sites tie, the likeliest is the one that a diagram would name. Floors have no diagram. */
static avd_status settle_ties(const avd_trade *t, avd_chance *chances) {
    const avd_customers *c = &t->customers;
    avd_id *sites = avd_allocate(c->count, sizeof *sites);
    const avd_status status =
        sites ? avd_finder_rank_all(t->finder, c->places, c->count, 1, sites, NULL, t->error)
              : AVD_ERROR_MEMORY;
    for (size_t i = 0; status == AVD_OK && i < c->count; i++) {
        avd_chance *chance = &chances[c->numbers[i]];
        chance->site = chance->site == AVD_NONE || sites[i] == AVD_NONE ? chance->site : sites[i];
    }
    free(sites);
    return status;
}

avd_status avd_huff(const avd_sites *sites, const avd_options *options, const avd_market *market,
                    double *demand, avd_chance *chances, avd_error *error) {
    avd_trade trade;
    avd_status status = avd_trade_open(&trade, sites, options, market, error);
    status = status == AVD_OK ? avd_trade_check_chances(&trade) : status;
    status = status == AVD_OK ? avd_trade_share(&trade, NULL, demand, chances) : status;
    if (status == AVD_OK && chances && trade.market.min_distance == 0) {
        status = settle_ties(&trade, chances);
    }
    avd_trade_close(&trade);
    return avd_explain(status, error);
}
