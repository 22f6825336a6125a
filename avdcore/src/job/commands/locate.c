/* locate: the best sites to open. */
#include "job/commands/commands.h"

#include "job/commands/demand.h"
#include "job/market/customers.h"
#include "job/market/standings.h"
#include "job/market/surface.h"

typedef struct search {
    avd_study *study;
    avd_results *results;
    avd_customer_rows customers;
    avd_market market;
    avd_goal goal;
    avd_role *roles;
    bool *marks;
    avd_id *chosen;
    double *demand;
    avd_location found;
} search;

static bool give_role(search *s, const char *option, const char *condition, avd_role role) {
    const avd_site_rows *rows = &s->study->rows;
    if (!condition || !avd_site_rows_match(rows, option, condition, s->marks)) {
        return !condition;
    }
    for (avd_id site = 0; site < rows->count; site++) {
        if (s->marks[site] && s->roles[site] != AVD_ROLE_CANDIDATE) {
            return avd_report_fail(s->study->report, "%s matches both -ours and -rivals",
                                   avd_name_row(avd_site_row_id(rows, site)).text);
        }
        s->roles[site] = s->marks[site] ? role : s->roles[site];
    }
    return true;
}

static bool give_roles(search *s) {
    const avd_settings *settings = s->study->settings;
    const size_t count = s->study->rows.count;
    s->roles = calloc(count, sizeof *s->roles);
    s->marks = calloc(count, sizeof *s->marks);
    s->chosen = avd_allocate(count + 1, sizeof *s->chosen);
    s->demand = calloc(count, sizeof *s->demand);
    if (!((s->roles && s->marks && s->chosen && s->demand) ||
          avd_report_memory(s->study->report)) ||
        !give_role(s, "-ours", settings->ours, AVD_ROLE_OURS) ||
        !give_role(s, "-rivals", settings->rivals, AVD_ROLE_RIVAL)) {
        return false;
    }
    size_t candidates = 0;
    for (size_t site = 0; site < count; site++) {
        candidates += s->roles[site] == AVD_ROLE_CANDIDATE;
    }
    return settings->count <= candidates ||
           avd_report_fail(s->study->report,
                           "-count %zu needs that many candidates, and there are %zu",
                           settings->count, candidates);
}

static bool choose(search *s) {
    avd_study *study = s->study;
    const double start = avd_seconds();
    s->market = avd_market_of(&s->customers, study->settings);
    s->market.roles = s->roles;
    avd_error error;
    const avd_status status =
        avd_choose_sites(study->sites, &study->options, &s->market, s->goal, study->settings->count,
                         s->chosen, s->demand, &s->found, &error);
    study->build_seconds = avd_seconds() - start;
    return status == AVD_OK || avd_site_rows_fail(&study->rows, &error);
}

static void sum_up(const search *s) {
    const avd_location *found = &s->found;
    const double total = s->customers.total, reached = total - found->unreached;
    avd_string *summary = &s->results->summary;
    avd_results_note(s->results, "objective", found->objective);
    avd_results_note(s->results, "demand", total);
    avd_results_note(s->results, "out_of_reach", found->unreached);
    if (s->goal == AVD_GOAL_MEDIAN) {
        avd_string_add(summary,
                       "Demand times cost: %.10g, or %.5g for each; %.7g of %.10g out of reach\n",
                       found->objective, reached > 0 ? found->objective / reached : 0,
                       found->unreached, total);
    } else {
        avd_string_add(summary, "Demand that our sites %s: %.7g of %.10g (%.1f%%)\n",
                       s->goal == AVD_GOAL_COVER ? "cover" : "expect", found->objective, total,
                       100 * found->objective / total);
    }
    if (s->goal != AVD_GOAL_SHARE) {
        const double gap =
            found->bound == found->objective ? 0 : fabs(found->bound / found->objective - 1);
        avd_results_note(s->results, "bound", found->bound);
        avd_string_add(summary, "No choice beats %.10g, so this one is within %.3f%% of the best\n",
                       found->bound, ceil(1e5 * gap * (1 - 1e-6) - 1e-4) / 1e3 + 0.0);
    }
    if (!(reached > 0)) {
        avd_report_warn(s->study->report,
                        "no customer reaches any site; check the CRS of the demand");
    }
}

