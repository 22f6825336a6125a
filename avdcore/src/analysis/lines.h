/* Making a list of lines, point by point. */
#ifndef AVD_ANALYSIS_LINES_H
#define AVD_ANALYSIS_LINES_H

#include "base/span.h"

#include <avd/lines.h>

struct avd_lines {
    AVD_ARRAY(avd_line) list;
    avd_point_array points; /* of all lines, in their order */
};

/* Both fail only for lack of memory. A point that repeats the one before it is dropped. */
bool avd_lines_begin(avd_lines *lines, avd_id site);
bool avd_lines_extend(avd_lines *lines, avd_point point);

static inline avd_line *avd_lines_last(avd_lines *lines) {
    return &lines->list.items[lines->list.count - 1];
}

/* If `status` is AVD_OK, measures the lines and moves them to `result`. Otherwise frees them. */
avd_status avd_lines_deliver(avd_lines *lines, const avd_metric *metric, avd_status status,
                             avd_lines **result, avd_error *error);

#endif
