/* huff: what each site can expect. The opened sites are numbered after the others. */
#include "job/commands/commands.h"

#include "job/commands/demand.h"
#include "job/market/customers.h"
#include "job/market/standings.h"
#include "job/market/surface.h"
#include "sites/sites.h"

typedef struct forecast {
    avd_study *study;
    avd_results *results;
    avd_customer_rows customers;
    avd_market market;
    size_t count; /* of sites, with the opened ones */
    bool *closes, *is_ours;
    double *demand, *before;

    /* The sites that are open afterwards. */
    avd_sites *open;
    avd_id *numbers;
    avd_role *roles;
    avd_chance *chances;
} forecast;

static bool succeeds(const forecast *f, avd_status status, const avd_error *error) {
    return status == AVD_OK || avd_site_rows_fail(&f->study->rows, error);
}

static bool reweigh(const forecast *f, avd_site_rows *rows, double exponent) {
    for (size_t i = 0; rows->sites && i < rows->sites->terms[AVD_TERM_WEIGHT].count; i++) {
        double *weight = &rows->sites->terms[AVD_TERM_WEIGHT].items[i];
        *weight = pow(*weight, exponent);
        if (!(*weight >= 1 / AVD_LARGEST_FACTOR && *weight <= AVD_LARGEST_FACTOR)) {
            return avd_report_fail(f->study->report,
                                   "-fit: distance matters so little beside size that the weights "
                                   "go out of range (attraction / decay = %g)",
                                   exponent);
        }
    }
    return true;
}

static bool fit(forecast *f) {
    avd_study *study = f->study;
    avd_fit found;
    avd_error error;
    if (!succeeds(f,
                  avd_huff_fit(study->sites, &study->options, &f->market,
                               f->customers.choices.items, &found, &error),
                  &error)) {
        return false;
    }
    if (found.unexplained) {
        avd_report_warn(study->report,
                        "-fit left out %zu customer%s who chose a site that is out of reach, or "
                        "stand%s on another; -mindist D keeps the latter",
                        found.unexplained, found.unexplained == 1 ? "" : "s",
                        found.unexplained == 1 ? "s" : "");
    }
    avd_results_note(f->results, "attraction", found.attraction);
    avd_results_note(f->results, "decay", found.decay);
    avd_results_note(f->results, "attraction_error", found.attraction_error);
    avd_results_note(f->results, "decay_error", found.decay_error);
    avd_string_add(&f->results->summary,
                   "Fitted: -attraction %.4g (standard error %.2g), -decay %.4g (%.2g)\n",
                   found.attraction, found.attraction_error, found.decay, found.decay_error);
    f->market.decay = found.decay;
    return reweigh(f, &study->rows, found.attraction / found.decay) &&
           reweigh(f, &study->opened, found.attraction / found.decay);
}

static bool choose_sites(forecast *f) {
    avd_study *study = f->study;
    const char *ours = study->settings->ours;
    size_t closed;
    if (!avd_study_read_openings(study, &f->closes, &closed)) {
        return false;
    }
    f->count = study->rows.count + study->opened.count;
    f->is_ours = calloc(f->count, sizeof *f->is_ours);
    f->demand = calloc(2 * f->count, sizeof *f->demand);
    f->numbers = avd_allocate(f->count + 1, sizeof *f->numbers);
    f->roles = avd_allocate(f->count, sizeof *f->roles);
    f->before = f->demand && closed + study->opened.count ? f->demand + f->count : NULL;
    return ((f->is_ours && f->demand && f->numbers && f->roles) ||
            avd_report_memory(study->report)) &&
           (!ours || avd_study_match(study, "-ours", ours, f->is_ours));
}

static bool share_out(forecast *f) {
    avd_study *study = f->study;
    avd_error error;
    if (f->before &&
        !succeeds(f, avd_huff(study->sites, &study->options, &f->market, f->before, NULL, &error),
                  &error)) {
        return false;
    }
    f->open = avd_study_some_sites(study, f->count, f->closes, f->numbers);
    const size_t count = f->open ? avd_sites_count(f->open) : 0;
    for (size_t i = 0; i < count; i++) {
        f->roles[i] = f->is_ours[f->numbers[i]] ? AVD_ROLE_OURS : AVD_ROLE_RIVAL;
    }
    f->market.roles = f->roles;
    const bool ok =
        f->open &&
        (!study->settings->with_customers ||
         (f->chances = avd_allocate(f->market.customer_count, sizeof *f->chances)) ||
         avd_report_memory(study->report)) &&
        succeeds(f, avd_huff(f->open, &study->options, &f->market, f->demand, f->chances, &error),
                 &error);
    for (size_t i = count; ok && i-- > 0;) {
        const double demand = f->demand[i];
        f->demand[i] = 0;
        f->demand[f->numbers[i]] = demand;
    }
    return ok;
}

