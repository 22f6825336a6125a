/* A layer that goes into a job, as arrays: all at once, or in batches that the job asks for.
 *
 * The job skips rows without geometry, checks coordinates and values, has polygons repaired, and
 * tells the user. Rows are numbered from 0 in the order given; results refer to them by that
 * number, so attributes that the job does not use never enter it. */
#ifndef AVD_INPUT_H
#define AVD_INPUT_H

#include <avd/host.h>

/* Where there is a text for each row, they stand one after another, each ended by a zero byte. */
typedef struct avd_input_column {
    const double *numbers; /* NAN: null */
    const char *texts;     /* UTF-8; empty: null. Beside numbers: why one could not be read */
} avd_input_column;

typedef struct avd_batch {
    size_t size;
    size_t row_count;

    /* One point for each row; or else row i has the parts from part_starts[i] to
     * part_starts[i + 1]. */
    const avd_point *points;
    const avd_part *parts;
    const size_t *part_starts;

    const avd_input_column *columns; /* one for each field */

    /* These may be NULL. */
    const int64_t *fids;    /* by default, the rows' numbers. The lower wins a tie */
    const uint8_t *valid;   /* rows whose polygons need no repair */
    const char *complaints; /* for each row: why its geometry could not be read, or nothing */
} avd_batch;

typedef enum avd_use {
    AVD_USE_NONE = 0,
    AVD_USE_NUMBERS = 1,
    AVD_USE_TEXTS = 2
} avd_use;

/* It is the same for all batches of an input. */
typedef struct avd_request {
    const uint8_t *uses; /* the avd_use of each field; other columns may be left out */
    bool keep;           /* whether results, `name_of` or `match` will refer to the rows */
} avd_request;

/* All that it points to must outlive the job. */
typedef struct avd_input {
    size_t size;
    const char *name;   /* as results give it */
    const char *label;  /* for messages, such as "stores.gpkg, layer shops"; by default the name */
    const avd_crs *crs; /* NULL: none */
    const char *const *fields;
    size_t field_count;

    /* All rows, if `read` is NULL. */
    const avd_batch *rows;

    /* Otherwise this fills in the next batch, which must last until the next call, and at the end
     * one without rows. An input is read once. */
    bool (*read)(void *user, const avd_request *request, avd_batch *batch, avd_report *report);
    size_t expected_rows; /* for progress; 0 if unknown */
    void *user;

    /* The rest is optional. A text from a callback must last until its next call. */

    /* Sets the byte of each row that meets the condition of an option such as "-close". Without
     * it, a condition is the name of a field of `rows` that is 1 where it is met. */
    bool (*match)(void *user, const char *option, const char *condition, uint8_t *matches,
                  avd_report *report);

    /* What people call a row, for maps and tables, or NULL. */
    const char *(*name_of)(void *user, size_t row);

    /* Messages name a row as "FID 7". These replace the word and the number; `alone` is false
     * within a list. */
    const char *fid_word;
    const char *(*fid_text)(void *user, int64_t fid, bool alone);

    /* What is missing, if the format should have had a CRS: "readable .prj file". */
    const char *missing_crs;
} avd_input;

/* A field's index, whatever its case, but preferring the exact one. If there is none: -1, and
 * unless `option` is NULL an error that names it, such as "-weight", and lists the fields. */
AVD_API int avd_input_find_field(const avd_input *input, const char *name, const char *option,
                                 avd_report *report);

static inline avd_batch avd_default_batch(void) {
    avd_batch empty = {sizeof(avd_batch), 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL};
    return empty;
}

static inline avd_input avd_default_input(void) {
    avd_input input = {sizeof(avd_input),
                       "",
                       NULL,
                       NULL,
                       NULL,
                       0,
                       NULL,
                       NULL,
                       0,
                       NULL,
                       NULL,
                       NULL,
                       "FID",
                       NULL,
                       NULL};
    return input;
}

#endif
