/* A route, cut wherever the first site changes. */
#include "analysis/lines.h"
#include "base/error.h"
#include "finder/finder.h"

static bool draw_segment(avd_point a, avd_point b, const avd_takeovers *takeovers,
                         avd_lines *lines) {
    bool ok = true;
    for (size_t i = 0; ok && i < takeovers->count; i++) {
        const avd_takeover at = takeovers->items[i];
        const avd_point p = avd_lerp(a, b, at.share);
        const bool is_first = lines->list.count == 0;
        if (is_first || avd_lines_last(lines)->site != at.site) {
            ok = (is_first || avd_lines_extend(lines, p)) && avd_lines_begin(lines, at.site) &&
                 avd_lines_extend(lines, p);
        }
    }
    return ok && (lines->list.count == 0 || avd_lines_extend(lines, b));
}

avd_status avd_along(const avd_finder *finder, const avd_point *route, size_t count,
                     avd_lines **stretches, avd_error *error) {
    avd_status status = finder->ops->cut ? AVD_OK
                                         : avd_fail(error, AVD_ERROR_UNSUPPORTED,
                                                    "routes cannot be cut %s", finder->ops->name);
    for (size_t i = 0; status == AVD_OK && i < count; i++) {
        if (!(fabs(route[i].x) <= AVD_MAX_COORDINATE && fabs(route[i].y) <= AVD_MAX_COORDINATE)) {
            status =
                avd_fail(error, AVD_ERROR_ARGUMENT, "point %zu of the route is out of range", i);
        }
    }
    avd_takeovers takeovers = {0};
    avd_lines lines = {0};
    for (size_t i = 1; status == AVD_OK && i < count; i++) {
        if (avd_length(avd_sub(route[i], route[i - 1])) > 0 &&
            !(finder->ops->cut(finder, route[i - 1], route[i], &takeovers) &&
              draw_segment(route[i - 1], route[i], &takeovers, &lines))) {
            status = avd_fail_memory(error);
        }
    }
    avd_array_free(&takeovers);
    return avd_lines_deliver(&lines, finder->metric, status, stretches, error);
}
