/* whatif: edits the standing diagram, and reports what changed hands. The opened sites are numbered
 * after the others, so that they lose ties. */
#include "job/commands/commands.h"

#include "diagram/diagram.h"
#include "job/commands/demand.h"
#include "job/commands/ledger.h"
#include "job/result/rows.h"

#include <avd/edit.h>

typedef struct scenario {
    avd_study *study;
    avd_results *results;
    avd_id old_count, count; /* of sites before, and with the opened ones */
    bool *closes;
    avd_diagram *changes, *image;
    double *demand, total, moved;
    avd_shape view;
} scenario;

static bool choose_changes(scenario *s) {
    size_t closed;
    if (!avd_study_read_openings(s->study, &s->closes, &closed)) {
        return false;
    }
    s->old_count = (avd_id)s->study->rows.count;
    s->count = s->old_count + (avd_id)s->study->opened.count;
    avd_results_note(s->results, "closed", (double)closed);
    avd_results_note(s->results, "opened", (double)s->study->opened.count);
    return true;
}

/* Where ways are not direct, each edit redraws everything. */
static avd_status edit_at_once(scenario *s, avd_error *error) {
    avd_id *closed = avd_allocate(s->old_count, sizeof *closed);
    size_t count = 0;
    for (avd_id site = 0; closed && site < s->old_count; site++) {
        closed[count] = site;
        count += s->closes[site];
    }
    const avd_status status =
        closed ? avd_diagram_edit(s->study->diagram, s->study->opened.sites, closed, count, error)
               : avd_fail_memory(error);
    free(closed);
    return status;
}

static bool edit(scenario *s) {
    avd_study *study = s->study;
    avd_error error;
    avd_status status = avd_diagram_prepare_edits(study->diagram, &error);
    const double start = avd_seconds();
    const bool at_once = avd_is_travel(&study->diagram->problem);
    status = status == AVD_OK && at_once ? edit_at_once(s, &error) : status;
    for (avd_id i = 0; status == AVD_OK && !at_once && i < s->study->opened.count; i++) {
        avd_site site;
        if (!avd_shape_view_site(&s->view, s->study->opened.sites, i, &site)) {
            return avd_report_memory(s->study->report);
        }
        if (avd_diagram_insert(study->diagram, &site, NULL, &error) != AVD_OK) {
            error.site = i;
            return avd_site_rows_fail(&s->study->opened, &error);
        }
    }
    for (avd_id site = 0; status == AVD_OK && !at_once && site < s->old_count; site++) {
        status = s->closes[site] ? avd_diagram_remove(study->diagram, site, &error) : AVD_OK;
    }
    status = status == AVD_OK ? avd_diagram_changes(study->diagram, &s->changes, &error) : status;
    study->sites = avd_diagram_sites(study->diagram);
    study->build_seconds += avd_seconds() - start;
    avd_results_note(s->results, "edit_seconds", avd_seconds() - start);
    return status == AVD_OK || avd_site_rows_fail(&study->rows, &error);
}

/* A finder of the sites from before, or of those from after, whose numbers go to `numbers`. */
static avd_finder *index_sites(scenario *s, avd_id *numbers) {
    avd_sites *sites = numbers ? avd_study_some_sites(s->study, s->count, s->closes, numbers)
                               : avd_study_some_sites(s->study, s->old_count, NULL, NULL);
    avd_finder *finder = sites ? avd_study_finder(s->study, sites) : NULL;
    avd_sites_free(sites);
    return finder;
}

static bool move_demand(scenario *s) {
    if (!avd_is_given(s->study->settings, "demand")) {
        return true;
    }
    avd_id *numbers = avd_allocate((size_t)s->count + 1, sizeof *numbers);
    avd_finder *before =
        numbers || avd_report_memory(s->study->report) ? index_sites(s, NULL) : NULL;
    avd_finder *after = before ? index_sites(s, numbers) : NULL;
    const avd_catchment catchment = {s->changes, {before, after}, numbers, NULL};
    double rest = 0;
    s->demand =
        after ? avd_study_add_up_demand(s->study, s->results, &catchment, &s->total, &rest) : NULL;
    for (size_t i = 0; s->demand && i < avd_diagram_region_count(s->changes); i++) {
        s->moved += s->demand[i];
    }
    avd_results_note(s->results, "demand", s->total);
    avd_results_note(s->results, "demand_moved", s->moved);
    avd_finder_free(before);
    avd_finder_free(after);
    free(numbers);
    return s->demand != NULL;
}

/* Opens an account for each site that is affected, and notes its place in `numbers`. */
static bool open_accounts(scenario *s, avd_ledger *ledger, avd_id *numbers) {
    for (size_t i = 0; i < 2 * avd_diagram_region_count(s->changes); i++) {
        const avd_id site = avd_diagram_region(s->changes, i / 2).sites[i % 2];
        numbers[site == AVD_NONE ? s->count : site] = true;
    }
    bool ok = true;
    for (avd_id site = 0; ok && site < s->count; site++) {
        avd_account account = {.site = site,
                               .fate = site >= s->old_count ? AVD_OPENS
                                       : s->closes[site]    ? AVD_CLOSES
                                                            : AVD_STAYS};
        account.rows = avd_study_rows_of(s->study, &account.site);
        s->results->fates[site] = (uint8_t)account.fate;
        if (numbers[site] || account.fate != AVD_STAYS) {
            numbers[site] = (avd_id)ledger->count;
            ok = avd_array_push(ledger, account);
        }
    }
    return ok;
}

