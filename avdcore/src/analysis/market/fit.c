/* Fitting Huff's exponents: a conditional logit with two terms, by Newton's method.
 *
 * For a site j beside the chosen one, let z = (ln(w_j / w), -ln(d_j / d)). The choice has the
 * chance 1 / sum of exp(z . exponents), so the log-likelihood is concave. Its gradient is minus the
 * mean of z under the chances, and its curvature is their covariance. */
#include "analysis/market/powers.h"
#include "analysis/market/trade.h"

#define MOST_STEPS 60

/* A step this small ends the search. An exponent this large has run off. */
#define LAST_STEP 1e-7
#define LARGEST_EXPONENT 100

/* Two logarithms that differ by less are the same. */
#define SAME 1e-9

/* The sums over the customers, and the first six of them over each customer's sites. */
enum {
    SURPRISE, /* minus the log-likelihood; for a customer, the sum of exp(z . exponents) */
    SIZE,
    NEARNESS,
    SIZE_SIZE,
    SIZE_NEARNESS,
    NEARNESS_NEARNESS,
    MOMENTS,
    /* The visits that passed over a larger, a smaller and a nearer site. */
    PASSED_LARGER = MOMENTS,
    PASSED_SMALLER,
    PASSED_NEARER,
    SUMS
};

typedef struct fitter {
    avd_trade *trade;
    const avd_id *chosen;
    double *log_weights;
    /* Of each customer's choice. Its distance is NAN where it tells nothing. */
    double *log_weight, *log_distance;
    double attraction, decay;
} fitter;

/* The one sum counts the choices that cannot be explained. */
static avd_status measure_choices(void *context, avd_crowd *c) {
    const fitter *f = context;
    const avd_id *numbers = f->trade->customers.numbers + c->first;
    double *own = f->log_distance + c->first, *least = f->log_weight + c->first;
    for (size_t i = 0; i < c->count; i++) {
        own[i] = least[i] = INFINITY;
    }
    avd_status status = avd_crowd_survey(c, NULL, SIZE_MAX, INFINITY);
    for (size_t k = 0; status == AVD_OK && k < c->site_count; k++) {
        avd_id site;
        status = avd_crowd_measure(c, k, &site);
        for (size_t i = 0; status == AVD_OK && i < c->count; i++) {
            own[i] = f->chosen[numbers[i]] == site ? c->costs[i] : own[i];
            least[i] = avd_min(least[i], c->costs[i]);
        }
    }
    for (size_t i = 0; i < c->count; i++) {
        const bool tells = own[i] < INFINITY && least[i] > 0 && c->amounts[i] > 0;
        const double log_weight = f->log_weights[f->chosen[numbers[i]]];
        c->sums[0] += !tells && own[i] > 0 && c->amounts[i] > 0;
        own[i] = tells ? avd_lanes_log(avd_lanes_of(own[i]))[0] + log_weight : NAN;
        least[i] = log_weight;
    }
    return status;
}

/* `moments` has SUMS lanes for each run of customers. */
static void add_site(const fitter *f, const avd_crowd *c, double log_weight, double *moments) {
    for (size_t i = 0; i < c->count; i += AVD_LANES, moments += (size_t)SUMS * AVD_LANES) {
        const avd_lanes cost = avd_lanes_read(c->costs + i);
        const avd_lanes own = avd_lanes_read(f->log_distance + c->first + i);
        const avd_mask counts = (cost < INFINITY) & (own < INFINITY);
        const avd_lanes size = log_weight - avd_lanes_read(f->log_weight + c->first + i);
        const avd_lanes nearness =
            (avd_lanes)((avd_mask)(own - (avd_lanes_log(cost) + log_weight)) & counts);
        const avd_lanes use = f->attraction * size + f->decay * nearness;
        const avd_lanes most = avd_lanes_of(600);
        const avd_lanes pull =
            (avd_lanes)((avd_mask)avd_lanes_exp(avd_lanes_pick(use < most, use, most)) & counts);
        const avd_lanes terms[SUMS] = {pull,
                                       pull * size,
                                       pull * nearness,
                                       pull * size * size,
                                       pull * size * nearness,
                                       pull * nearness * nearness,
                                       (avd_lanes)((avd_mask)pull & (size > SAME)),
                                       (avd_lanes)((avd_mask)pull & (size < -SAME)),
                                       (avd_lanes)((avd_mask)pull & (nearness > SAME))};
        for (size_t k = 0; k < SUMS; k++) {
            double *sum = moments + k * AVD_LANES;
            avd_lanes_write(sum, avd_lanes_read(sum) + terms[k]);
        }
    }
}

