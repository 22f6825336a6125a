/* The type of each column of a table, and the way it writes numbers. A column gets a type other
 * than text only if every cell has it, so that nothing is lost or guessed. */
#ifndef AVD_BRIDGE_COLUMN_H
#define AVD_BRIDGE_COLUMN_H

#include "bridge/source/header.h"
#include "bridge/source/number.h"

typedef struct avd_column {
    OGRFieldType type;
    avd_marks marks;
    bool empty;
} avd_column;

/* Describes `count` columns from the rows below the header; NULL when memory runs out.
 * `decimal_mark` is the user's word on it, or 0. */
avd_column *avd_columns_describe(const avd_grid *grid, const avd_header *header, size_t count,
                                 char decimal_mark);

/* Sets a field of the column's type from a cell. */
void avd_column_set(const avd_column *column, const char *cell, OGRFeatureH feature, int field);

#endif
