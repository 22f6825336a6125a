/* Choosing sites in bounded memory. If the pairs that matter are too many, the thorough search runs
 * on a sample of the customers and of the candidates. Its choice is then polished among each site's
 * neighbours, first on the sample and then on all customers. */
#include "analysis/locate/groups.h"
#include "analysis/locate/siting.h"

#include "base/sort.h"

/* Pairs in the thorough search: so many, or so many for each site to choose if that is more. */
#define SEARCH_PAIRS 4e6
#define PAIRS_PER_SITE 1000
#define POLISH_PAIRS 24e6
#define MOST_POLISHES 3

/* So many customers tell how many pairs there are. */
#define PILOT 256

/* A place is matched with the first free candidate among this many cheapest sites. */
#define NEAREST 4

typedef struct plan {
    avd_siting siting;
    const avd_goal_ops *ops;
    size_t candidate_count;
    double row_size; /* the pairs of a typical customer, among all candidates */
    bool *among;
    avd_customers sample;
    avd_id *group_of;
    double *fees, *demand;
} plan;

const bool *avd_siting_mark(const avd_siting *s, unsigned kinds) {
    for (avd_id site = 0; site < s->trade->site_count; site++) {
        s->marks[site] = kinds >> avd_trade_role(s->trade, site) & 1;
    }
    for (size_t k = 0; kinds & AVD_MARK_CHOSEN && k < s->count; k++) {
        s->marks[s->chosen[k]] = true;
    }
    return s->marks;
}

static void keep_only(plan *p, unsigned kinds) {
    memcpy(p->among, avd_siting_mark(&p->siting, kinds), p->siting.trade->site_count);
}

/* Lets in up to `each` new candidates for each place, from its `count` cheapest sites. */
static avd_status admit(plan *p, const avd_customers *at, size_t count, size_t each) {
    const avd_trade *t = p->siting.trade;
    avd_id *sites = avd_allocate(at->count, count * sizeof *sites);
    const avd_status status =
        sites ? avd_finder_rank_all(t->finder, at->places, at->count, count, sites, NULL, t->error)
              : AVD_ERROR_MEMORY;
    for (size_t i = 0; status == AVD_OK && i < at->count; i++) {
        for (size_t k = i * count, left = each; k < (i + 1) * count && left > 0; k++) {
            if (sites[k] != AVD_NONE && avd_trade_role(t, sites[k]) == AVD_ROLE_CANDIDATE &&
                !p->among[sites[k]]) {
                p->among[sites[k]] = true;
                left--;
            }
        }
    }
    free(sites);
    return status;
}

/* Lets in at most `count` candidates, spread like the demand. */
static avd_status admit_spread(plan *p, size_t count) {
    avd_customers centres;
    const avd_status status =
        avd_customers_group(&p->siting.trade->customers, count, &centres, NULL)
            ? admit(p, &centres, NEAREST, 1)
            : AVD_ERROR_MEMORY;
    avd_customers_free(&centres);
    return status;
}

static avd_status choose_first(plan *p) {
    avd_siting *s = &p->siting;
    const avd_status status = admit_spread(p, s->count);
    size_t count = 0;
    for (int pass = 0; pass < 2; pass++) {
        for (avd_id site = 0; site < s->trade->site_count && count < s->count; site++) {
            if (p->among[site] == (pass == 0) &&
                avd_trade_role(s->trade, site) == AVD_ROLE_CANDIDATE) {
                s->chosen[count++] = site;
            }
        }
    }
    return status;
}

static double no_value(const void *context, size_t customer, double cost) {
    (void)context, (void)customer, (void)cost;
    return 0;
}

