/* From a grid of cells to fields and features. A row gets a geometry only if all of it is sound. */
#include "bridge/source/sheet.h"

#include "bridge/source/angle.h"
#include "bridge/source/source.h"
#include "bridge/source/text.h"

#include <cpl_string.h>
#include <math.h>
#include <string.h>

/* Excel's own limit. Beyond it, the file is no table. */
#define MAX_COLUMNS 16384
/* Bytes of a cell or a name that a message quotes. */
#define QUOTED_LENGTH 60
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

bool avd_sheet_split(avd_sheet *sheet, const char *text, const avd_sheet_options *options) {
    char best = options->separator;
    size_t best_score = 0;
    /* The comma is last, so that a lone column of unquoted WKT is not split. */
    for (const char *separator = "\t;|,"; *separator && !options->separator; separator++) {
        if (!avd_grid_split(&sheet->grid, text, *separator, AVD_HEADER_SEARCH_ROWS + 1)) {
            return false;
        }
        /* Without any header, the widest split still gives the best error message. */
        size_t score = 1 + widest_row(&sheet->grid);
        if (avd_sheet_find_header(sheet, options)) {
            score = SIZE_MAX / 2 + sheet->grid.rows.items[sheet->header.row].count;
        }
        if (score > best_score) {
            best = *separator;
            best_score = score;
        }
        avd_grid_free(&sheet->grid);
    }
    return avd_grid_split(&sheet->grid, text, best, SIZE_MAX);
}

static const char *column_name(const avd_sheet *sheet, size_t column) {
    return avd_grid_cell(&sheet->grid, sheet->header.row, column);
}

static bool is_sum(const avd_sheet *sheet, size_t column) {
    const avd_marks any_decimal = {AVD_MARK_DECIMAL, AVD_MARK_DECIMAL};
    double sum = 0, last = NAN;
    for (size_t row = sheet->header.row + 1; row < sheet->grid.rows.count; row++) {
        sum += isnan(last) ? 0 : last;
        last = NAN;
        avd_number_read(avd_grid_cell(&sheet->grid, row, column), any_decimal, &last);
    }
    return fabs(sum - last) <= TOTAL_SLACK * fabs(sum);
}

/* Total is also a brand, so the word alone proves nothing: the coordinates must be sums. */
static bool ends_in_totals(const avd_sheet *sheet) {
    size_t last = sheet->grid.rows.count - 1;
    bool labelled = false;
    for (size_t column = 0; column < sheet->grid.rows.items[last].count; column++) {
        const char *cell = avd_grid_cell(&sheet->grid, last, column);
        labelled |= STARTS_WITH_CI(cell, "tota") || STARTS_WITH_CI(cell, "sum") ||
                    STARTS_WITH_CI(cell, "grand total");
    }
    return labelled && avd_sheet_row_count(sheet) > 2 && is_sum(sheet, sheet->header.x) &&
           is_sum(sheet, sheet->header.y);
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
    char *name = CPLStrdup(column_name(sheet, column));
    const char *trimmed = avd_text_trim(name);
    OGRFieldDefnH field = OGR_Fld_Create(trimmed, sheet->columns[column].type);
    if (!*trimmed || OGR_FD_GetFieldIndex(sheet->fields, trimmed) >= 0) {
        const char *stem = *trimmed ? trimmed : "field";
        int length = avd_text_fit(stem, QUOTED_LENGTH);
        OGR_Fld_SetName(field, CPLSPrintf("%.*s_%d", length, stem, (int)column + 1));
    }
    sheet->field_columns[OGR_FD_GetFieldCount(sheet->fields)] = column;
    OGR_FD_AddFieldDefn(sheet->fields, field);
    OGR_Fld_Destroy(field);
    CPLFree(name);
}

static bool check_layout(const avd_sheet *sheet, const char *label, avd_report *report) {
    const avd_header *header = &sheet->header;
    if (sheet->grid.open_quote) {
        return avd_report_fail(report,
                               "%s, line %zu: a quoted cell is not closed; close it, and double "
                               "any quote inside it",
                               label, sheet->grid.open_quote);
    }
    if (header->rival != AVD_NO_COLUMN) {
        return avd_report_fail(report,
                               "%s: the coordinates could be in '%s' and '%s', or in '%s'; choose "
                               "with -oo X_POSSIBLE_NAMES=NAME -oo Y_POSSIBLE_NAMES=NAME",
                               label, column_name(sheet, header->x), column_name(sheet, header->y),
                               column_name(sheet, header->rival));
    }
    if (header->passed_over != AVD_NO_COLUMN) {
        avd_report_warn(report,
                        "%s: the coordinates are taken from '%s' and '%s', not from '%s'; choose "
                        "others with -oo X_POSSIBLE_NAMES=NAME -oo Y_POSSIBLE_NAMES=NAME",
                        label, column_name(sheet, header->x), column_name(sheet, header->y),
                        column_name(sheet, header->passed_over));
    }
    return sheet->column_count <= MAX_COLUMNS ||
           avd_report_fail(report, "%s has over %d columns", label, MAX_COLUMNS);
}

