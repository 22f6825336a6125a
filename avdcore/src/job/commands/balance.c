/* balance: territories that each hold their share. The demand is kept, since it is asked twice. */
#include "job/commands/commands.h"

#include "job/commands/demand.h"
#include "job/commands/graph_layers.h"
#include "job/market/standings.h"
#include "job/result/regions.h"
#include "job/study/side_reader.h"

#include <avd/markets.h>

typedef struct division {
    avd_study *study;
    avd_results *results;
    avd_sites *demand; /* NULL if the area is shared */
    AVD_ARRAY(double) amounts;
    double *capacities, *offsets, *held; /* for each site, in one block */
    double total;
} division;

static avd_read take_row(division *d, avd_side_reader *side, int field, avd_geometry geometry) {
    double amount = 1;
    const avd_read read =
        field < 0 ? AVD_READ_OK : avd_reader_number(&side->reader, field, &amount);
    if (read != AVD_READ_OK || amount <= 0) {
        return read == AVD_READ_OK && amount < 0
                   ? avd_reader_reject(&side->reader, field, "the demand %g is negative", amount)
                   : read;
    }
    if (!avd_side_place(side, &geometry)) {
        return avd_reader_reject(&side->reader, -1,
                                 "it lies outside what the sites' CRS can hold; check its CRS");
    }
    avd_site site = avd_default_site();
    site.parts = geometry.parts;
    site.part_count = geometry.count;
    avd_error error;
    const bool ok = (avd_sites_add(d->demand, &site, &error) == AVD_OK ||
                     avd_report_fail(d->study->report, "-demand: %s", error.message)) &&
                    (avd_array_push(&d->amounts, amount) || avd_report_memory(d->study->report));
    return ok ? AVD_READ_OK : AVD_READ_FAILED;
}

static bool read_demand(division *d) {
    avd_study *study = d->study;
    const char *sum = study->settings->sum;
    const double start = avd_seconds();
    avd_side_reader side;
    const bool ok =
        avd_side_open(&side, study, "demand", NULL) &&
        (avd_sites_create(&d->demand, NULL) == AVD_OK || avd_report_memory(study->report));
    const int field = ok && sum ? avd_reader_use(&side.reader, sum, "-sum", AVD_USE_NUMBERS) : -1;
    avd_row row;
    avd_read read = ok ? AVD_READ_OK : AVD_READ_FAILED;
    while (read != AVD_READ_FAILED && (read = avd_side_next(&side, &row)) == AVD_READ_OK) {
        read = take_row(d, &side, field, row.geometry);
    }
    avd_side_close(&side);
    study->read_seconds += avd_seconds() - start;
    return read == AVD_READ_END &&
           (d->amounts.count ||
            avd_report_fail(study->report, "-demand: no row of %s has any",
                            avd_settings_input(study->settings, "demand")->label));
}

static bool divide(division *d) {
    avd_study *study = d->study;
    const size_t count = study->rows.count;
    d->capacities = calloc(3 * count, sizeof *d->capacities);
    if (!d->capacities) {
        return avd_report_memory(study->report);
    }
    d->offsets = d->capacities + count;
    d->held = d->offsets + count;
    for (avd_id site = 0; site < count; site++) {
        d->capacities[site] = study->settings->capacity ? avd_site_capacity(&study->rows, site) : 1;
    }
    const avd_quotas quotas = {sizeof quotas, d->capacities, d->demand, d->amounts.items};
    const double start = avd_seconds();
    avd_error error;
    if (avd_balance(study->sites, &study->options, &quotas, d->offsets, &study->diagram, &error) !=
        AVD_OK) {
        return avd_site_rows_fail(&study->rows, &error);
    }
    study->build_seconds = avd_seconds() - start;
    study->sites = avd_diagram_sites(study->diagram);
    return true;
}

/* Leaves `sums` NULL if the area is shared. */
static bool measure(division *d, double **sums) {
    avd_study *study = d->study;
    if (d->demand &&
        !(*sums = avd_study_share_demand(study, d->results, d->demand, d->amounts.items))) {
        return false;
    }
    for (size_t region = 0; region < avd_diagram_region_count(study->diagram); region++) {
        const double amount =
            *sums ? (*sums)[region] : avd_study_region_area(study, study->diagram, region);
        d->held[avd_diagram_region(study->diagram, region).sites[0]] = amount;
        d->total += amount;
    }
    return true;
}

static bool describe(const division *d) {
    const avd_site_rows *rows = &d->study->rows;
    double capacity = 0, worst = 0;
    avd_id worst_site = 0;
    for (avd_id site = 0; site < rows->count; site++) {
        capacity += d->capacities[site];
    }
    for (avd_id site = 0; site < rows->count; site++) {
        const double miss = d->held[site] / (d->total * d->capacities[site] / capacity) - 1;
        worst_site = fabs(miss) > fabs(worst) ? site : worst_site;
        worst = fabs(miss) > fabs(worst) ? miss : worst;
    }
    const avd_standings standings = {
        d->study, NULL,       rows->count, d->held, d->demand ? "demand" : "area",
        d->total, d->offsets, "offset"};
    const bool ok = avd_results_describe_standings(d->results, &standings);
    avd_results_note(d->results, "worst_miss", fabs(worst));
    avd_string_add(&d->results->summary, "Worst miss: %+.3g%% of its share (%s)\n", 100 * worst,
                   avd_name_row(avd_site_row_id(rows, worst_site)).text);
    return ok;
}

static bool run(avd_study *study, avd_results *results) {
    division d = {.study = study, .results = results};
    size_t lost;
    double *sums = NULL;
    bool ok = avd_study_check_demand(study) && avd_study_read(study, NULL) &&
              (!avd_is_given(study->settings, "demand") || read_demand(&d)) && divide(&d) &&
              avd_study_warn_of_losses(study, &lost) &&
              avd_study_project(study, study->diagram, &study->image) && measure(&d, &sums) &&
              avd_results_add_regions(results, study, sums);
    avd_results_note(results, "regions", (double)results->layers[0].table.row_count);
    ok = ok && describe(&d) && avd_results_add_graph(results, study);
    avd_sites_free(d.demand);
    avd_array_free(&d.amounts);
    free(d.capacities);
    return ok;
}

static const avd_example examples[] = {
    {"Twelve provinces of equal area",
     "avd balance -clipdst nl_outline.shp -map equal.svg equal.gpkg nl_capitals.shp"},
    {"An equal number of people for each shop",
     "avd balance -demand helsinki_demand.gpkg -sum people rounds.gpkg helsinki_shops.gpkg"},
    {0}};

const avd_command_row avd_balance_command = {
    .command = {.name = "balance",
                .bit = AVD_BALANCE,
                .summary = "Divide the ground into territories with equal or given shares",
                .description =
                    "Finds a head start for each site such that its region holds its share of the "
                    "demand, or of the area. No other division into those shares has less travel. "
                    "Writes the layer of voronoi, with the head start as offset.",
                .examples = examples},
    .run = run,
    .extra_suffix = avd_graph_suffix};
