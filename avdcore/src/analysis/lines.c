#include "analysis/lines.h"

#include "base/error.h"
#include "metric/measure.h"

bool avd_lines_begin(avd_lines *lines, avd_id site) {
    return avd_array_push(&lines->list, (avd_line){.site = site, .min_clearance = INFINITY});
}

bool avd_lines_extend(avd_lines *lines, avd_point point) {
    avd_line *line = avd_lines_last(lines);
    if (line->point_count > 0 && avd_same(point, lines->points.items[lines->points.count - 1])) {
        return true;
    }
    const bool ok = avd_array_push(&lines->points, point);
    line->point_count += ok;
    return ok;
}

avd_status avd_lines_deliver(avd_lines *lines, const avd_metric *metric, avd_status status,
                             avd_lines **result, avd_error *error) {
    *result = status == AVD_OK ? avd_duplicate(lines, 1, sizeof *lines) : NULL;
    if (!*result) {
        avd_array_free(&lines->list);
        avd_array_free(&lines->points);
        return status == AVD_OK ? avd_fail_memory(error) : status;
    }
    for (size_t i = 0, first = 0; i < lines->list.count; i++) {
        avd_line *line = &lines->list.items[i];
        line->points = lines->points.items + first;
        line->length = avd_line_length(metric, line->points, line->point_count);
        line->min_clearance = avd_min(line->min_clearance, line->max_clearance);
        first += line->point_count;
    }
    return AVD_OK;
}

size_t avd_lines_count(const avd_lines *lines) {
    return lines->list.count;
}

avd_line avd_lines_get(const avd_lines *lines, size_t index) {
    return lines->list.items[index];
}

void avd_lines_free(avd_lines *lines) {
    if (lines) {
        avd_array_free(&lines->list);
        avd_array_free(&lines->points);
        free(lines);
    }
}
