/* The largest share under Huff's model. The value of a pair is the candidate's pull, relative to
 * the customer's cheapest open site.
 *
 * A site gains less the more are open, so an earlier gain bounds a later one, and few candidates
 * need to be weighed. The search is greedy, then closes each site in turn to open the best there
 * is, and then does so again from choices in which a few sites were changed at random. */
#include "analysis/locate/siting.h"
#include "analysis/market/powers.h"

#include "base/heap.h"
#include "base/scramble.h"
#include "base/sort.h"

#define MOST_KICKS 200
#define MOST_WORK 1e9 /* pairs looked at */

/* The pull of a site at cost 0 drowns any other. */
#define MOST_PULL 1e18
#define PULL_AT_ZERO 1e36

/* As a share of the objective: a smaller gain is rounding. */
#define LEAST_GAIN 1e-12

/* A newcomer must pull more than `bar`, and then stands beside `ours` and `theirs`. */
typedef struct standing {
    double bar, ours, theirs, share;
} standing;

typedef struct sharer {
    avd_siting *siting;
    const avd_customers *customers;
    size_t order;      /* 0 if all open sites count */
    avd_offer *offers; /* of the sites that are open already: the cheapest, or `order` */
    standing *fixed;   /* under those alone, if there is no order */
    standing *standings;
    avd_pairs pairs;
    bool *is_open;
    avd_heap by_gain; /* at first a heap, and then sorted by the gain that each has alone */
    avd_id *choice;
    double total, work;
} sharer;

static size_t order_of(const avd_siting *s) {
    size_t open = s->count;
    for (avd_id site = 0; site < s->trade->site_count; site++) {
        open += avd_trade_role(s->trade, site) != AVD_ROLE_CANDIDATE;
    }
    return s->trade->market.order < open ? s->trade->market.order : 0;
}

static avd_status find_offers(const avd_siting *s, const avd_customers *customers, double *limits,
                              avd_offer **offers) {
    const size_t order = order_of(s);
    const avd_status status =
        avd_trade_cheapest(s->trade, customers, avd_siting_mark(s, AVD_MARK_OURS | AVD_MARK_RIVALS),
                           order ? order : 1, offers);
    for (size_t i = 0; status == AVD_OK && i < customers->count; i++) {
        limits[i] = customers->amounts[i] == 0 ? -INFINITY
                    : order                    ? (*offers)[(i + 1) * order - 1].cost
                                               : INFINITY;
    }
    return status;
}

static avd_status find_limits(const avd_siting *s, const avd_customers *customers, double *limits) {
    avd_offer *offers;
    const avd_status status = find_offers(s, customers, limits, &offers);
    free(offers);
    return status;
}

static double pull_of(const void *context, size_t customer, double cost) {
    const sharer *h = context;
    const double least = h->offers[customer * (h->order ? h->order : 1)].cost;
    if (cost == INFINITY || cost == least || least == INFINITY) {
        return cost < INFINITY;
    }
    const double pull =
        avd_lanes_pull(avd_lanes_of(avd_min(least, cost)), avd_lanes_of(avd_max(least, cost)),
                       h->siting->trade->market.decay)[0];
    return cost > least ? pull : cost == 0 ? PULL_AT_ZERO : 1 / avd_max(pull, 1 / MOST_PULL);
}

static void add_pull(standing *s, const avd_trade *trade, avd_id site, double pull) {
    *(avd_trade_role(trade, site) == AVD_ROLE_RIVAL ? &s->theirs : &s->ours) += pull;
}

static avd_status add_fixed_pulls(void *context, avd_crowd *c) {
    const sharer *h = context;
    avd_status status = avd_crowd_survey(c, h->siting->marks, SIZE_MAX, INFINITY);
    for (size_t k = 0; status == AVD_OK && k < c->site_count; k++) {
        avd_id site;
        status = avd_crowd_measure(c, k, &site);
        for (size_t i = 0; status == AVD_OK && i < c->count; i++) {
            add_pull(&h->fixed[c->first + i], c->trade, site,
                     pull_of(h, c->first + i, c->costs[i]));
        }
    }
    return status;
}

static double share_of(double ours, double theirs) {
    return ours > 0 ? ours / (ours + theirs) : 0;
}

/* Merges the open candidates of a row, from its strong end, with the sites that are open already.
 */
