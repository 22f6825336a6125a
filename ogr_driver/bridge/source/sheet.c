/* From a grid of cells to fields and features. A row gets a geometry only if all of it is sound. */
#include "bridge/source/sheet.h"

#include "bridge/source/source.h"
#include "bridge/source/text.h"

#include <cpl_string.h>
#include <math.h>
#include <string.h>

/* The comma is last, so that a lone column of unquoted WKT is not split. */
#define SEPARATORS "\t;|,"
/* Relative. A row of totals holds the column's sum, rounded for display. */
#define TOTAL_SLACK 1e-3

static size_t widest_row(const avd_grid *grid) {
    size_t widest = 0;
    for (size_t row = 0; row < grid->rows.count; row++) {
        widest = grid->rows.items[row].count > widest ? grid->rows.items[row].count : widest;
    }
    return widest;
}

/* Puts a row of made-up names on top. */
static bool add_header(avd_grid *grid) {
    avd_grid_row header = {grid->cells.count, widest_row(grid), widest_row(grid), 0};
    for (size_t i = 0; i < header.count; i++) {
        const char *name = CPLSPrintf("field_%d", (int)i + 1);
        if (!avd_array_push(&grid->cells, grid->text.count) ||
            !avd_array_reserve(&grid->text, grid->text.count + strlen(name) + 1)) {
            return false;
        }
        memcpy(grid->text.items + grid->text.count, name, strlen(name) + 1);
        grid->text.count += strlen(name) + 1;
    }
    if (!avd_array_push(&grid->rows, header)) {
        return false;
    }
    memmove(grid->rows.items + 1, grid->rows.items, (grid->rows.count - 1) * sizeof header);
    grid->rows.items[0] = header;
    return true;
}

bool avd_sheet_find_header(avd_sheet *sheet, const avd_sheet_options *options) {
    return (!options->headless || add_header(&sheet->grid)) &&
           avd_header_find(&sheet->grid, &options->wishes, &sheet->header);
}

/* Under the wrong separator, two columns of numbers look like one of pairs. */
static bool is_unsplit(const avd_sheet *sheet) {
    const avd_layout layout = sheet->header.reading.layout;
    return sheet->grid.rows.items[sheet->header.row].count == 1 &&
           (layout == AVD_LAYOUT_XY || layout == AVD_LAYOUT_YX) &&
           strpbrk(avd_grid_cell(&sheet->grid, sheet->header.row, 0), SEPARATORS);
}

bool avd_sheet_split(avd_sheet *sheet, const char *text, const avd_sheet_options *options) {
    char best = options->separator;
    size_t best_score = 0;
    for (const char *separator = SEPARATORS; *separator && !options->separator; separator++) {
        if (!avd_grid_split(&sheet->grid, text, *separator, AVD_HEADER_SEARCH_ROWS + 1)) {
            return false;
        }
        /* Without any header, the widest split still gives the best error message. */
        size_t score = 1 + widest_row(&sheet->grid);
        if (avd_sheet_find_header(sheet, options) && !is_unsplit(sheet)) {
            score = SIZE_MAX / 2 - sheet->header.row +
                    AVD_HEADER_SEARCH_ROWS * sheet->grid.rows.items[sheet->header.row].count;
        }
        if (score > best_score) {
            best = *separator;
            best_score = score;
        }
        avd_grid_free(&sheet->grid);
    }
    return avd_grid_split(&sheet->grid, text, best, SIZE_MAX);
}

static bool is_sum(const avd_sheet *sheet, size_t column) {
    double sum = 0, last = NAN;
    for (size_t row = sheet->header.row + 1; row < sheet->grid.rows.count; row++) {
        sum += isnan(last) ? 0 : last;
        last = NAN;
        avd_number_read(avd_grid_cell(&sheet->grid, row, column), AVD_ANY_DECIMAL, &last);
    }
    return fabs(sum - last) <= TOTAL_SLACK * fabs(sum);
}

/* Total is also a brand, so the word alone proves nothing: the coordinates must be sums. */
static bool ends_in_totals(const avd_sheet *sheet) {
    const avd_reading *reading = &sheet->header.reading;
    size_t last = sheet->grid.rows.count - 1;
    bool labelled = false;
    for (size_t column = 0; column < sheet->grid.rows.items[last].count; column++) {
        const char *cell = avd_grid_cell(&sheet->grid, last, column);
        labelled |= STARTS_WITH_CI(cell, "tota") || STARTS_WITH_CI(cell, "sum") ||
                    STARTS_WITH_CI(cell, "grand total");
    }
    return labelled && avd_sheet_row_count(sheet) > 2 &&
           is_sum(sheet, avd_reading_column(reading, 0)) &&
           is_sum(sheet, avd_reading_column(reading, 1));
}

