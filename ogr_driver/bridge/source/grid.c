/* Cells from delimited text and from spreadsheets.
 *
 * Text is split here and not by GDAL, whose CSV reader takes the separator and the number of
 * columns from the first line, be it a title, and lets an inch mark in a name swallow the rows
 * after it. As in Excel, a quote is special only at the start of a cell. */
#include "bridge/source/grid.h"

#include "bridge/source/text.h"

#include <string.h>

static bool append(avd_grid *grid, const char *text, size_t length) {
    if (!avd_array_reserve(&grid->text, grid->text.count + length + 1)) {
        return false;
    }
    memcpy(grid->text.items + grid->text.count, text, length);
    grid->text.count += length;
    grid->text.items[grid->text.count] = '\0';
    return true;
}

/* Makes a cell of what was appended since `start`. */
static bool end_cell(avd_grid *grid, avd_grid_row *row, size_t start, bool trim) {
    char *cell = grid->text.items + start;
    grid->text.count++;
    if (trim || !*avd_text_skip_space(cell)) {
        cell = avd_text_trim(cell);
    }
    row->width++;
    if (*cell) {
        row->count = row->width;
    }
    return avd_array_push(&grid->cells, (size_t)(cell - grid->text.items));
}

static bool end_row(avd_grid *grid, avd_grid_row row) {
    grid->cells.count = row.first + row.count;
    return !row.count || avd_array_push(&grid->rows, row);
}

typedef struct cursor {
    const char *next;
    size_t line;
    char ends[4]; /* what ends a cell */
} cursor;

/* The quote that closes the one at `open`, or NULL. */
static const char *closing_quote(const char *open) {
    const char *quote = strchr(open + 1, '"');
    while (quote && quote[1] == '"') {
        quote = strchr(quote + 2, '"');
    }
    return quote;
}

static bool append_quoted(avd_grid *grid, cursor *at, const char *open, const char *close) {
    for (const char *c = open + 1; c < close; c++) {
        c += *c == '"' || (*c == '\r' && c[1] == '\n');
        at->line += *c == '\n' || *c == '\r';
        if (!append(grid, c, 1)) {
            return false;
        }
    }
    return append(grid, "", 0);
}

static bool take_cell(avd_grid *grid, avd_grid_row *row, cursor *at) {
    size_t start = grid->text.count;
    const char *open = at->next + strspn(at->next, " ");
    if (*open == '"' && !grid->open_quote) {
        const char *close = closing_quote(open);
        const char *after = close ? close + 1 + strspn(close + 1, " ") : NULL;
        if (after && strchr(at->ends, *after)) {
            at->next = after;
            return append_quoted(grid, at, open, close) && end_cell(grid, row, start, false);
        }
        /* A name such as `"De Kroon" Utrecht` closes its quote within the cell, and is kept. */
        if (!close || close > open + strcspn(open, at->ends)) {
            grid->open_quote = at->line;
        }
    }
    size_t length = strcspn(at->next, at->ends);
    at->next += length;
    return append(grid, at->next - length, length) && end_cell(grid, row, start, true);
}

bool avd_grid_split(avd_grid *grid, const char *text, char separator, size_t max_rows) {
    cursor at = {text, 1, {separator, '\r', '\n', '\0'}};
    grid->separator = separator;
    while (*at.next && grid->rows.count < max_rows) {
        avd_grid_row row = {.first = grid->cells.count, .line = at.line};
        bool more = true;
        while (more) {
            if (!take_cell(grid, &row, &at)) {
                return false;
            }
            more = *at.next == separator;
            at.next += more;
        }
        at.next += *at.next == '\r';
        at.next += *at.next == '\n';
        at.line++;
        if (!end_row(grid, row)) {
            return false;
        }
    }
    return true;
}

static bool copy_row(avd_grid *grid, OGRFeatureH feature) {
    avd_grid_row row = {.first = grid->cells.count, .line = (size_t)OGR_F_GetFID(feature)};
    for (int field = 0; field < OGR_F_GetFieldCount(feature); field++) {
        const char *text = OGR_F_GetFieldAsString(feature, field);
        size_t start = grid->text.count;
        if (!append(grid, text, strlen(text)) || !end_cell(grid, &row, start, true)) {
            return false;
        }
    }
    return end_row(grid, row);
}

bool avd_grid_copy_sheet(avd_grid *grid, OGRLayerH sheet) {
    bool ok = true;
    OGR_L_ResetReading(sheet);
    for (OGRFeatureH feature; ok && (feature = OGR_L_GetNextFeature(sheet));) {
        ok = copy_row(grid, feature);
        OGR_F_Destroy(feature);
    }
    return ok;
}

void avd_grid_free(avd_grid *grid) {
    avd_array_free(&grid->text);
    avd_array_free(&grid->cells);
    avd_array_free(&grid->rows);
    grid->open_quote = 0;
}
