#include "job/commands/ledger.h"

#include <inttypes.h>

static const char *const fates[] = {"stays", "closes", "opens"};

/* Enough decimals for four digits of the largest number in a column, or none for whole numbers. */
static int decimals_for(const avd_ledger *ledger, bool of_demand) {
    double largest = 0;
    bool whole = true;
    for (size_t i = 0; i < ledger->count; i++) {
        const double value = of_demand ? ledger->items[i].demand : ledger->items[i].area;
        largest = fmax(largest, fabs(value));
        whole = whole && value == round(value);
    }
    return whole ? 0 : avd_decimals_for(largest);
}

static void add_table(const avd_ledger *ledger, bool with_demand, bool with_layers,
                      avd_string *text) {
    const int decimals[] = {decimals_for(ledger, false), decimals_for(ledger, true)};
    avd_string_add(text, "%8s  %-6s %16s%s  name\n", "fid", "change", "area",
                   with_demand ? "       demand" : "");
    for (size_t i = 0; i < ledger->count; i++) {
        const avd_account *a = &ledger->items[i];
        const avd_row_id id = avd_site_row_id(a->rows, a->site);
        const char *name = avd_site_name(a->rows, a->site);
        avd_string_add(text, "%8" PRId64 "  %-6s %+16.*f", id.fid, fates[a->fate], decimals[0],
                       a->area);
        if (with_demand) {
            avd_string_add(text, " %+12.*f", decimals[1], a->demand);
        }
        avd_string_add(text, "%s", name ? "  " : "");
        avd_string_add_plain(text, name ? name : "");
        if (with_layers) {
            avd_string_add(text, "  (");
            avd_string_add_plain(text, id.input->name);
            avd_string_add(text, ")");
        }
        avd_string_add(text, "\n");
    }
}

static void add_json(const avd_ledger *ledger, bool with_demand, avd_string *json) {
    avd_string_add(json, ", \"changes\": [");
    for (size_t i = 0; i < ledger->count; i++) {
        const avd_account *a = &ledger->items[i];
        const avd_row_id id = avd_site_row_id(a->rows, a->site);
        const char *name = avd_site_name(a->rows, a->site);
        avd_string_add(json, "%s{\"fid\": %" PRId64, i ? ", " : "", id.fid);
        avd_json_add_text(json, "layer", id.input->name);
        avd_json_add_text(json, "name", name ? name : "");
        avd_json_add_text(json, "change", fates[a->fate]);
        avd_json_add_number(json, "area", a->area);
        if (with_demand) {
            avd_json_add_number(json, "demand", a->demand);
        }
        avd_string_add(json, "}");
    }
    avd_string_add(json, "]");
}

void avd_ledger_describe(const avd_ledger *ledger, bool with_demand, bool with_layers,
                         avd_results *results) {
    add_table(ledger, with_demand, with_layers, &results->summary);
    add_json(ledger, with_demand, &results->json);
}