bool avd_sheet_describe(avd_sheet *sheet, const avd_sheet_options *options, const char *label,
                        avd_report *report) {
    const avd_header *header = &sheet->header;
    sheet->column_count = sheet->grid.separator ? sheet->grid.rows.items[header->row].width
                                                : widest_row(&sheet->grid);
    if (!check_layout(sheet, label, report)) {
        return false;
    }
    if (ends_in_totals(sheet)) {
        sheet->grid.rows.count--;
        avd_report_warn(report, "%s: the last row holds totals, and is left out", label);
    }
    sheet->columns =
        avd_columns_describe(&sheet->grid, header, sheet->column_count, options->decimal_mark);
    sheet->field_columns = avd_allocate(sheet->column_count, sizeof *sheet->field_columns);
    if (!sheet->columns || !sheet->field_columns) {
        return avd_report_memory(report);
    }
    apply_declared_types(sheet, options->declared_types);
    if (options->prj && (!header->lon_lat || OSRIsGeographic(options->prj))) {
        sheet->crs = OSRClone(options->prj);
    } else if (header->lon_lat) {
        sheet->crs = avd_crs_parse("EPSG:4326", label, report);
    }
    sheet->note = CPLStrdup(header->y == AVD_NO_COLUMN
                                ? CPLSPrintf("'%.100s'", column_name(sheet, header->x))
                                : CPLSPrintf("'%.100s' and '%.100s'", column_name(sheet, header->x),
                                             column_name(sheet, header->y)));
    sheet->fields = OGR_FD_Create("");
    OGR_FD_Reference(sheet->fields);
    /* A geometry's text would only bloat each row of the result. */
    bool drop = options->drop_coordinates || header->y == AVD_NO_COLUMN;
    for (size_t i = 0; i < sheet->column_count; i++) {
        bool unused = sheet->columns[i].empty && !*column_name(sheet, i);
        if (!unused && !(drop && (i == header->x || i == header->y))) {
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

static const char *cell_of(const avd_sheet *sheet, int64_t fid, size_t column) {
    return avd_grid_cell(&sheet->grid, sheet->header.row + (size_t)fid, column);
}

static bool read_coordinate(const avd_sheet *sheet, int64_t fid, size_t column, double *value) {
    const char *cell = cell_of(sheet, fid, column);
    if (avd_number_read(cell, sheet->columns[column].marks, value)) {
        return isfinite(*value);
    }
    return sheet->header.lon_lat &&
           avd_angle_read(cell, column == sheet->header.x ? "EW" : "NS", value);
}

static OGRGeometryH read_geometry(const avd_sheet *sheet, int64_t fid) {
    if (avd_sheet_row(sheet, fid)->count > sheet->column_count) {
        return NULL;
    }
    if (sheet->header.y == AVD_NO_COLUMN) {
        return avd_cell_geometry(cell_of(sheet, fid, sheet->header.x));
    }
    double x = 0, y = 0;
    if (!read_coordinate(sheet, fid, sheet->header.x, &x) ||
        !read_coordinate(sheet, fid, sheet->header.y, &y)) {
        return NULL;
    }
    OGRGeometryH point = OGR_G_CreateGeometry(wkbPoint);
    OGR_G_SetPoint_2D(point, 0, x, y);
    return point;
}

void avd_sheet_read(const avd_sheet *sheet, int64_t fid, OGRFeatureH feature) {
    OGR_F_SetFID(feature, fid);
    for (int field = 0; field < OGR_FD_GetFieldCount(sheet->fields); field++) {
        size_t column = sheet->field_columns[field];
        avd_column_set(&sheet->columns[column], cell_of(sheet, fid, column), feature, field);
    }
    OGR_F_SetGeometryDirectly(feature, read_geometry(sheet, fid));
}

const char *avd_number_complaint(const char *text, avd_marks marks) {
    double value = 0;
    int length = avd_text_fit(text, QUOTED_LENGTH);
    if (!*avd_text_skip_space(text)) {
        return "the value is empty";
    }
    if (avd_number_form(text) && !avd_number_read(text, marks, &value)) {
        return CPLSPrintf("'%.*s' is ambiguous, with either a decimal mark or a thousands "
                          "separator; write it without the separator, or for a table name the "
                          "decimal mark with -oo DECIMAL=POINT or -oo DECIMAL=COMMA",
                          length, text);
    }
    return CPLSPrintf("'%.*s' is not a %snumber", length, text, isinf(value) ? "finite " : "");
}

const char *avd_sheet_complaint(const avd_sheet *sheet, int64_t fid) {
    const avd_header *header = &sheet->header;
    size_t count = avd_sheet_row(sheet, fid)->count;
    if (count > sheet->column_count) {
        return CPLSPrintf("the row has %d cells and the header %d; put quotes around cells that "
                          "hold the separator",
                          (int)count, (int)sheet->column_count);
    }
    const char *x = cell_of(sheet, fid, header->x);
    if (!*x && !*cell_of(sheet, fid, header->y)) {
        return NULL;
    }
    double value = 0;
    size_t column = header->x;
    const char *cause = NULL;
    if (header->y == AVD_NO_COLUMN) {
        cause = CPLSPrintf("'%.*s' is not a geometry in WKT", avd_text_fit(x, QUOTED_LENGTH), x);
    } else {
        column = read_coordinate(sheet, fid, header->x, &value) ? header->y : header->x;
        cause = avd_number_complaint(cell_of(sheet, fid, column), sheet->columns[column].marks);
    }
    const char *name = column_name(sheet, column);
    return CPLSPrintf("in field %.*s, %s", avd_text_fit(name, QUOTED_LENGTH), name, cause);
}
