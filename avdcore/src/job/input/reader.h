/* Reading an input row by row. Rows come out with clean geometry: finite, with closed rings and
 * valid polygons. What had to be skipped or repaired is counted, and reported in one warning for
 * each kind when the input has been read through. */
#ifndef AVD_JOB_INPUT_READER_H
#define AVD_JOB_INPUT_READER_H

#include "base/span.h"
#include "job/caller.h"
#include "job/input/stray_rows.h"

typedef enum avd_read {
    AVD_READ_OK,
    AVD_READ_SKIP, /* a bad row under -skipfailures: counted, go on to the next */
    AVD_READ_END,
    AVD_READ_FAILED
} avd_read;

/* Valid until the next row is read. */
typedef struct avd_row {
    int64_t fid;
    avd_id number;         /* among all rows of the input */
    avd_geometry geometry; /* at least one part; rings may run either way */
} avd_row;

typedef struct avd_reader {
    const avd_caller *caller;
    const avd_input *input;
    bool skip_failures;
    bool keep; /* set it before the first row if results will refer to the rows */

    /* These too may be set before the first row. */
    const avd_crs *bound_for; /* a CRS to which the caller will reproject the rows */
    avd_stray_watch strays;
    bool leaves_jumps; /* a row that may jump at the seam comes as it is, and is not repaired */

    const avd_crs *target;
    bool crs_assumed, in_degrees, beyond_degrees, has_fractions;
    uint8_t *uses;
    const char **texts, *complaint; /* of the current row, for each field and for the geometry */
    avd_batch batch;
    avd_point_array images; /* if each row is one point: those in the next CRS. Else empty */
    size_t at;              /* the current row within the batch */
    size_t row_count;       /* so far, with those that were skipped */
    int64_t fid;
    avd_shape shape;
    avd_tally without_geometry, rejected, repaired, jumping, roundabout;
    avd_string first_rejection;
} avd_reader;

/* Close the reader whatever the outcome. */
bool avd_reader_open(avd_reader *reader, const avd_caller *caller, const avd_input *input,
                     bool skip_failures);
void avd_reader_close(avd_reader *reader);

/* Delivers the rows in `crs`. Does nothing if that is the input's own, or NULL. An input without a
 * CRS is taken to be in `crs`, with a warning. */
bool avd_reader_transform_to(avd_reader *reader, const avd_crs *crs);

/* As avd_input_find_field, and asks for the field's values in one form. Call it before the first
 * row. */
int avd_reader_use(avd_reader *reader, const char *name, const char *option, avd_use use);

/* The next usable row: OK, END or FAILED. */
avd_read avd_reader_next(avd_reader *reader, avd_row *row);

/* A field of the current row as a finite number: OK, SKIP or FAILED. */
avd_read avd_reader_number(avd_reader *reader, int field, double *value);

/* A field of the current row as text, which is empty for a null. */
const char *avd_reader_text(const avd_reader *reader, int field);

/* Rejects the current row for a reason such as "the weight -1 is negative": SKIP or FAILED. The
 * message gains the input, the row and the field (-1 for none). */
avd_read avd_reader_reject(avd_reader *reader, int field, const char *format, ...) AVD_PRINTF(3);

/* If the current row is one point and is `bound_for` another CRS: its place there. Else NULL. */
static inline const avd_point *avd_reader_image(const avd_reader *reader) {
    return reader->images.count && !reader->target ? &reader->images.items[reader->at] : NULL;
}

/* Why a point cannot be part of any geometry, or NULL. */
const char *avd_coordinate_fault(avd_point point);

/* Rows left out so far: those without geometry, and those rejected. */
static inline size_t avd_reader_skipped(const avd_reader *reader) {
    return reader->without_geometry.count + reader->rejected.count;
}

#endif