static void add_customer(const double *moments, double visits, double *sums) {
    double mean[SUMS];
    for (size_t k = 0; k < SUMS; k++) {
        mean[k] = moments[k * AVD_LANES] / moments[0];
    }
    mean[SURPRISE] = log(moments[0]);
    mean[SIZE_SIZE] -= mean[SIZE] * mean[SIZE];
    mean[SIZE_NEARNESS] -= mean[SIZE] * mean[NEARNESS];
    mean[NEARNESS_NEARNESS] -= mean[NEARNESS] * mean[NEARNESS];
    for (size_t k = 0; k < SUMS; k++) {
        sums[k] += visits * mean[k];
    }
}

static avd_status add_crowd(void *context, avd_crowd *c) {
    const fitter *f = context;
    double *moments = calloc((c->count + AVD_LANES) * SUMS, sizeof *moments);
    avd_status status = moments ? avd_crowd_survey(c, NULL, SIZE_MAX, INFINITY) : AVD_ERROR_MEMORY;
    for (size_t k = 0; status == AVD_OK && k < c->site_count; k++) {
        avd_id site;
        status = avd_crowd_measure(c, k, &site);
        if (status == AVD_OK) {
            add_site(f, c, f->log_weights[site], moments);
        }
    }
    for (size_t i = 0; status == AVD_OK && i < c->count; i++) {
        if (!isnan(f->log_distance[c->first + i])) {
            add_customer(moments + (i - i % AVD_LANES) * SUMS + i % AVD_LANES, c->amounts[i],
                         c->sums);
        }
    }
    free(moments);
    return status;
}

/* The number of steps is not known, so each takes a fifth of the progress that is left. */
static avd_status add_up(fitter *f, avd_crowd_task *task, double sums[SUMS]) {
    avd_trade_advance(f->trade, 1, 0.2);
    return avd_trade_survey(f->trade, &f->trade->customers, task, f, sums, SUMS);
}

static double determinant(const double sums[SUMS]) {
    return sums[SIZE_SIZE] * sums[NEARNESS_NEARNESS] - sums[SIZE_NEARNESS] * sums[SIZE_NEARNESS];
}

static bool is_singular(const double sums[SUMS]) {
    return !(determinant(sums) > SAME * sums[SIZE_SIZE] * sums[NEARNESS_NEARNESS]);
}

/* Why the likelihood has no single peak, as far as the sums at exponents of 0 show it. */
static const char *obstacle(const double sums[SUMS]) {
    return sums[SURPRISE] == 0 ? "no customer had two sites to choose from"
           : sums[PASSED_LARGER] + sums[PASSED_SMALLER] == 0
               ? "the sites are all of one size, so any attraction fits as well as another"
           : sums[PASSED_NEARER] == 0
               ? "every customer chose the nearest site, so a larger decay always fits better"
           : sums[PASSED_LARGER] == 0
               ? "every customer chose the largest site, so a larger attraction always fits better"
           : is_singular(sums) ? "size and distance go hand in hand, so their parts cannot be told"
                               : NULL;
}

static avd_status refuse(const fitter *f, const char *reason) {
    return avd_fail(f->trade->error, AVD_ERROR_NO_ANSWER,
                    "the choices do not determine the exponents: %s", reason);
}

