/* Medians and covers, stated as the problem of swaps.h.
 *
 * For a median a value is demand times cost. A row ends at the customer's few cheapest of the
 * choice so far, which is then its cap. That can only flatter a choice, so rows grow until the
 * choice needs nothing beyond them. For a cover a value is 0 and the cap is the demand. */
#include "analysis/locate/anneal.h"
#include "analysis/locate/relax.h"
#include "analysis/locate/siting.h"

#include <float.h>
#include <string.h>

/* A row reaches to this many chosen sites, unless all pairs are as few as the second number. */
#define ROW_SITES 4
#define FEW_PAIRS 100000
#define MOST_WIDENINGS 8

/* A customer out of reach pays this many times the largest value of all, for a mean demand. */
#define PENALTY 1e6

/* As a share of the total: a choice this near the bound is not worth improving. */
#define CLOSED_GAP 1e-7

/* As shares of the objective: a choice this near the bound is not worth a long search. The bound
 * of a cover lies farther from the best choice than that of a median. */
#define MEDIAN_GAP 5e-4
#define COVER_GAP 2.5e-3

/* Of the progress. */
#define SEARCH_END 0.9

typedef struct statement {
    avd_siting *siting;
    const avd_stage *stage;
    double *limits, *fresh; /* those of the rows, and those that the choice now asks for */
    double *paid;           /* each customer's cost under that choice */
    double unit;            /* of values, which keeps them within the range of a float */
    avd_median median;
    avd_swaps swaps;
    avd_relaxation relaxation;
} statement;

static double cost_for(const avd_siting *s, double cost) {
    return s->goal == AVD_GOAL_COVER ? cost == INFINITY : cost;
}

/* `paid` may be NULL. */
static avd_status survey_choice(const avd_siting *s, const avd_customers *customers, double *limits,
                                double *paid) {
    const bool is_whole = customers->count * s->trade->site_count <= FEW_PAIRS;
    const bool is_cover = s->goal == AVD_GOAL_COVER;
    avd_offer *offers;
    const avd_status status = avd_trade_cheapest(
        s->trade, customers, avd_siting_mark(s, AVD_MARK_OURS | (is_cover ? 0 : AVD_MARK_CHOSEN)),
        ROW_SITES, &offers);
    for (size_t i = 0; status == AVD_OK && i < customers->count; i++) {
        const avd_offer *own = offers + i * ROW_SITES;
        double limit = is_whole ? INFINITY : own[ROW_SITES - 1].cost;
        for (size_t k = ROW_SITES; k-- > 0;) {
            if (own[k].site != AVD_NONE && avd_trade_role(s->trade, own[k].site) == AVD_ROLE_OURS) {
                limit = is_cover ? -INFINITY : own[k].cost;
            }
        }
        limits[i] = customers->amounts[i] > 0 ? limit : -INFINITY;
        if (paid) {
            paid[i] = own[0].cost;
        }
    }
    free(offers);
    return status;
}

static avd_status find_limits(const avd_siting *s, const avd_customers *customers, double *limits) {
    return survey_choice(s, customers, limits, NULL);
}

static double value_of(const void *context, size_t customer, double cost) {
    const statement *t = context;
    return t->stage->customers->amounts[customer] * cost_for(t->siting, cost) / t->unit;
}

static double largest_value(const statement *t) {
    const avd_customers *c = t->stage->customers;
    double largest = 0;
    for (size_t i = 0; i < c->count; i++) {
        const double cost = t->siting->goal == AVD_GOAL_COVER ? 1 : fabs(t->paid[i]);
        largest = cost < INFINITY ? avd_max(largest, c->amounts[i] * cost) : largest;
    }
    return largest > 0 ? largest : 1;
}

static double last_value(const avd_median *m, size_t customer) {
    const avd_pair_lines *rows = &m->pairs.rows;
    return avd_line_size(rows, customer) ? avd_line_end(rows, customer)[-1].value : 0;
}

