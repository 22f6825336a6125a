/* The warning that names the rows of an input which a slip has put far from the others. */
#ifndef AVD_JOB_INPUT_STRAY_ROWS_H
#define AVD_JOB_INPUT_STRAY_ROWS_H

#include "job/input/naming.h"

/* A point of each row, in the input's own CRS. Zeroed, it watches no rows. */
typedef struct avd_stray_watch {
    size_t most_rows; /* an input with more is not judged, and takes no more memory */
    AVD_ARRAY(avd_point) points;
    AVD_ARRAY(int64_t) fids;
} avd_stray_watch;

/* Both are false if memory runs out. */
bool avd_stray_watch_add(avd_stray_watch *watch, avd_point point, int64_t fid);
bool avd_stray_watch_warn(const avd_stray_watch *watch, const avd_input *input, avd_report *report);

void avd_stray_watch_free(avd_stray_watch *watch);

#endif
