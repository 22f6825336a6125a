/* Reads, builds and reprojects a diagram, and describes its layers. */
#include "bridge/voronoi.h"

#include "bridge/result/regions.h"

bool avd_voronoi_results(avd_study *study, const char *name, avd_results *results,
                         avd_report *report) {
    size_t lost;
    if (!avd_study_read(study, NULL, report) || !avd_study_build(study, report) ||
        !avd_study_warn_of_losses(study, &lost, report) ||
        !avd_study_project(study, study->diagram, &study->image, report) ||
        !avd_results_add_regions(results, name, study, NULL, report)) {
        return false;
    }
    avd_results_note(results, "regions", (double)results->layers[0].row_count);
    avd_results_note(results, "without_region", (double)lost);
    return true;
}