/* Whether some choice would leave a customer of a median unreached, and another would not. */
static bool is_at_risk(const statement *t, size_t customer) {
    const avd_pairs *pairs = &t->median.pairs;
    const size_t size = avd_line_size(&pairs->rows, customer);
    return t->siting->goal == AVD_GOAL_MEDIAN && t->limits[customer] == INFINITY && size > 0 &&
           size + t->median.count <= pairs->candidates.count;
}

static void set_caps(statement *t) {
    const avd_customers *c = t->stage->customers;
    double largest = 1, mean = 0;
    for (size_t i = 0; i < c->count; i++) {
        largest = avd_max(largest, fabs(last_value(&t->median, i)));
        mean += c->amounts[i] / (double)c->count;
    }
    for (size_t i = 0; i < c->count; i++) {
        double cap = last_value(&t->median, i);
        if (is_at_risk(t, i)) {
            cap += PENALTY * largest * c->amounts[i] / mean;
        } else if (t->siting->goal == AVD_GOAL_COVER ? t->limits[i] > 0 : isfinite(t->limits[i])) {
            cap = value_of(t, i, t->limits[i]);
        }
        t->median.caps[i] = (float)avd_clamp(cap, -FLT_MAX, FLT_MAX);
    }
}

static avd_status descend(statement *t) {
    const bool goes_on = avd_swaps_descend(&t->swaps, &t->siting->trade->monitor, 0);
    memcpy(t->siting->chosen, t->swaps.chosen, t->median.count * sizeof(avd_id));
    return goes_on ? AVD_OK : AVD_ERROR_CANCELLED;
}

static avd_status state(statement *t) {
    const avd_pair_rule rule = {t->stage->customers, t->stage->among, t->limits, value_of, t};
    t->unit = largest_value(t);
    avd_pairs_free(&t->median.pairs);
    avd_swaps_free(&t->swaps);
    t->swaps = (avd_swaps){0};
    const avd_status status = avd_pairs_create(t->siting->trade, &rule, &t->median.pairs);
    if (status != AVD_OK) {
        return status;
    }
    set_caps(t);
    return avd_swaps_create(&t->swaps, &t->median, t->siting->chosen) ? descend(t)
                                                                      : AVD_ERROR_MEMORY;
}

/* Widens the rows if the choice was flattered by them. */
static avd_status widen(statement *t, bool *was_flattered) {
    const size_t count = t->stage->customers->count;
    const avd_status status = survey_choice(t->siting, t->stage->customers, t->fresh, t->paid);
    *was_flattered = false;
    for (size_t i = 0; status == AVD_OK && i < count; i++) {
        *was_flattered |= t->paid[i] > t->limits[i] && t->limits[i] > -INFINITY;
    }
    for (size_t i = 0; *was_flattered && i < count; i++) {
        t->limits[i] = avd_max(t->limits[i], t->fresh[i]);
    }
    return *was_flattered ? state(t) : status;
}

/* What closing a site would add in the mean, with or without the penalties. */
static double stake(const statement *t, bool with_penalties) {
    double sum = 0;
    for (size_t i = 0; i < t->median.pairs.rows.count; i++) {
        const avd_favourites f = t->swaps.favourites[i];
        const bool is_cut = !with_penalties && is_at_risk(t, i);
        sum += avd_max((is_cut ? avd_min(f.second, last_value(&t->median, i)) : f.second) - f.first,
                       0);
    }
    return sum / (double)t->median.count;
}

static avd_status relax(statement *t) {
    avd_relaxation_free(&t->relaxation);
    return avd_relax(&t->swaps, &t->siting->trade->monitor, &t->relaxation);
}

static double good_enough(const statement *t) {
    const double bound = t->relaxation.bound;
    double covered = -bound;
    for (size_t i = 0; i < t->median.pairs.rows.count; i++) {
        covered += t->median.caps[i];
    }
    return bound +
           (t->siting->goal == AVD_GOAL_COVER ? COVER_GAP * covered : MEDIAN_GAP * fabs(bound));
}