static bool keep_accounts(scenario *s) {
    avd_ledger ledger = {0};
    avd_id *numbers = calloc((size_t)s->count + 1, sizeof *numbers);
    s->results->fates = calloc((size_t)s->count + 1, 1);
    const bool ok = numbers && s->results->fates && open_accounts(s, &ledger, numbers);
    double moved = 0;
    for (size_t i = 0; ok && i < avd_diagram_region_count(s->changes); i++) {
        const double area = avd_study_region_area(s->study, s->changes, i);
        moved += area;
        for (int to = 0; to < 2; to++) {
            const avd_id site = avd_diagram_region(s->changes, i).sites[to];
            if (site != AVD_NONE && numbers[site] < ledger.count) {
                avd_account *account = &ledger.items[numbers[site]];
                account->area += to ? area : -area;
                account->demand += !s->demand ? 0 : to ? s->demand[i] : -s->demand[i];
            }
        }
    }
    avd_results_note(s->results, "area_moved", moved);
    avd_ledger_describe(&ledger, s->demand, s->study->rows.layer_count > 1, s->results);
    if (s->demand) {
        avd_string_add(&s->results->summary, "Demand that changes hands: %.10g of %.10g\n",
                       s->moved, s->total);
    }
    avd_array_free(&ledger);
    free(numbers);
    return ok || avd_report_memory(s->study->report);
}

static bool add_transfers(scenario *s, avd_rows *rows) {
    avd_site_fields owners[2];
    owners[0] = avd_rows_add_site_fields(rows, "from_fid", "from_layer", AVD_FIELD_FID, true);
    owners[1] = avd_rows_add_site_fields(rows, "to_fid", "to_layer", AVD_FIELD_FID, true);
    const size_t new_field = avd_rows_add_field(rows, "to_new", AVD_FIELD_INTEGER, true);
    const size_t area_field = avd_rows_add_field(rows, "cell_area", AVD_FIELD_REAL, true);
    const size_t demand_field =
        s->demand ? avd_rows_add_field(rows, "demand", AVD_FIELD_REAL, true) : 0;
    avd_rows_color_by_site(rows, false);
    const avd_diagram *drawn = s->image ? s->image : s->changes;
    bool ok = true;
    for (size_t i = 0; ok && i < avd_diagram_region_count(drawn); i++) {
        const avd_id *sites = avd_diagram_region(drawn, i).sites;
        const avd_id region = avd_diagram_find_region(s->changes, sites, 2);
        const bool to_new = sites[1] != AVD_NONE && sites[1] >= s->old_count;
        ok = avd_shape_view_region(&s->view, drawn, i) || avd_report_memory(s->study->report);
        avd_new_row row = {.geometry = avd_shape_get(&s->view), .site = sites[!to_new]};
        for (int side = 0; side < 2; side++) {
            avd_id site = sites[side];
            const avd_site_rows *own = avd_study_rows_of(s->study, &site);
            avd_set_site(row.values, owners[side], own, site);
        }
        row.values[new_field] = avd_integer(to_new);
        row.values[area_field] = avd_real(avd_study_region_area(s->study, s->changes, region));
        if (s->demand) {
            row.values[demand_field] = avd_real(s->demand[region]);
        }
        ok = ok && avd_rows_add(rows, &row);
    }
    avd_results_note(s->results, "regions", (double)avd_rows_count(rows));
    return ok;
}

static bool run(avd_study *study, avd_results *results) {
    scenario s = {.study = study, .results = results};
    bool ok = avd_study_check_demand(study) && avd_study_read(study, NULL) && choose_changes(&s) &&
              avd_study_build(study) && edit(&s) && move_demand(&s) && keep_accounts(&s);
    if (ok && avd_diagram_region_count(s.changes) == 0) {
        avd_report_warn(study->report, "no part of the study area changes hands");
    } else {
        ok = ok && avd_study_project(study, s.changes, &s.image);
    }
    avd_rows *rows =
        ok ? avd_results_add_rows(results, "", AVD_GEOMETRY_MULTIPOLYGON, study) : NULL;
    ok = rows && add_transfers(&s, rows);
    avd_diagram_free(s.image);
    avd_diagram_free(s.changes);
    avd_shape_free(&s.view);
    free(s.closes);
    free(s.demand);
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

const avd_command_row avd_whatif_command = {
    .command = {.name = "whatif",
                .bit = AVD_WHATIF,
                .summary = "Close and open sites, and see what changes hands",
                .description =
                    "Needs -close, -open or both. Writes one MultiPolygon for each pair of old and "
                    "new owner, with from_fid, to_fid, to_new (1 if the new owner is an opened "
                    "site), cell_area and demand, and prints each site's gain or loss.",
                .examples = examples},
    .run = run};
