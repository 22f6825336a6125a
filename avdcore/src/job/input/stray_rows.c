#include "job/input/stray_rows.h"

#include "analysis/strays.h"

static const char *const causes[AVD_SLIP_COUNT] = {
    [AVD_SLIP_ZERO] = "at 0,0, which probably stands for a missing place",
    [AVD_SLIP_SWAP] = "probably with swapped axes",
    [AVD_SLIP_SIGN] = "probably with a lost or added minus sign",
    [AVD_SLIP_DEGREES] = "probably in degrees",
    [AVD_SLIP_UNKNOWN] = "for no plain reason"};

bool avd_stray_watch_add(avd_stray_watch *watch, avd_point point, int64_t fid) {
    if (watch->points.count == watch->most_rows) {
        avd_stray_watch_free(watch);
        return true;
    }
    return avd_array_push(&watch->points, point) && avd_array_push(&watch->fids, fid);
}

bool avd_stray_watch_warn(const avd_stray_watch *watch, const avd_input *input,
                          avd_report *report) {
    const avd_crs *crs = input->crs;
    avd_strays strays = {0};
    bool ok = avd_find_strays(watch->points.items, watch->points.count, crs ? crs->degrees : 0,
                              crs && crs->metres > 0 ? crs->metres : 1, &strays);
    avd_tally tallies[AVD_SLIP_COUNT] = {0};
    for (size_t i = 0; ok && i < strays.count; i++) {
        avd_tally_add(&tallies[strays.items[i].slip],
                      (avd_row_id){input, watch->fids.items[strays.items[i].index]});
    }
    avd_string text = {0};
    for (size_t slip = 0; slip < AVD_SLIP_COUNT; slip++) {
        if (tallies[slip].count > 0) {
            avd_string_add(&text, "%s%zu %s (%s)", text.chars.count ? "; " : "",
                           tallies[slip].count, causes[slip],
                           avd_name_rows(&tallies[slip], false).text);
        }
    }
    ok = ok && !text.failed;
    if (ok && strays.count > 0) {
        avd_report_warn(report, "%s: %zu %s far from the others: %s. Correct or remove such rows",
                        input->label, strays.count, strays.count == 1 ? "row lies" : "rows lie",
                        avd_string_get(&text));
    }
    avd_string_free(&text);
    avd_array_free(&strays);
    return ok;
}

void avd_stray_watch_free(avd_stray_watch *watch) {
    avd_array_free(&watch->points);
    avd_array_free(&watch->fids);
    watch->most_rows = 0;
}
