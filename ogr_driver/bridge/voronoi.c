/* Reads, builds and reprojects a diagram, and describes its layers. */
#include "bridge/voronoi.h"

#include "bridge/analysis/demand.h"
#include "bridge/analysis/network.h"
#include "bridge/result/regions.h"

/* Leaves `demand` NULL if none is asked for. */
static bool add_up_demand(avd_study *study, avd_results *results, double **demand,
                          avd_report *report) {
    if (!results->sources[AVD_DEMAND_SOURCE]) {
        return true;
    }
    avd_finder *finder = avd_study_finder(study, study->sites, report);
    const avd_market market = {study->diagram, {finder, NULL}, NULL};
    double total = 0, outside = 0;
    *demand = finder ? avd_demand_add_up(study, results, &market, &total, &outside, report) : NULL;
    avd_finder_free(finder);
    avd_results_note(results, "demand", total);
    avd_results_note(results, "demand_outside", outside);
    if (*demand && total != 0 && outside == total) {
        avd_report_warn(report, "all the demand lies outside the regions; check its CRS and the "
                                "study area");
    }
    return *demand != NULL;
}

bool avd_voronoi_results(avd_study *study, const char *name, avd_results *results,
                         avd_report *report) {
    size_t lost;
    double *demand = NULL;
    if (!avd_open_side_sources(results, study->settings, report) ||
        !avd_demand_check(results, study->settings, report) ||
        !avd_study_read(study, NULL, report) || !avd_study_build(study, report) ||
        !avd_study_warn_of_losses(study, &lost, report) ||
        !avd_study_project(study, study->diagram, &study->image, report) ||
        !add_up_demand(study, results, &demand, report) ||
        !avd_results_add_regions(results, name, study, demand, report)) {
        return false;
    }
    avd_results_note(results, "regions", (double)results->layers[0].row_count);
    avd_results_note(results, "without_region", (double)lost);
    return !study->settings->with || avd_results_add_network(results, name, study, report);
}