static avd_status climb(fitter *f, double sums[SUMS]) {
    double damping = 1;
    for (int step = 0; step < MOST_STEPS && !is_singular(sums); step++) {
        const double a = f->attraction, b = f->decay, scale = 1 / determinant(sums);
        const avd_point move = {
            (sums[SIZE_NEARNESS] * sums[NEARNESS] - sums[NEARNESS_NEARNESS] * sums[SIZE]) * scale,
            (sums[SIZE_NEARNESS] * sums[SIZE] - sums[SIZE_SIZE] * sums[NEARNESS]) * scale};
        if (avd_length(move) < LAST_STEP) {
            return AVD_OK;
        }
        if (fabs(a) > LARGEST_EXPONENT || fabs(b) > LARGEST_EXPONENT) {
            break;
        }
        double next[SUMS];
        f->attraction += damping * move.x;
        f->decay += damping * move.y;
        const avd_status status = add_up(f, add_crowd, next);
        if (status != AVD_OK) {
            return status;
        }
        const bool is_better = next[SURPRISE] <= sums[SURPRISE] * (1 + SAME);
        damping = is_better ? avd_min(2 * damping, 1) : damping / 4;
        if (is_better) {
            memcpy(sums, next, sizeof next);
        } else {
            f->attraction = a;
            f->decay = b;
        }
    }
    return refuse(f, "some mix of size and distance explains every one of them, so larger "
                     "exponents always fit better");
}

static avd_status check(const avd_trade *t, const avd_id *chosen, double *log_weights) {
    if (t->market.order > 0 || t->options.power) {
        return avd_fail(t->error, AVD_ERROR_UNSUPPORTED,
                        "a fit takes neither a limit on the order nor a power diagram");
    }
    for (avd_id id = 0; id < t->site_count; id++) {
        avd_site site = avd_default_site();
        avd_sites_get(t->sites, id, &site);
        log_weights[id] = log(site.weight);
        if (site.offset != 0) {
            return avd_fail_site(t->error, AVD_ERROR_UNSUPPORTED, id, "a fit takes no offsets");
        }
    }
    for (size_t i = 0; i < t->customers.count; i++) {
        if (chosen[i] >= t->site_count) {
            return avd_fail(t->error, AVD_ERROR_ARGUMENT, "customer %zu chose no site", i);
        }
    }
    return AVD_OK;
}

static avd_status solve(fitter *f, avd_fit *fit) {
    double sums[SUMS] = {0};
    avd_status status = check(f->trade, f->chosen, f->log_weights);
    status = status == AVD_OK ? add_up(f, measure_choices, sums) : status;
    const size_t unexplained = (size_t)sums[0];
    status = status == AVD_OK ? add_up(f, add_crowd, sums) : status;
    status = status == AVD_OK && obstacle(sums) ? refuse(f, obstacle(sums)) : status;
    status = status == AVD_OK ? climb(f, sums) : status;
    if (status == AVD_OK) {
        *fit = (avd_fit){f->attraction, f->decay, sqrt(sums[NEARNESS_NEARNESS] / determinant(sums)),
                         sqrt(sums[SIZE_SIZE] / determinant(sums)), unexplained};
    }
    return status;
}

avd_status avd_huff_fit(const avd_sites *sites, const avd_options *options,
                        const avd_market *market, const avd_id *chosen, avd_fit *fit,
                        avd_error *error) {
    avd_trade trade;
    avd_status status = avd_trade_open(&trade, sites, options, market, error);
    if (status == AVD_OK) {
        const size_t room = trade.customers.count + AVD_LANES;
        fitter f = {.trade = &trade,
                    .chosen = chosen,
                    .log_weights = avd_allocate(trade.site_count, sizeof(double)),
                    .log_weight = calloc(room, sizeof(double)),
                    .log_distance = calloc(room, sizeof(double))};
        status =
            f.log_weights && f.log_weight && f.log_distance ? solve(&f, fit) : AVD_ERROR_MEMORY;
        free(f.log_weights);
        free(f.log_weight);
        free(f.log_distance);
    }
    avd_trade_close(&trade);
    return avd_explain(status, error);
}