static avd_status measure_rows(plan *p) {
    const avd_customers *all = &p->siting.trade->customers;
    const size_t count = all->count < PILOT ? all->count : PILOT;
    avd_customers pilot;
    avd_pairs pairs = {0};
    double limits[PILOT];
    avd_status status = avd_customers_create(&pilot, count) ? AVD_OK : AVD_ERROR_MEMORY;
    for (uint64_t i = 0; status == AVD_OK && i < count; i++) {
        avd_customers_add(&pilot, all->places[(2 * i + 1) * all->count / (2 * count)], 1, i);
    }
    const avd_pair_rule rule = {&pilot, p->among, limits, no_value, NULL};
    status = status == AVD_OK ? p->ops->find_limits(&p->siting, &pilot, limits) : status;
    status = status == AVD_OK ? avd_pairs_create(p->siting.trade, &rule, &pairs) : status;
    p->row_size = status == AVD_OK ? (double)(avd_pairs_count(&pairs) + 1) / (double)count : 1;
    avd_pairs_free(&pairs);
    avd_customers_free(&pilot);
    return status;
}

/* How many candidates the customers can have within a number of pairs. */
static double room_for(const plan *p, const avd_customers *customers, double pairs) {
    return (double)p->candidate_count * pairs / (p->row_size * (double)customers->count);
}

static avd_status admit_neighbours(plan *p, size_t each) {
    const avd_siting *s = &p->siting;
    avd_customers homes;
    const bool ok = avd_customers_create(&homes, s->count);
    for (size_t k = 0; ok && k < s->count; k++) {
        avd_customers_add(&homes, avd_sites_part(s->trade->sites, s->chosen[k], 0).points[0], 1, k);
    }
    keep_only(p, AVD_MARK_CHOSEN);
    const avd_status status = ok ? admit(p, &homes, each, each) : AVD_ERROR_MEMORY;
    avd_customers_free(&homes);
    return status;
}

static avd_status polish(plan *p, const avd_customers *customers, double pairs) {
    avd_siting *s = &p->siting;
    const double room = room_for(p, customers, pairs);
    const bool takes_all = room >= (double)p->candidate_count;
    const avd_stage stage = {customers, p->among, false, NULL};
    avd_status status = AVD_OK;
    bool has_moved = takes_all || room >= 2 * (double)s->count;
    for (int round = 0; status == AVD_OK && has_moved && round < MOST_POLISHES; round++) {
        avd_id *before = avd_duplicate(s->chosen, s->count, sizeof *before);
        keep_only(p, AVD_MARK_CANDIDATES);
        avd_trade_advance(s->trade, 1, 0.15);
        status = !before     ? AVD_ERROR_MEMORY
                 : takes_all ? AVD_OK
                             : admit_neighbours(p, (size_t)room / s->count);
        status = status == AVD_OK ? p->ops->improve(s, &stage) : status;
        has_moved = status == AVD_OK && !takes_all &&
                    memcmp(before, s->chosen, s->count * sizeof *before) != 0;
        free(before);
    }
    return status;
}

/* Candidates are thinned only to half as many as the customers. */
static avd_status search_sample(plan *p, double pairs) {
    const avd_customers *all = &p->siting.trade->customers;
    const double rows = pairs / p->row_size, candidates = (double)p->candidate_count;
    const double size = avd_min(avd_max(rows, sqrt(2 * rows * candidates)) + 1, (double)all->count);
    p->group_of = avd_allocate(all->count, sizeof *p->group_of);
    if (!p->group_of || !avd_customers_group(all, (size_t)size, &p->sample, p->group_of)) {
        return AVD_ERROR_MEMORY;
    }
    const double room = room_for(p, &p->sample, pairs) + 1;
    const avd_stage stage = {&p->sample, p->among, true, p->fees + all->count};
    keep_only(p, room < candidates ? AVD_MARK_CHOSEN : AVD_MARK_CANDIDATES);
    avd_status status = room < candidates ? admit_spread(p, (size_t)room) : AVD_OK;
    status = status == AVD_OK ? p->ops->improve(&p->siting, &stage) : status;
    for (size_t i = 0; status == AVD_OK && i < all->count; i++) {
        p->fees[i] = stage.fees[p->group_of[i]];
    }
    if (status == AVD_OK && room < candidates && room_for(p, all, POLISH_PAIRS) < room) {
        status = polish(p, &p->sample, pairs);
    }
    return status == AVD_OK ? polish(p, all, POLISH_PAIRS) : status;
}