/* A declaration can keep a column as text or widen it. It cannot make a number of "n/a". */
static void apply_declared_types(avd_sheet *sheet, const char *const *types) {
    for (size_t i = 0; types && types[i] && i < sheet->column_count; i++) {
        avd_column *column = &sheet->columns[i];
        bool whole = column->empty || column->type == OFTInteger || column->type == OFTInteger64;
        if (STARTS_WITH_CI(types[i], "String")) {
            column->type = OFTString;
        } else if (whole && STARTS_WITH_CI(types[i], "Real")) {
            column->type = OFTReal;
        } else if (whole && STARTS_WITH_CI(types[i], "Integer64")) {
            column->type = OFTInteger64;
        }
    }
}

static void add_field(avd_sheet *sheet, size_t column) {
    char *name = CPLStrdup(avd_sheet_cell(sheet, 0, column));
    const char *trimmed = avd_text_trim(name);
    OGRFieldDefnH field = OGR_Fld_Create(trimmed, sheet->columns[column].type);
    if (!*trimmed || OGR_FD_GetFieldIndex(sheet->fields, trimmed) >= 0) {
        const char *stem = *trimmed ? trimmed : "field";
        int length = avd_text_fit(stem, AVD_QUOTED_LENGTH);
        OGR_Fld_SetName(field, CPLSPrintf("%.*s_%d", length, stem, (int)column + 1));
    }
    sheet->field_columns[OGR_FD_GetFieldCount(sheet->fields)] = column;
    OGR_FD_AddFieldDefn(sheet->fields, field);
    OGR_Fld_Destroy(field);
    CPLFree(name);
}

static bool check_layout(const avd_sheet *sheet, const char *label, avd_report *report) {
    if (sheet->grid.open_quote) {
        return avd_report_fail(report,
                               "%s, line %zu: a quoted cell is not closed; close it, and double "
                               "any quote inside it",
                               label, sheet->grid.open_quote);
    }
    return avd_sheet_check_rival(sheet, label, report) &&
           (sheet->column_count <= AVD_MAX_COLUMNS ||
            avd_report_fail(report, "%s has over %d columns", label, AVD_MAX_COLUMNS));
}

bool avd_sheet_describe(avd_sheet *sheet, const avd_sheet_options *options, const char *label,
                        avd_report *report) {
    avd_reading *reading = &sheet->header.reading;
    sheet->column_count = sheet->grid.separator ? sheet->grid.rows.items[sheet->header.row].width
                                                : widest_row(&sheet->grid);
    sheet->note = avd_sheet_name_columns(sheet, reading);
    if (!check_layout(sheet, label, report) ||
        !avd_sheet_settle_crs(sheet, options, label, report)) {
        return false;
    }
    if (ends_in_totals(sheet)) {
        sheet->grid.rows.count--;
        avd_report_warn(report, "%s: the last row holds totals, and is left out", label);
    }
    sheet->columns = avd_columns_describe(&sheet->grid, &sheet->header, sheet->column_count,
                                          options->decimal_mark);
    sheet->field_columns = calloc(sheet->column_count, sizeof *sheet->field_columns);
    if (!sheet->columns || !sheet->field_columns) {
        return avd_report_memory(report);
    }
    const size_t x = avd_reading_column(reading, 0), y = avd_reading_column(reading, 1);
    reading->axes[0].marks = sheet->columns[x].marks;
    reading->axes[1].marks = sheet->columns[y].marks;
    apply_declared_types(sheet, options->declared_types);
    sheet->fields = OGR_FD_Create("");
    OGR_FD_Reference(sheet->fields);
    /* A geometry's text would only bloat each row of the result. */
    bool drop = options->drop_coordinates || reading->layout == AVD_LAYOUT_GEOMETRY;
    for (size_t i = 0; i < sheet->column_count; i++) {
        bool unused = sheet->columns[i].empty && !*avd_sheet_cell(sheet, 0, i);
        if (!unused && !(drop && (i == x || i == y))) {
            add_field(sheet, i);
        }
    }
    return true;
}

void avd_sheet_free(avd_sheet *sheet) {
    avd_grid_free(&sheet->grid);
    avd_crs_free(sheet->crs);
    CPLFree(sheet->note);
    free(sheet->columns);
    free(sheet->field_columns);
    if (sheet->fields) {
        OGR_FD_Release(sheet->fields);
    }
    *sheet = (avd_sheet){0};
}

void avd_sheet_read(const avd_sheet *sheet, int64_t fid, OGRFeatureH feature) {
    OGR_F_SetFID(feature, fid);
    for (int field = 0; field < OGR_FD_GetFieldCount(sheet->fields); field++) {
        size_t column = sheet->field_columns[field];
        avd_column_set(&sheet->columns[column], avd_sheet_cell(sheet, fid, column), feature, field);
    }
    const size_t row = sheet->header.row + (size_t)fid;
    const bool too_wide = sheet->grid.rows.items[row].count > sheet->column_count;
    OGR_F_SetGeometryDirectly(
        feature, too_wide ? NULL : avd_reading_geometry(&sheet->header.reading, &sheet->grid, row));
}