/* The layer and the map show the opened sites among the others. */
static bool join_sites(forecast *f) {
    avd_study *study = f->study;
    avd_sites *all = avd_study_some_sites(study, f->count, NULL, NULL);
    if (!all) {
        return false;
    }
    avd_sites_free(study->rows.sites);
    study->sites = study->rows.sites = all;
    uint8_t *fates = f->results->fates = avd_allocate(f->count, 1);
    for (size_t site = 0; fates && site < f->count; site++) {
        fates[site] = site >= study->rows.count ? AVD_OPENS
                      : f->closes[site]         ? AVD_CLOSES
                      : f->is_ours[site]        ? AVD_IS_OURS
                                                : AVD_STAYS;
    }
    return fates || avd_report_memory(study->report);
}

static void sum_up(const forecast *f) {
    const double total = f->customers.total;
    double served = 0, ours = 0, ours_before = 0;
    for (size_t site = 0; site < f->count; site++) {
        served += f->demand[site];
        ours += f->is_ours[site] ? f->demand[site] : 0;
        ours_before += f->is_ours[site] && f->before ? f->before[site] : 0;
    }
    const double unserved = total - served > 1e-9 * total ? total - served : 0;
    avd_string *summary = &f->results->summary;
    avd_results_note(f->results, "demand", total);
    avd_results_note(f->results, "out_of_reach", unserved);
    avd_string_add(summary, "Demand: %.10g in all, of which %.7g out of reach\n", total, unserved);
    if (f->study->settings->ours) {
        avd_results_note(f->results, "ours", ours);
        avd_string_add(summary, "Ours: %.7g (%.1f%%)", ours, 100 * ours / total);
        if (f->before) {
            avd_results_note(f->results, "ours_before", ours_before);
            avd_string_add(summary, "; before: %.7g (%.1f%%)", ours_before,
                           100 * ours_before / total);
        }
        avd_string_add(summary, "\n");
    }
    if (served == 0) {
        avd_report_warn(f->study->report,
                        "no customer reaches any site; check the CRS of the demand");
    }
}

static bool deliver(forecast *f) {
    const avd_study *study = f->study;
    const avd_standings standings = {
        study, NULL, f->count, f->demand, "demand", f->customers.total, f->before, "before"};
    const avd_rivalry rivalry = {study, f->open, f->numbers, f->market, study->settings->ours};
    const bool ok = avd_results_add_standings(f->results, &standings, true) &&
                    avd_results_describe_standings(f->results, &standings) &&
                    (!f->chances || avd_results_add_customers(f->results, study, &f->customers,
                                                              f->chances, f->numbers)) &&
                    avd_results_add_surfaces(f->results, &rivalry);
    sum_up(f);
    return ok;
}

static bool run(avd_study *study, avd_results *results) {
    forecast f = {.study = study, .results = results};
    bool ok = avd_study_check_demand(study) && avd_study_read(study, NULL) && choose_sites(&f) &&
              avd_customer_rows_read(&f.customers, study);
    const double start = avd_seconds();
    f.market = avd_market_of(&f.customers, study->settings);
    ok = ok && (!study->settings->fit || fit(&f)) && share_out(&f);
    study->build_seconds = avd_seconds() - start;
    ok = ok && join_sites(&f) && deliver(&f);
    avd_customer_rows_free(&f.customers);
    avd_sites_free(f.open);
    free(f.closes);
    free(f.is_ours);
    free(f.demand);
    free(f.numbers);
    free(f.roles);
    free(f.chances);
    return ok;
}

static const char *extra_suffix(const avd_settings *settings, size_t extra) {
    return settings->with_customers && extra == 0 ? "_customers" : NULL;
}

static const avd_example examples[] = {
    {"What each capital draws from the towns, with a map",
     "avd huff -weight population -decay 2 -mindist 1000 -demand nl_towns.gpkg -sum population "
     "-map shares.svg "
     "shares.gpkg nl_capitals.shp"},
    {"Where people walk to one chain's shops",
     "avd huff -roads helsinki.osm.pbf -mode walk -decay 2 -demand helsinki_demand.gpkg -sum "
     "people "
     "-ours \"chain = 'K'\" -surface ours.tif -cell 10 shares.gpkg helsinki_shops.gpkg"},
    {0}};

const avd_command_row avd_huff_command = {
    .command = {.name = "huff",
                .bit = AVD_HUFF,
                .summary = "Share the demand among the sites by Huff's model",
                .description =
                    "A customer picks a site with a chance in proportion to weight^attraction / "
                    "distance^decay. Writes the sites with site_fid, their own attributes, the "
                    "demand that they can expect and its share. With -open or -close, before is "
                    "their demand without the change.",
                .examples = examples},
    .run = run,
    .extra_suffix = extra_suffix};
