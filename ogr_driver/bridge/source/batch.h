/* The arrays in which rows go to a job. Calls return false if memory runs out. */
#ifndef AVD_BRIDGE_BATCH_H
#define AVD_BRIDGE_BATCH_H

#include "bridge/geometry.h"

#include <avd/input.h>

typedef AVD_ARRAY(char) avd_row_texts;

typedef struct avd_field_arrays {
    AVD_ARRAY(double) numbers;
    avd_row_texts texts;
} avd_field_arrays;

/* Zeroed it is ready. Its buffers are reused from one batch to the next. */
typedef struct avd_row_arrays {
    avd_ogr_parts geometry;
    AVD_ARRAY(size_t) part_starts;
    AVD_ARRAY(int64_t) fids;
    avd_row_texts complaints;
    size_t field_count;
    avd_field_arrays *fields;
    avd_input_column *columns;
} avd_row_arrays;

bool avd_row_arrays_restart(avd_row_arrays *arrays, size_t field_count);

/* A complaint is empty, or says why the row's geometry or the value could not be read. */
bool avd_row_arrays_add(avd_row_arrays *arrays, int64_t fid, OGRGeometryH geometry,
                        const char *complaint);
bool avd_row_arrays_add_value(avd_row_arrays *arrays, size_t field, double number,
                              const char *text);

void avd_row_arrays_finish(avd_row_arrays *arrays, avd_batch *batch);
void avd_row_arrays_free(avd_row_arrays *arrays);

#endif
