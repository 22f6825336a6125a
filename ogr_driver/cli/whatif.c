/* avd whatif: what changes hands when sites close and open. */
#include "cli/commands.h"

#include "cli/analysis.h"

#include <cpl_string.h>
#include <inttypes.h>
#include <math.h>

static const char *const fates[] = {"stays", "closes", "opens"};

/* Control characters in a name would break the table, and JSON. */
static void print_text(FILE *stream, const char *text, bool as_json) {
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        if (as_json && (*c < ' ' || *c == '"' || *c == '\\')) {
            (void)fprintf(stream, "\\u%04x", *c);
        } else {
            (void)fputc(*c < ' ' ? ' ' : *c, stream);
        }
    }
}

/* Enough decimals for four digits of the largest number in a column, or none for whole numbers. */
static int decimals_for(const avd_ledger *ledger, bool of_demand) {
    double largest = 0;
    bool whole = true;
    for (size_t i = 0; i < ledger->count; i++) {
        const double value = of_demand ? ledger->items[i].demand : ledger->items[i].area;
        largest = fmax(largest, fabs(value));
        whole = whole && value == round(value);
    }
    return whole ? 0 : (int)fmin(fmax(3 - floor(log10(largest)), 0), 12);
}

static void print_table(const avd_job *job, FILE *stream) {
    const avd_ledger *ledger = &job->results.ledger;
    const bool has_demand = job->settings->demand.source != NULL;
    const int area_decimals = decimals_for(ledger, false),
              demand_decimals = decimals_for(ledger, true);
    (void)fprintf(stream, "%8s  %-6s %16s%s  name\n", "fid", "change", "area",
                  has_demand ? "       demand" : "");
    for (const avd_account *a = ledger->items; a < ledger->items + ledger->count; a++) {
        (void)fprintf(stream, "%8" PRId64 "  %-6s %+16.*f", a->fid, fates[a->fate], area_decimals,
                      a->area);
        if (has_demand) {
            (void)fprintf(stream, " %+12.*f", demand_decimals, a->demand);
        }
        (void)fputs(a->name ? "  " : "", stream);
        print_text(stream, a->name ? a->name : "", false);
        if (job->study.roster.layer_count > 1) {
            print_text(stream, CPLSPrintf("  (%.200s)", a->layer), false);
        }
        (void)fputc('\n', stream);
    }
    if (has_demand) {
        (void)fprintf(stream, "Demand that changes hands: %.10g of %.10g\n",
                      avd_job_figure(job, "demand_moved"), avd_job_figure(job, "demand"));
    }
}

static void print_json(const avd_job *job, FILE *stream) {
    const avd_ledger *ledger = &job->results.ledger;
    (void)fputs(", \"changes\": [", stream);
    for (const avd_account *a = ledger->items; a < ledger->items + ledger->count; a++) {
        (void)fprintf(stream, "%s{\"fid\": %" PRId64 ", \"layer\": \"",
                      a == ledger->items ? "" : ", ", a->fid);
        print_text(stream, a->layer, true);
        (void)fputs("\", \"name\": \"", stream);
        print_text(stream, a->name ? a->name : "", true);
        (void)fprintf(stream, "\", \"change\": \"%s\", \"area\": %.17g", fates[a->fate], a->area);
        if (job->settings->demand.source) {
            (void)fprintf(stream, ", \"demand\": %.17g", a->demand);
        }
        (void)fputc('}', stream);
    }
    (void)fputc(']', stream);
}

static bool run(avd_job *job) {
    const bool ok = avd_job_analyse(job, avd_whatif_results, NULL, NULL);
    job->summarize = job->settings->json ? print_json : print_table;
    return ok;
}

static const avd_example examples[] = {
    {"Who gains when Utrecht closes",
     "avd whatif -weight population -decay 2 -close \"name = 'Utrecht'\" -demand nl_towns.gpkg "
     "-sum population moves.gpkg nl_capitals.shp"},
    {"Who loses when Amsterdam opens",
     "avd whatif -open nl_towns.gpkg -openwhere \"name = 'Amsterdam'\" -clipdst nl_outline.shp "
     "moves.gpkg nl_capitals.shp"},
    {0}};

const avd_subcommand avd_whatif_subcommand = {
    .name = "whatif",
    .command = AVD_WHATIF,
    .usage = "",
    .summary = "Close and open sites, and see what changes hands",
    .description = "Needs -close, -open or both. Writes one MultiPolygon for each pair of old and "
                   "new owner, with from_fid, to_fid, to_new (1 if the new owner is an opened "
                   "site), cell_area and demand, and prints each site's gain or loss.",
    .examples = examples,
    .run = run};