static standing count_pulls(sharer *h, size_t i) {
    const avd_pair *first = avd_line_begin(&h->pairs.rows, i), *p = avd_line_end(&h->pairs.rows, i);
    const avd_offer *offer = h->offers + i * h->order;
    standing all = h->fixed[i], rest = all;
    for (size_t seat = 0; h->order ? seat < h->order : p > first; seat++) {
        for (; p > first && !h->is_open[p[-1].id]; p--) {
            h->work++;
        }
        const double own = p > first ? p[-1].value : 0;
        const double other = h->order ? pull_of(h, i, offer->cost) : 0;
        rest = (standing){avd_max(own, other), all.ours, all.theirs, 0};
        if (other > 0 && other >= own) {
            add_pull(&all, h->siting->trade, offer++->site, other);
        } else if (p > first) {
            all.ours += (--p)->value;
        }
    }
    rest = h->order ? rest : all;
    rest.share = share_of(all.ours, all.theirs);
    return rest;
}

/* Pulls are added up anew where one leaves that drowned the others. */
static void toggle(sharer *h, avd_id site) {
    const avd_pair_lines *columns = &h->pairs.columns;
    const double sign = h->is_open[site] ? -1 : 1;
    h->is_open[site] = !h->is_open[site];
    for (const avd_pair *p = avd_line_begin(columns, site); p < avd_line_end(columns, site); p++) {
        standing *s = &h->standings[p->id];
        const double before = s->share;
        s->ours += sign * p->value;
        s->share = share_of(s->ours, s->theirs);
        if (h->order || s->ours < 1e-4 * p->value) {
            *s = count_pulls(h, p->id);
        }
        h->total += h->customers->amounts[p->id] * (s->share - before);
    }
    h->work += 2 * (double)avd_line_size(columns, site);
}

static double gain_of(sharer *h, avd_id site) {
    const avd_pair_lines *columns = &h->pairs.columns;
    const avd_pair *end = avd_line_end(columns, site);
    double gain = 0;
    for (const avd_pair *p = avd_line_begin(columns, site); p < end; p++) {
        const standing *s = &h->standings[p->id];
        if (p->value > s->bar) {
            gain += h->customers->amounts[p->id] *
                    ((s->ours + p->value) / (s->ours + p->value + s->theirs) - s->share);
        }
    }
    h->work += (double)avd_line_size(columns, site) + 8;
    return gain;
}

/* Opens the first `count` of the choice, and no others. */
static void reset(sharer *h, const avd_id *choice, size_t count) {
    memmove(h->choice, choice, count * sizeof *choice);
    memset(h->is_open, 0, h->pairs.columns.count * sizeof *h->is_open);
    for (size_t k = 0; k < count; k++) {
        h->is_open[choice[k]] = true;
    }
    h->total = 0;
    for (size_t i = 0; i < h->customers->count; i++) {
        h->standings[i] = count_pulls(h, i);
        h->total += h->customers->amounts[i] * h->standings[i].share;
    }
}

AVD_DEFINE_SORT_BY(sort_by_key, avd_heap_entry, key)

static bool rank_candidates(sharer *h) {
    bool ok = true;
    reset(h, h->choice, 0);
    for (size_t k = 0; ok && k < h->pairs.candidates.count; k++) {
        const avd_id site = h->pairs.candidates.items[k];
        ok = avd_array_push(&h->by_gain, (avd_heap_entry){-gain_of(h, site), site, 0});
    }
    return ok && sort_by_key(h->by_gain.items, h->by_gain.count, NULL);
}

/* A sorted list is a heap. An entry's tag says how many sites were open when it was weighed. */
static avd_status choose_greedily(sharer *h) {
    const size_t count = h->by_gain.count;
    avd_heap heap = {avd_duplicate(h->by_gain.items, count, sizeof(avd_heap_entry)), count, count};
    avd_status status = heap.items ? AVD_OK : AVD_ERROR_MEMORY;
    for (uint32_t open = 0; status == AVD_OK && open < h->siting->count;) {
        const avd_heap_entry top = avd_heap_pop(&heap);
        if (top.tag == open) {
            toggle(h, h->choice[open++] = top.id);
        } else if (!avd_heap_push(&heap, (avd_heap_entry){-gain_of(h, top.id), top.id, open})) {
            status = AVD_ERROR_MEMORY;
        } else if (!avd_monitor_continue(&h->siting->trade->monitor, 0, 0)) {
            status = AVD_ERROR_CANCELLED;
        }
    }
    avd_array_free(&heap);
    return status;
}

