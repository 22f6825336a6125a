/* The columns that make up a longitude or a latitude, and the hemisphere that its name gives. */
#ifndef AVD_BRIDGE_AXIS_H
#define AVD_BRIDGE_AXIS_H

#include "bridge/source/name.h"
#include "bridge/source/reading.h"

/* Rows that are not blank. Titles and export notes are far shorter. */
#define AVD_HEADER_SEARCH_ROWS 100

typedef struct avd_heading {
    avd_name name;
    avd_axis_columns axis;         /* if the column is taken as one */
    bool guessed[AVD_ANGLE_PARTS]; /* from their place alone */
    bool is_part;                  /* another's minutes, seconds or hemisphere */
} avd_heading;

/* A row of a grid, taken for its header. */
typedef struct avd_headings {
    const avd_grid *grid;
    size_t row, count;
    avd_heading *items; /* to free */
} avd_headings;

/* Fills in the items. False when memory runs out. */
bool avd_headings_read(avd_headings *headings);

/* The reading of two columns, or of one that is given twice. `letter_o` is the user's, or 0. */
avd_reading avd_headings_reading(const avd_headings *headings, size_t x, size_t y, bool lon_lat,
                                 int letter_o);

#endif
