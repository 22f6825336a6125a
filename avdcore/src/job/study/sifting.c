#include "job/study/sifting.h"

#include <avd/tiles.h>

#include <string.h>

static bool has_rows(const avd_study *study, size_t count) {
    return (study->rows.layer_count == 1 && study->rows.starts[1].row == count) ||
           avd_report_usage(study->report, "the sites must be one layer of %zu rows", count);
}

bool avd_study_find_anchors(avd_study *study, avd_point *anchors, size_t count) {
    avd_site_rows *rows = &study->rows;
    bool ok = avd_site_rows_read_any(rows, study->caller, &study->settings->sites,
                                     study->space.source, study->settings) &&
              has_rows(study, count);
    for (size_t row = 0; ok && row < count; row++) {
        anchors[row] = (avd_point){NAN, NAN};
    }
    avd_shape view = {0};
    for (avd_id id = 0; ok && id < rows->count; id++) {
        avd_site site;
        ok = avd_shape_view_site(&view, rows->sites, id, &site) || avd_report_memory(study->report);
        if (ok) {
            anchors[rows->numbers.items[id]] =
                avd_anchor_of(study->caller, avd_site_geometry(&site));
        }
    }
    avd_shape_free(&view);
    return ok;
}

bool avd_study_sift(avd_study *study, uint8_t *contends, size_t count) {
    if (!avd_study_read(study, NULL) || !has_rows(study, count)) {
        return false;
    }
    bool *by_site = avd_allocate(study->rows.count, sizeof *by_site);
    avd_error error;
    const bool ok =
        (by_site || avd_report_memory(study->report)) &&
        (avd_find_contenders(study->sites, &study->options, by_site, &error) == AVD_OK ||
         avd_site_rows_fail(&study->rows, &error));
    memset(contends, 0, count);
    for (size_t site = 0; ok && site < study->rows.count; site++) {
        contends[study->rows.numbers.items[site]] = by_site[site];
    }
    free(by_site);
    return ok;
}
