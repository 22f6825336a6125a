/* The cells of a table as text, before anything is known of their meaning. Blank rows are left
 * out, and cells are trimmed unless they were quoted. A zeroed grid is empty. */
#ifndef AVD_BRIDGE_GRID_H
#define AVD_BRIDGE_GRID_H

#include "bridge/array.h"
#include "bridge/report.h"

#include <gdal.h>

typedef struct avd_grid_row {
    size_t first, count; /* in `cells`; empty cells at the end do not count */
    size_t width;        /* with those empty cells */
    size_t line;         /* in the file or sheet, from 1 */
} avd_grid_row;

typedef struct avd_grid {
    AVD_ARRAY(char) text;
    AVD_ARRAY(size_t) cells; /* offsets in `text` */
    AVD_ARRAY(avd_grid_row) rows;
    char separator;    /* 0 for a spreadsheet */
    size_t open_quote; /* the line where a quote opens that never closes, or 0 */
} avd_grid;

/* Splits UTF-8 text, up to `max_rows` rows. These two fail only when memory runs out. */
bool avd_grid_split(avd_grid *grid, const char *text, char separator, size_t max_rows);
/* Copies a sheet that GDAL reads without a header. */
bool avd_grid_copy_sheet(avd_grid *grid, OGRLayerH sheet);

void avd_grid_free(avd_grid *grid);

/* "" beyond the end of the row. */
static inline const char *avd_grid_cell(const avd_grid *grid, size_t row, size_t column) {
    const avd_grid_row *cells = &grid->rows.items[row];
    return column < cells->count ? grid->text.items + grid->cells.items[cells->first + column] : "";
}

#endif
