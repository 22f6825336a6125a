/* Copies rows of a result into the flat arrays that a caller gets. */
#ifndef AVD_JOB_RESULT_BATCH_H
#define AVD_JOB_RESULT_BATCH_H

#include "job/result/result.h"
#include "job/shape.h"

/* Zeroed it is ready, and its buffers are reused from one batch to the next. */
typedef struct avd_batch_room {
    avd_result_batch batch;
    AVD_ARRAY(size_t) part_starts;
    avd_shape shape;
    AVD_ARRAY(avd_value) values;
    AVD_ARRAY(avd_origin) origins;
    avd_string texts;
} avd_batch_room;

/* Up to `count` rows from `first`. */
bool avd_batch_fill(avd_batch_room *room, const avd_result_layer *layer, size_t first, size_t count,
                    avd_report *report);
void avd_batch_room_free(avd_batch_room *room);

#endif
