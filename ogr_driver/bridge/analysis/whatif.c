/* Edits the standing diagram, and reports what changed hands. The opened sites are numbered after
 * the others, so that they lose ties. */
#include "bridge/analysis/analysis.h"

#include "bridge/analysis/closing.h"
#include "bridge/analysis/demand.h"
#include "bridge/result/regions.h"
#include "bridge/result/rows.h"

#include <avd/edit.h>
#include <cpl_conv.h>
#include <math.h>

typedef struct scenario {
    avd_study *study;
    avd_results *results;
    avd_roster opened;
    avd_id old_count, count; /* of sites before, and with the opened ones */
    bool *closes;
    avd_diagram *changes, *image;
    double *demand;
    avd_shape view;
    avd_report *report;
} scenario;

static bool read_opened(scenario *s) {
    avd_study *study = s->study;
    avd_source *source = s->results->sources[AVD_OPEN_SOURCE];
    if (!source) {
        return true;
    }
    avd_warp *warp = avd_warp_into(&study->space, NULL, s->report);
    const bool ok = warp &&
                    avd_roster_read(&s->opened, source, study->space.source, study->settings,
                                    &study->monitor, s->report) &&
                    avd_roster_warp(&s->opened, warp, NAN, s->report);
    avd_warp_free(warp);
    return ok;
}

static bool choose_changes(scenario *s) {
    const char *where = s->study->settings->close;
    if (!read_opened(s)) {
        return false;
    }
    s->old_count = (avd_id)s->study->roster.fids.count;
    s->count = s->old_count + (avd_id)s->opened.fids.count;
    s->closes = calloc(s->count, sizeof *s->closes);
    if (!s->closes) {
        return avd_report_memory(s->report);
    }
    if (where && !avd_match_sites(&s->study->roster, where, s->closes, s->report)) {
        return false;
    }
    size_t closed = 0;
    for (avd_id site = 0; site < s->old_count; site++) {
        closed += s->closes[site];
    }
    avd_results_note(s->results, "closed", (double)closed);
    avd_results_note(s->results, "opened", (double)s->opened.fids.count);
    return closed < s->count ||
           avd_report_fail(s->report,
                           "-close \"%s\" matches every site, so that none would be "
                           "left; narrow it, or add -open",
                           where);
}

static bool edit(scenario *s) {
    avd_study *study = s->study;
    avd_error error;
    avd_status status = avd_diagram_prepare_edits(study->diagram, &error);
    const double start = avd_seconds();
    for (avd_id i = 0; status == AVD_OK && i < s->opened.fids.count; i++) {
        avd_site site;
        if (!avd_shape_view_site(&s->view, s->opened.sites, i, &site)) {
            return avd_report_memory(s->report);
        }
        if (avd_diagram_insert(study->diagram, &site, NULL, &error) != AVD_OK) {
            error.site = i;
            return avd_roster_fail(&s->opened, &error, s->report);
        }
    }
    for (avd_id site = 0; status == AVD_OK && site < s->old_count; site++) {
        status = s->closes[site] ? avd_diagram_remove(study->diagram, site, &error) : AVD_OK;
    }
    status = status == AVD_OK ? avd_diagram_changes(study->diagram, &s->changes, &error) : status;
    study->sites = avd_diagram_sites(study->diagram);
    study->build_seconds += avd_seconds() - start;
    avd_results_note(s->results, "edit_seconds", avd_seconds() - start);
    return status == AVD_OK || avd_roster_fail(&study->roster, &error, s->report);
}

/* A finder of the sites from before, or of those from after, whose numbers go to `numbers`. */
static avd_finder *index_sites(scenario *s, avd_id *numbers) {
    avd_sites *sites = NULL;
    bool ok = avd_sites_create(&sites, NULL) == AVD_OK;
    for (avd_id id = 0; ok && id < (numbers ? s->count : s->old_count); id++) {
        avd_site site;
        if (numbers) {
            numbers[avd_sites_count(sites)] = id;
        }
        ok = (numbers && s->closes[id]) ||
             (avd_shape_view_site(&s->view, s->study->sites, id, &site) &&
              avd_sites_add(sites, &site, NULL) == AVD_OK);
    }
    avd_finder *finder =
        ok || avd_report_memory(s->report) ? avd_study_finder(s->study, sites, s->report) : NULL;
    avd_sites_free(sites);
    return finder;
}

static bool move_demand(scenario *s) {
    if (!s->results->sources[AVD_DEMAND_SOURCE]) {
        return true;
    }
    avd_id *numbers = avd_allocate((size_t)s->count + 1, sizeof *numbers);
    avd_finder *before = numbers || avd_report_memory(s->report) ? index_sites(s, NULL) : NULL;
    avd_finder *after = before ? index_sites(s, numbers) : NULL;
    const avd_market market = {s->changes, {before, after}, numbers};
    double total = 0, rest = 0, moved = 0;
    s->demand =
        after ? avd_demand_add_up(s->study, s->results, &market, &total, &rest, s->report) : NULL;
    for (size_t i = 0; s->demand && i < avd_diagram_region_count(s->changes); i++) {
        moved += s->demand[i];
    }
    avd_results_note(s->results, "demand", total);
    avd_results_note(s->results, "demand_moved", moved);
    avd_finder_free(before);
    avd_finder_free(after);
    free(numbers);
    return s->demand != NULL;
}