/* The map shows the sites that are open afterwards, and the others as faint dots. */
static bool add_map(search *s) {
    const avd_study *study = s->study;
    const size_t count = study->rows.count;
    uint8_t *fates = s->results->fates = avd_allocate(count, 1);
    if (!fates) {
        return avd_report_memory(study->report);
    }
    for (size_t site = 0; site < count; site++) {
        fates[site] = s->roles[site] == AVD_ROLE_OURS    ? AVD_IS_OURS
                      : s->roles[site] == AVD_ROLE_RIVAL ? AVD_STAYS
                                                         : AVD_IS_PASSED_OVER;
    }
    for (size_t i = 0; i < study->settings->count; i++) {
        fates[s->chosen[i]] = AVD_OPENS;
    }
    if (!avd_is_given(study->settings, "map") || study->options.power || study->settings->offset) {
        return true;
    }
    const bool has_rivals = s->goal == AVD_GOAL_SHARE;
    for (size_t site = 0; site < count; site++) {
        s->marks[site] =
            fates[site] == AVD_IS_PASSED_OVER || (fates[site] == AVD_STAYS && !has_rivals);
    }
    avd_id *numbers = s->chosen;
    avd_sites *open = avd_study_some_sites(study, count, s->marks, numbers);
    for (size_t i = 0; open && i < avd_sites_count(open); i++) {
        s->roles[i] = fates[numbers[i]] == AVD_STAYS ? AVD_ROLE_RIVAL : AVD_ROLE_OURS;
    }
    avd_rivalry rivalry = {study, open, numbers, s->market, has_rivals};
    rivalry.market.order = has_rivals ? s->market.order : 1;
    const bool ok = open && avd_results_add_surfaces(s->results, &rivalry);
    avd_sites_free(open);
    return ok;
}

static bool run(avd_study *study, avd_results *results) {
    const int goal = study->settings->goal;
    search s = {
        .study = study, .results = results, .goal = goal ? (avd_goal)(goal - 1) : AVD_GOAL_MEDIAN};
    bool ok = avd_study_check_demand(study) && avd_study_read(study, NULL) && give_roles(&s) &&
              avd_customer_rows_read(&s.customers, study) && choose(&s);
    const avd_standings standings = {
        study, s.chosen, study->settings->count, s.demand, "demand", s.customers.total, NULL, NULL};
    ok = ok && avd_results_add_standings(results, &standings, false) &&
         avd_results_describe_standings(results, &standings) && add_map(&s);
    if (ok) {
        sum_up(&s);
    }
    avd_customer_rows_free(&s.customers);
    free(s.roles);
    free(s.marks);
    free(s.chosen);
    free(s.demand);
    return ok;
}

static const avd_example examples[] = {
    {"The five towns that are nearest to everyone",
     "avd locate -count 5 -demand nl_towns.gpkg -sum population -map depots.svg depots.gpkg "
     "nl_towns.gpkg"},
    {"The three capitals with the most people within 40 km",
     "avd locate -goal cover -maxdist 40000 -count 3 -demand nl_towns.gpkg -sum population "
     "covers.gpkg nl_capitals.shp"},
    {0}};

const avd_command_row avd_locate_command = {
    .command = {.name = "locate",
                .bit = AVD_LOCATE,
                .summary = "Choose the best sites to open",
                .description =
                    "Chooses -count of the sites for the least travel, the widest cover or the "
                    "largest share. Writes them with site_fid, their own attributes and their "
                    "demand, and says how near the best possible choice they are proven to be.",
                .examples = examples},
    .run = run};