/* Where reach is at stake, it is settled first, at a heat that melts all else. */
static avd_status search(statement *t) {
    avd_trade *trade = t->siting->trade;
    avd_trade_advance(trade, SEARCH_END, 0.2);
    avd_status status = relax(t);
    const bool has_penalties = stake(t, true) > stake(t, false);
    if (status == AVD_OK && has_penalties) {
        avd_trade_advance(trade, SEARCH_END, 0.4);
        status = avd_anneal(&t->swaps, t->relaxation.usage, stake(t, true), -INFINITY, trade);
    }
    avd_trade_advance(trade, SEARCH_END, 0.9);
    if (status == AVD_OK && (has_penalties || t->swaps.total - t->relaxation.bound >
                                                  CLOSED_GAP * fabs(t->swaps.total))) {
        status = avd_anneal(&t->swaps, t->relaxation.usage, stake(t, false),
                            has_penalties ? -INFINITY : good_enough(t), trade);
    }
    avd_trade_advance(trade, SEARCH_END, 0.1);
    return status == AVD_OK ? descend(t) : status;
}

/* The bound of a median is for the customers that the choice reaches. */
static avd_status tell_fees(statement *t) {
    const avd_customers *c = t->stage->customers;
    bool is_stale = !t->relaxation.fees;
    for (size_t i = 0; i < c->count; i++) {
        if (is_at_risk(t, i) && t->paid[i] == INFINITY) {
            t->median.caps[i] = avd_line_begin(&t->median.pairs.rows, i)->value;
            is_stale = true;
        }
    }
    avd_swaps_reset(&t->swaps, t->swaps.chosen);
    const avd_status status = is_stale ? relax(t) : AVD_OK;
    for (size_t i = 0; status == AVD_OK && i < c->count; i++) {
        t->stage->fees[i] = c->amounts[i] > 0 ? t->relaxation.fees[i] * t->unit / c->amounts[i] : 0;
    }
    return status;
}

static avd_status settle(statement *t) {
    avd_status status = AVD_OK;
    bool was_flattered = t->siting->goal == AVD_GOAL_MEDIAN;
    for (int round = 0; status == AVD_OK && was_flattered && round < MOST_WIDENINGS; round++) {
        status = widen(t, &was_flattered);
        if (was_flattered) {
            avd_relaxation_free(&t->relaxation);
        }
    }
    return status;
}

static avd_status solve(statement *t) {
    avd_status status = survey_choice(t->siting, t->stage->customers, t->limits, t->paid);
    status = status == AVD_OK ? state(t) : status;
    status = status == AVD_OK ? settle(t) : status;
    for (int round = 0;
         status == AVD_OK && t->stage->is_thorough && !t->relaxation.fees && round < 3; round++) {
        status = search(t);
        status = status == AVD_OK ? settle(t) : status;
    }
    return status == AVD_OK && t->stage->fees ? tell_fees(t) : status;
}

static avd_status improve(avd_siting *siting, const avd_stage *stage) {
    const size_t count = stage->customers->count;
    statement t = {.siting = siting,
                   .stage = stage,
                   .limits = avd_allocate(count, 3 * sizeof(double)),
                   .median = {.caps = avd_allocate(count, sizeof(float)), .count = siting->count}};
    avd_status status = AVD_ERROR_MEMORY;
    if (t.limits && t.median.caps) {
        t.fresh = t.limits + count;
        t.paid = t.fresh + count;
        status = solve(&t);
    }
    avd_relaxation_free(&t.relaxation);
    avd_swaps_free(&t.swaps);
    avd_pairs_free(&t.median.pairs);
    free(t.median.caps);
    free(t.limits);
    return status;
}

const avd_goal_ops avd_median_ops = {find_limits, improve};
