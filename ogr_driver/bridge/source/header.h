/* Finding a table's header: the first row that names coordinate columns. */
#ifndef AVD_BRIDGE_HEADER_H
#define AVD_BRIDGE_HEADER_H

#include "bridge/source/grid.h"

/* Rows that are not blank. Titles and export notes are far shorter. */
#define AVD_HEADER_SEARCH_ROWS 100
#define AVD_NO_COLUMN SIZE_MAX

typedef struct avd_header_wishes {
    /* The user's names, with commas between and * for any start or end; or NULL. */
    const char *x_names, *y_names, *geometry_names;
    bool projected; /* the CRS is known and not lon/lat, so x and y come before lon and lat */
} avd_header_wishes;

typedef struct avd_header {
    size_t row;
    size_t x, y; /* y is AVD_NO_COLUMN if x holds whole geometries */
    bool lon_lat;
    size_t rival;       /* a column with as good a claim as x or y, or AVD_NO_COLUMN */
    size_t passed_over; /* the first of other coordinate columns, or AVD_NO_COLUMN */
} avd_header;

bool avd_header_find(const avd_grid *grid, const avd_header_wishes *wishes, avd_header *header);

/* The geometry in a cell of WKT, EWKT or hexadecimal WKB, or NULL. */
OGRGeometryH avd_cell_geometry(const char *cell);

#endif
