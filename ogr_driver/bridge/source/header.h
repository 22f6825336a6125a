/* Finding a table's header, and the reading of its coordinates. */
#ifndef AVD_BRIDGE_HEADER_H
#define AVD_BRIDGE_HEADER_H

#include "bridge/source/axis.h"
#include "bridge/source/fit.h"

/* Excel's own limit. Beyond it, the file is no table. */
#define AVD_MAX_COLUMNS 16384

typedef struct avd_header_wishes {
    /* The user's names, for avd_name_matches; or NULL. */
    const char *x_names, *y_names, *geometry_names;
    char first_of_pair; /* 'x' or 'y', or 0 to find it */
    char letter_o;      /* 'E' or 'W', or 0 to find it */
    avd_expectation expected;
} avd_header_wishes;

typedef enum avd_rivalry {
    AVD_RIVAL_NONE,
    AVD_RIVAL_WEAKER, /* worth a warning */
    AVD_RIVAL_EQUAL   /* only the user can choose */
} avd_rivalry;

typedef struct avd_header {
    size_t row;
    avd_reading reading, rival;
    avd_rivalry rivalry;
    avd_fit fit;
    bool out_of_memory; /* why none was found */
} avd_header;

bool avd_header_find(const avd_grid *grid, const avd_header_wishes *wishes, avd_header *header);

#endif
