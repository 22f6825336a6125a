/* Reads an input beside the sites, such as the demand or the routes, into a study's space. */
#ifndef AVD_JOB_STUDY_SIDE_READER_H
#define AVD_JOB_STUDY_SIDE_READER_H

#include "job/study/study.h"

typedef struct avd_side_reader {
    const avd_study *study;
    const char *key;
    avd_reader reader;
    avd_warp warp;
    double slack;
    size_t row_count; /* delivered so far */
    avd_shape image;
    avd_part point;
    avd_tally stranded; /* rows with a point inside a barrier */
    double deepest;
} avd_side_reader;

/* The input of the option `key` must be given. Rows come in `crs`, or in their own if that is NULL.
 * Close the reader whatever the outcome. */
bool avd_side_open(avd_side_reader *side, const avd_study *study, const char *key,
                   const avd_crs *crs);
void avd_side_close(avd_side_reader *side);

/* As avd_reader_next, but it can be cancelled, and a layer without rows fails. */
avd_read avd_side_next(avd_side_reader *side, avd_row *row);

/* Points a geometry at its image in the study's space, which is valid until the next call. False
 * if it has no place there. */
bool avd_side_place(avd_side_reader *side, avd_geometry *geometry);

/* The one place in the study's space that stands for a row: OK, or else the row is rejected. */
avd_read avd_side_anchor(avd_side_reader *side, const avd_row *row, avd_point *place);

#endif
