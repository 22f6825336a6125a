/* The sites that -open adds and -close takes away. */
#include "job/study/study.h"

static bool read_opened(avd_study *study) {
    const avd_inputs *inputs = avd_settings_inputs(study->settings, "open");
    avd_warp warp;
    return inputs->count == 0 || (avd_warp_into(&study->space, NULL, &warp) &&
                                  avd_site_rows_read(&study->opened, study->caller, inputs,
                                                     study->space.source, study->settings) &&
                                  avd_site_rows_warp(&study->opened, &warp, NAN));
}

bool avd_study_read_openings(avd_study *study, bool **closes, size_t *closed) {
    const char *where = study->settings->close;
    if (!read_opened(study)) {
        return false;
    }
    const size_t count = study->rows.count + study->opened.count;
    *closes = calloc(count, sizeof **closes);
    if (!*closes) {
        return avd_report_memory(study->report);
    }
    if (where && !avd_site_rows_match(&study->rows, "-close", where, *closes)) {
        return false;
    }
    *closed = 0;
    for (avd_id site = 0; site < study->rows.count; site++) {
        *closed += (*closes)[site];
    }
    return *closed < count ||
           avd_report_fail(study->report,
                           "-close \"%s\" matches every site, so that none would "
                           "be left; narrow it, or add -open",
                           where);
}

const avd_site_rows *avd_study_rows_of(const avd_study *study, avd_id *site) {
    const bool is_new = *site != AVD_NONE && *site >= study->rows.count;
    *site -= is_new ? (avd_id)study->rows.count : 0;
    return is_new ? &study->opened : &study->rows;
}

bool avd_study_match(const avd_study *study, const char *option, const char *condition,
                     bool *matches) {
    bool found = false;
    return (!study->opened.count || avd_site_rows_test(&study->opened, option, condition,
                                                       matches + study->rows.count, &found)) &&
           (found ? avd_site_rows_test(&study->rows, option, condition, matches, &found)
                  : avd_site_rows_match(&study->rows, option, condition, matches));
}

avd_sites *avd_study_some_sites(const avd_study *study, size_t count, const bool *is_left_out,
                                avd_id *numbers) {
    avd_sites *sites = NULL;
    avd_shape view = {0};
    bool ok = avd_sites_create(&sites, NULL) == AVD_OK;
    for (avd_id id = 0; ok && id < count; id++) {
        const bool is_new = id >= study->rows.count;
        avd_site site;
        if (numbers) {
            numbers[avd_sites_count(sites)] = id;
        }
        ok = (is_left_out && is_left_out[id]) ||
             (avd_shape_view_site(&view, is_new ? study->opened.sites : study->sites,
                                  is_new ? id - (avd_id)study->rows.count : id, &site) &&
              avd_sites_add(sites, &site, NULL) == AVD_OK);
    }
    avd_shape_free(&view);
    if (!ok) {
        avd_sites_free(sites);
        (void)avd_report_memory(study->report);
    }
    return ok ? sites : NULL;
}
