/* A reading: one way to get a place from each row of a table. */
#ifndef AVD_BRIDGE_READING_H
#define AVD_BRIDGE_READING_H

#include "bridge/source/grid.h"
#include "bridge/source/number.h"

#include <stdint.h>

#define AVD_NO_COLUMN SIZE_MAX

typedef enum avd_layout {
    AVD_LAYOUT_AXES, /* x and y have their own columns */
    AVD_LAYOUT_XY,   /* a pair in one column */
    AVD_LAYOUT_YX,
    AVD_LAYOUT_GEOMETRY
} avd_layout;

enum {
    AVD_ANGLE_VALUE,
    AVD_ANGLE_MINUTES,
    AVD_ANGLE_SECONDS,
    AVD_ANGLE_HEMISPHERE,
    AVD_ANGLE_PARTS
};

typedef struct avd_axis_columns {
    size_t columns[AVD_ANGLE_PARTS]; /* all but the first may be AVD_NO_COLUMN */
    int side;       /* what the header says: -1 for west or south, 0 for an unsettled O, else 1 */
    bool has_minus; /* under such a header, the values are negative already */
    avd_marks marks;
} avd_axis_columns;

typedef struct avd_reading {
    avd_layout layout;
    avd_axis_columns axes[2]; /* x and y */
    bool lon_lat;
    int letter_o; /* 1 if O is east, -1 if it is west, 0 if that is unknown */
} avd_reading;

static inline size_t avd_reading_column(const avd_reading *reading, int axis) {
    return reading->axes[axis].columns[AVD_ANGLE_VALUE];
}

/* Reads x and y, in any layout but a geometry. Returns AVD_NO_COLUMN, or the column at fault. */
size_t avd_reading_point(const avd_reading *reading, const avd_grid *grid, size_t row,
                         double point[2]);

/* NULL unless all of it is sound. */
OGRGeometryH avd_reading_geometry(const avd_reading *reading, const avd_grid *grid, size_t row);

/* The geometry in a cell of WKT, hexadecimal WKB, their PostGIS forms or GeoJSON, or NULL. */
OGRGeometryH avd_cell_geometry(const char *cell);

/* The EPSG code that such a cell states, or 0. */
int avd_cell_srid(const char *cell);

#endif