/* The roster that holds a site, and its number there. */
static const avd_roster *roster_of(const scenario *s, avd_id *site) {
    const bool is_new = *site != AVD_NONE && *site >= s->old_count;
    *site -= is_new ? s->old_count : 0;
    return is_new ? &s->opened : &s->study->roster;
}

static bool open_account(scenario *s, avd_id site) {
    avd_id own = site;
    const avd_roster *roster = roster_of(s, &own);
    const avd_origin origin = avd_roster_origin(roster, own);
    const char *name = avd_feature_name(avd_roster_feature(roster, own));
    const avd_fate fate = site >= s->old_count ? AVD_OPENS
                          : s->closes[site]    ? AVD_CLOSES
                                               : AVD_STAYS;
    return avd_array_push(&s->results->ledger,
                          (avd_account){site, fate, origin.fid,
                                        avd_layer_name(roster->layers[origin.layer]),
                                        name ? CPLStrdup(name) : NULL, 0, 0});
}

static bool keep_accounts(scenario *s) {
    const size_t regions = avd_diagram_region_count(s->changes);
    bool *trades = calloc((size_t)s->count + 1, sizeof *trades), ok = trades != NULL;
    for (size_t i = 0; ok && i < 2 * regions; i++) {
        const avd_id site = avd_diagram_region(s->changes, i / 2).sites[i % 2];
        trades[site == AVD_NONE ? s->count : site] = true;
    }
    for (avd_id site = 0; ok && site < s->count; site++) {
        ok = !(trades[site] || s->closes[site] || site >= s->old_count) || open_account(s, site);
    }
    double moved = 0;
    for (size_t i = 0; ok && i < regions; i++) {
        const double area = avd_study_region_area(s->study, s->changes, i);
        moved += area;
        for (int to = 0; to < 2; to++) {
            avd_account *account =
                avd_ledger_find(&s->results->ledger, avd_diagram_region(s->changes, i).sites[to]);
            if (account) {
                account->area += to ? area : -area;
                account->demand += !s->demand ? 0 : to ? s->demand[i] : -s->demand[i];
            }
        }
    }
    avd_results_note(s->results, "area_moved", moved);
    free(trades);
    return ok || avd_report_memory(s->report);
}

static bool add_transfers(scenario *s, avd_rows *rows) {
    avd_result *result = avd_rows_result(rows);
    avd_site_fields owners[2];
    owners[0] = avd_rows_add_site_fields(rows, "from_fid", "from_layer", OFTInteger64, true);
    owners[1] = avd_rows_add_site_fields(rows, "to_fid", "to_layer", OFTInteger64, true);
    const size_t new_field = avd_result_add_field(result, "to_new", OFTInteger, true);
    const size_t area_field = avd_result_add_field(result, "cell_area", OFTReal, true);
    const size_t demand_field =
        s->demand ? avd_result_add_field(result, "demand", OFTReal, true) : 0;
    avd_rows_color_by_site(rows);
    const avd_diagram *drawn = s->image ? s->image : s->changes;
    bool ok = true;
    for (size_t i = 0; ok && i < avd_diagram_region_count(drawn); i++) {
        const avd_id *sites = avd_diagram_region(drawn, i).sites;
        const avd_id region = avd_diagram_find_region(s->changes, sites, 2);
        const bool to_new = sites[1] != AVD_NONE && sites[1] >= s->old_count;
        avd_result_row rings = {0};
        ok = avd_row_set_region(&rings, &s->view, drawn, i, s->report);
        avd_new_row row = {
            .parts = rings.parts, .part_count = rings.part_count, .site = sites[!to_new]};
        for (int side = 0; side < 2; side++) {
            avd_id site = sites[side];
            const avd_roster *roster = roster_of(s, &site);
            avd_row_set_site(&row, owners[side], roster, site);
        }
        row.values[new_field] = avd_integer(to_new);
        row.values[area_field] = avd_real(avd_study_region_area(s->study, s->changes, region));
        if (s->demand) {
            row.values[demand_field] = avd_real(s->demand[region]);
        }
        ok = ok && avd_rows_add(rows, &row, s->report);
    }
    avd_results_note(s->results, "regions", (double)result->row_count);
    return ok;
}

bool avd_whatif_results(avd_study *study, const char *name, avd_results *results,
                        avd_report *report) {
    scenario s = {.study = study, .results = results, .report = report};
    bool ok = avd_open_side_sources(results, study->settings, report) &&
              avd_demand_check(results, study->settings, report) &&
              avd_study_read(study, NULL, report) && choose_changes(&s) &&
              avd_study_build(study, report) && edit(&s) && move_demand(&s) && keep_accounts(&s);
    if (ok && avd_diagram_region_count(s.changes) == 0) {
        avd_report_warn(report, "no part of the study area changes hands");
    } else {
        ok = ok && avd_study_project(study, s.changes, &s.image, report);
    }
    avd_rows *rows =
        ok ? avd_results_add_rows(results, name, "", wkbMultiPolygon, study, report) : NULL;
    ok = rows && add_transfers(&s, rows);
    avd_diagram_free(s.image);
    avd_diagram_free(s.changes);
    avd_roster_free(&s.opened);
    avd_shape_clear(&s.view);
    free(s.closes);
    free(s.demand);
    return ok;
}