static bool replace(sharer *h, size_t slot) {
    const avd_id old = h->choice[slot];
    const double margin = LEAST_GAIN * h->total;
    toggle(h, old);
    double best = gain_of(h, old) + margin;
    for (size_t k = 0; k < h->by_gain.count && -h->by_gain.items[k].key > best; k++) {
        const avd_id site = h->by_gain.items[k].id;
        const double gain = h->is_open[site] ? 0 : gain_of(h, site);
        h->choice[slot] = gain > best ? site : h->choice[slot];
        best = avd_max(gain, best);
    }
    toggle(h, h->choice[slot]);
    return h->choice[slot] != old;
}

static bool descend(sharer *h, size_t slot) {
    for (size_t calm = 0; calm < h->siting->count && h->work < MOST_WORK; slot++) {
        calm = replace(h, slot % h->siting->count) ? 1 : calm + 1;
        if (!avd_monitor_continue(&h->siting->trade->monitor, 0, avd_min(h->work / MOST_WORK, 1))) {
            return false;
        }
    }
    return true;
}

/* Changes up to three slots in a row, and returns the one after them. */
static size_t kick(sharer *h, uint64_t seed) {
    size_t slot = avd_scramble_below(4 * seed, h->siting->count);
    for (uint64_t k = 1; k <= 1 + seed % 3; k++, slot = (slot + 1) % h->siting->count) {
        const avd_id site = h->by_gain.items[avd_scramble_below(4 * seed + k, h->by_gain.count)].id;
        if (!h->is_open[site]) {
            toggle(h, h->choice[slot]);
            toggle(h, h->choice[slot] = site);
        }
    }
    return slot;
}

static avd_status search(sharer *h, bool is_thorough) {
    avd_siting *s = h->siting;
    avd_status status = rank_candidates(h) ? AVD_OK : AVD_ERROR_MEMORY;
    if (status == AVD_OK && is_thorough) {
        status = choose_greedily(h);
    } else if (status == AVD_OK) {
        reset(h, s->chosen, s->count);
    }
    avd_trade_advance(s->trade, 1, is_thorough ? 0.8 : 0.3);
    const uint64_t kicks = is_thorough && s->count > 1 ? MOST_KICKS : 0;
    double best = -1;
    h->work = 0;
    for (uint64_t k = 0; status == AVD_OK && k <= kicks && h->work < MOST_WORK; k++) {
        status = descend(h, k ? kick(h, k) : 0) ? AVD_OK : AVD_ERROR_CANCELLED;
        if (h->total > best * (1 + LEAST_GAIN)) {
            best = h->total;
            memcpy(s->chosen, h->choice, s->count * sizeof *s->chosen);
        }
        reset(h, s->chosen, s->count);
    }
    return status;
}

static avd_status improve(avd_siting *s, const avd_stage *stage) {
    const size_t count = stage->customers->count;
    sharer h = {.siting = s,
                .customers = stage->customers,
                .order = order_of(s),
                .fixed = calloc(count, sizeof(standing)),
                .standings = avd_allocate(count, sizeof(standing)),
                .is_open = avd_allocate(s->trade->site_count, sizeof(bool)),
                .choice = avd_allocate(s->count, sizeof(avd_id))};
    double *limits = avd_allocate(count, sizeof *limits);
    const avd_pair_rule rule = {stage->customers, stage->among, limits, pull_of, &h};
    avd_status status = h.fixed && h.standings && h.is_open && h.choice && limits
                            ? find_offers(s, stage->customers, limits, &h.offers)
                            : AVD_ERROR_MEMORY;
    if (status == AVD_OK && !h.order) {
        status = avd_trade_survey(s->trade, stage->customers, add_fixed_pulls, &h, NULL, 0);
    }
    status = status == AVD_OK ? avd_pairs_create(s->trade, &rule, &h.pairs) : status;
    status = status == AVD_OK ? search(&h, stage->is_thorough) : status;
    avd_pairs_free(&h.pairs);
    avd_array_free(&h.by_gain);
    free(h.offers);
    free(h.fixed);
    free(h.standings);
    free(h.is_open);
    free(h.choice);
    free(limits);
    return status;
}

const avd_goal_ops avd_share_ops = {find_limits, improve};
