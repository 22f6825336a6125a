/* How messages name the rows of an input. */
#ifndef AVD_JOB_INPUT_NAMING_H
#define AVD_JOB_INPUT_NAMING_H

#include "job/string.h"

#include <avd/input.h>

/* How many rows a warning names. */
#define AVD_NAMED_ROWS 5

typedef struct avd_row_id {
    const avd_input *input;
    int64_t fid;
} avd_row_id;

/* Some rows: how many, and the first few. Zeroed it is empty. */
typedef struct avd_tally {
    size_t count;
    avd_row_id first[AVD_NAMED_ROWS];
} avd_tally;

void avd_tally_add(avd_tally *tally, avd_row_id row);

/* Texts that can stand among the arguments of a message. */
typedef struct avd_phrase {
    char text[AVD_REPORT_SIZE / 4];
} avd_phrase;

/* "FID 7". */
avd_phrase avd_name_row(avd_row_id row);

/* "FID 7, 9, ...", and under `with_layers` "shops FID 7, 9, markets FID 2". */
avd_phrase avd_name_rows(const avd_tally *tally, bool with_layers);

#endif