static avd_status search(plan *p) {
    const avd_customers *all = &p->siting.trade->customers;
    const double pairs = avd_max(SEARCH_PAIRS, PAIRS_PER_SITE * (double)p->siting.count);
    avd_trade_advance(p->siting.trade, 1, 0.02);
    avd_status status = choose_first(p);
    keep_only(p, AVD_MARK_CANDIDATES);
    p->row_size = (double)p->candidate_count;
    if (status == AVD_OK && p->row_size * (double)all->count > pairs) {
        status = measure_rows(p);
    }
    const avd_stage whole = {all, p->among, true, p->fees};
    avd_trade_advance(p->siting.trade, 1, 0.1);
    return status != AVD_OK                           ? status
           : p->row_size * (double)all->count > pairs ? search_sample(p, pairs)
                                                      : p->ops->improve(&p->siting, &whole);
}

static avd_status check(plan *p) {
    const avd_siting *s = &p->siting;
    const avd_trade *t = s->trade;
    for (avd_id site = 0; site < t->site_count; site++) {
        if ((unsigned)avd_trade_role(t, site) > AVD_ROLE_RIVAL) {
            return avd_fail_site(t->error, AVD_ERROR_ARGUMENT, site, "there is no such role");
        }
        p->candidate_count += avd_trade_role(t, site) == AVD_ROLE_CANDIDATE;
    }
    if (s->count == 0 || s->count > p->candidate_count) {
        return avd_fail(t->error, AVD_ERROR_ARGUMENT, "cannot choose %zu of %zu candidates",
                        s->count, p->candidate_count);
    }
    if (s->count > AVD_MAX_CHOSEN) {
        return avd_fail(t->error, AVD_ERROR_LIMIT, "at most %u sites can be chosen",
                        AVD_MAX_CHOSEN);
    }
    if ((unsigned)s->goal > AVD_GOAL_SHARE) {
        return avd_fail(t->error, AVD_ERROR_ARGUMENT, "there is no goal %d", (int)s->goal);
    }
    if (s->goal == AVD_GOAL_COVER && t->options.max_distance == 0) {
        return avd_fail(t->error, AVD_ERROR_ARGUMENT, "a cover needs a maximum distance");
    }
    return s->goal == AVD_GOAL_SHARE ? avd_trade_check_chances(t) : AVD_OK;
}

static avd_status solve(plan *p, avd_location *location) {
    avd_siting *s = &p->siting;
    s->marks = avd_allocate(s->trade->site_count, sizeof *s->marks);
    p->among = calloc(s->trade->site_count, sizeof *p->among);
    p->demand = calloc(s->trade->site_count, sizeof *p->demand);
    p->fees = calloc(2 * s->trade->customers.count, sizeof *p->fees);
    avd_status status = s->marks && p->among && p->demand && p->fees ? search(p) : AVD_ERROR_MEMORY;
    status = status == AVD_OK && !avd_sort_ids(s->chosen, s->count) ? AVD_ERROR_MEMORY : status;
    *location = (avd_location){0};
    return status != AVD_OK            ? status
           : s->goal == AVD_GOAL_SHARE ? avd_share_judge(s, p->demand, location)
                                       : avd_median_judge(s, p->fees, p->demand, location);
}

avd_status avd_choose_sites(const avd_sites *sites, const avd_options *options,
                            const avd_market *market, avd_goal goal, size_t count, avd_id *chosen,
                            double *demand, avd_location *location, avd_error *error) {
    avd_trade trade;
    plan p = {.siting = {.trade = &trade, .goal = goal, .count = count},
              .ops = goal == AVD_GOAL_SHARE ? &avd_share_ops : &avd_median_ops};
    p.siting.chosen = chosen;
    avd_status status = avd_trade_open(&trade, sites, options, market, error);
    status = status == AVD_OK ? check(&p) : status;
    status = status == AVD_OK ? solve(&p, location) : status;
    if (status == AVD_OK && demand) {
        memcpy(demand, p.demand, trade.site_count * sizeof *demand);
    }
    avd_customers_free(&p.sample);
    free(p.siting.marks);
    free(p.among);
    free(p.group_of);
    free(p.fees);
    free(p.demand);
    avd_trade_close(&trade);
    return avd_explain(status, error);
}
