/* Checking a market, and putting its customers in order. */
#include "analysis/market/trade.h"

#include "base/hilbert.h"

/* Past this a second choice has no chance that a double can hold. */
#define MOST_DECAY 1000

bool avd_customers_create(avd_customers *customers, size_t count) {
    *customers =
        (avd_customers){avd_allocate(count, sizeof(avd_point)), avd_allocate(count, sizeof(double)),
                        avd_allocate(count, sizeof(avd_id)), 0};
    return customers->places && customers->amounts && customers->numbers;
}

void avd_customers_free(avd_customers *customers) {
    free(customers->places);
    free(customers->amounts);
    free(customers->numbers);
    *customers = (avd_customers){0};
}

static avd_status check(const avd_market *m, const avd_options *options, avd_error *error) {
    if (options->farthest) {
        return avd_fail(error, AVD_ERROR_UNSUPPORTED, "customers do not pick the dearest site");
    }
    if (!(m->decay > 0 && m->decay <= MOST_DECAY)) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "the decay must be above 0 and at most %d",
                        MOST_DECAY);
    }
    if (!(m->min_distance >= 0 && m->min_distance < INFINITY)) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "the least distance must be zero or more");
    }
    if (m->customer_count > AVD_MAX_CUSTOMERS) {
        return avd_fail(error, AVD_ERROR_LIMIT, "there are over %u customers", AVD_MAX_CUSTOMERS);
    }
    if (m->customer_count == 0 || !m->customers) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "there are no customers");
    }
    double total = 0;
    for (size_t i = 0; i < m->customer_count; i++) {
        const double amount = m->amounts ? m->amounts[i] : 1;
        total += amount;
        if (!(fabs(m->customers[i].x) + fabs(m->customers[i].y) <= 2 * AVD_MAX_COORDINATE)) {
            return avd_fail(error, AVD_ERROR_ARGUMENT, "customer %zu has no finite place", i);
        }
        if (!(amount >= 0 && total < INFINITY)) {
            return avd_fail(error, AVD_ERROR_ARGUMENT,
                            "the demand of customer %zu must be finite, and zero or more", i);
        }
    }
    return AVD_OK;
}

static bool find_floors(avd_trade *t) {
    const double d = t->market.min_distance;
    t->floors = avd_allocate(t->site_count, sizeof *t->floors);
    for (avd_id id = 0; t->floors && id < t->site_count; id++) {
        avd_site site = avd_default_site();
        avd_sites_get(t->sites, id, &site);
        t->floors[id] = d == 0             ? -INFINITY
                        : t->options.power ? d * d - site.radius * site.radius
                                           : d / site.weight - site.offset;
    }
    return t->floors != NULL;
}

static bool sort_customers(avd_trade *t) {
    const avd_market *m = &t->market;
    avd_id *order = avd_hilbert_order(m->customers, m->customer_count, t->threads);
    const bool ok = order && avd_customers_create(&t->customers, m->customer_count);
    for (size_t i = 0; ok && i < m->customer_count; i++) {
        avd_customers_add(&t->customers, m->customers[order[i]],
                          m->amounts ? m->amounts[order[i]] : 1, order[i]);
    }
    free(order);
    return ok;
}

avd_status avd_trade_open(avd_trade *trade, const avd_sites *sites, const avd_options *options,
                          const avd_market *market, avd_error *error) {
    avd_trade *t = trade;
    *t = (avd_trade){.sites = sites,
                     .options = avd_default_options(),
                     .market = avd_default_market(),
                     .error = error};
    if ((options && !avd_struct_read(&t->options, options)) || !market ||
        !avd_struct_read(&t->market, market)) {
        return avd_fail(error, AVD_ERROR_ARGUMENT,
                        "the options and the market must start from their avd_default_ functions");
    }
    t->options.order = 1;
    t->threads = avd_thread_count(t->options.threads);
    avd_monitor_init(&t->monitor, &t->options);
    avd_status status = check(&t->market, &t->options, error);
    status = status == AVD_OK ? avd_finder_create(sites, &t->options, &t->finder, error) : status;
    if (status != AVD_OK) {
        return status;
    }
    t->site_count = avd_sites_count(sites);
    return find_floors(t) && sort_customers(t) ? AVD_OK : avd_fail_memory(error);
}

void avd_trade_close(avd_trade *trade) {
    avd_finder_free(trade->finder);
    avd_customers_free(&trade->customers);
    free(trade->floors);
}

avd_status avd_trade_check_chances(const avd_trade *trade) {
    if (trade->options.power) {
        return avd_fail(trade->error, AVD_ERROR_UNSUPPORTED,
                        "Huff's model has no meaning in a power diagram");
    }
    for (avd_id id = 0; id < trade->site_count; id++) {
        avd_site site = avd_default_site();
        avd_sites_get(trade->sites, id, &site);
        if (site.offset > 0) {
            return avd_fail_site(trade->error, AVD_ERROR_UNSUPPORTED, id,
                                 "a head start or a negative price makes costs negative, and "
                                 "Huff's model has no meaning for those");
        }
    }
    return AVD_OK;
}
