/* What messages say of a sheet: its columns, a rival reading, and why a row has no place. */
#include "bridge/source/sheet.h"
#include "bridge/source/text.h"

#include <cpl_string.h>
#include <math.h>

static const char *short_name(const avd_sheet *sheet, size_t column) {
    const char *name = avd_sheet_cell(sheet, 0, column);
    return CPLSPrintf("%.*s", avd_text_fit(name, AVD_QUOTED_LENGTH), name);
}

char *avd_sheet_name_columns(const avd_sheet *sheet, const avd_reading *reading) {
    static const char *const JOINTS[] = {"", " and "}, *const SIDES[] = {" (west)", " (south)"};
    static const char *const ORDERS[][2] = {
        [AVD_LAYOUT_AXES] = {"", ""},
        [AVD_LAYOUT_XY] = {" as x, y", " as longitude, latitude"},
        [AVD_LAYOUT_YX] = {" as y, x", " as latitude, longitude"},
        [AVD_LAYOUT_GEOMETRY] = {"", ""}};
    char text[AVD_REPORT_SIZE / 2] = "";
    for (int axis = 0; axis < 2; axis++) {
        const size_t *columns = reading->axes[axis].columns;
        for (int i = 0; i < AVD_ANGLE_PARTS && (!axis || reading->layout == AVD_LAYOUT_AXES); i++) {
            if (columns[i] != AVD_NO_COLUMN) {
                const char *name = short_name(sheet, columns[i]);
                CPLStrlcat(text, CPLSPrintf("%s'%s'", i ? " + " : JOINTS[axis], name), sizeof text);
            }
        }
        CPLStrlcat(text, reading->axes[axis].side < 0 ? SIDES[axis] : "", sizeof text);
    }
    return CPLStrdup(CPLSPrintf("%s%s", text, ORDERS[reading->layout][reading->lon_lat]));
}

/* A reading with the options that pick it; to CPLFree. */
static char *offer(const avd_sheet *sheet, const avd_reading *reading) {
    char *columns = avd_sheet_name_columns(sheet, reading);
    const char *x = short_name(sheet, avd_reading_column(reading, 0)),
               *y = short_name(sheet, avd_reading_column(reading, 1));
    const char *options =
        reading->layout == AVD_LAYOUT_AXES
            ? CPLSPrintf("-oo \"X_POSSIBLE_NAMES=%s\" -oo \"Y_POSSIBLE_NAMES=%s\"", x, y)
            : CPLSPrintf("-oo \"GEOM_POSSIBLE_NAMES=%s\"%s", x,
                         reading->layout == AVD_LAYOUT_XY   ? " -oo PAIR_ORDER=XY"
                         : reading->layout == AVD_LAYOUT_YX ? " -oo PAIR_ORDER=YX"
                                                            : "");
    char *text = CPLStrdup(CPLSPrintf("%s (%s)", columns, options));
    CPLFree(columns);
    return text;
}

bool avd_sheet_check_rival(const avd_sheet *sheet, const char *label, avd_report *report) {
    const avd_header *header = &sheet->header;
    if (!header->rivalry) {
        return true;
    }
    char *chosen = offer(sheet, &header->reading), *rival = offer(sheet, &header->rival);
    if (header->rivalry == AVD_RIVAL_EQUAL) {
        avd_report_set(report, AVD_FAULT_FAILURE,
                       "%s: the coordinates could be in %s, or in %s; choose one", label, chosen,
                       rival);
    } else {
        avd_report_warn(report, "%s: the coordinates are taken from %s, not from %s", label,
                        sheet->note, rival);
    }
    CPLFree(chosen);
    CPLFree(rival);
    return header->rivalry != AVD_RIVAL_EQUAL;
}

const char *avd_number_complaint(const char *text, avd_marks marks) {
    double value = 0;
    int length = avd_text_fit(text, AVD_QUOTED_LENGTH);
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

/* Why the cell of a row in a column of the reading gives no place. */
static const char *cell_complaint(const avd_sheet *sheet, int64_t fid, size_t column) {
    const avd_reading *reading = &sheet->header.reading;
    const avd_axis_columns *x = &reading->axes[0];
    const avd_axis_columns *axis =
        column == x->columns[AVD_ANGLE_VALUE] || column == x->columns[AVD_ANGLE_HEMISPHERE]
            ? x
            : &reading->axes[1];
    const char *cell = avd_sheet_cell(sheet, fid, column), *cause = NULL;
    avd_reading eastward = *reading;
    eastward.letter_o = 1;
    eastward.axes[0].side = x->side ? x->side : 1;
    double point[2];
    if (reading->layout == AVD_LAYOUT_GEOMETRY) {
        cause = "is not a geometry in WKT, WKB or GeoJSON";
    } else if (avd_reading_point(&eastward, &sheet->grid, sheet->header.row + (size_t)fid, point) !=
               column) {
        cause =
            "has an O that may be east or west; choose with -oo LETTER_O=EAST or -oo LETTER_O=WEST";
    } else if (reading->layout != AVD_LAYOUT_AXES) {
        cause = "is not a pair of coordinates";
    } else if (column == axis->columns[AVD_ANGLE_HEMISPHERE]) {
        cause = "is not a hemisphere that goes with the coordinate";
    } else if (axis->columns[AVD_ANGLE_MINUTES] != AVD_NO_COLUMN) {
        cause = CPLSPrintf("makes no angle with the minutes and seconds '%.20s' and '%.20s'",
                           avd_sheet_cell(sheet, fid, axis->columns[AVD_ANGLE_MINUTES]),
                           avd_sheet_cell(sheet, fid, axis->columns[AVD_ANGLE_SECONDS]));
    } else if (axis->side < 0 && avd_number_form(cell)) {
        cause =
            "may be in either hemisphere: the header names one, and other rows have the other sign";
    } else {
        return avd_number_complaint(cell, axis->marks);
    }
    return CPLSPrintf("'%.*s' %s", avd_text_fit(cell, AVD_QUOTED_LENGTH), cell, cause);
}

const char *avd_sheet_complaint(const avd_sheet *sheet, int64_t fid) {
    const avd_reading *reading = &sheet->header.reading;
    size_t count = avd_sheet_row(sheet, fid)->count, column = avd_reading_column(reading, 0);
    if (count > sheet->column_count) {
        return CPLSPrintf("the row has %d cells and the header %d; put quotes around cells that "
                          "hold the separator",
                          (int)count, (int)sheet->column_count);
    }
    if (!*avd_sheet_cell(sheet, fid, column) &&
        !*avd_sheet_cell(sheet, fid, avd_reading_column(reading, 1))) {
        return NULL;
    }
    double point[2];
    if (reading->layout == AVD_LAYOUT_AXES) {
        column = avd_reading_point(reading, &sheet->grid, sheet->header.row + (size_t)fid, point);
    }
    return CPLSPrintf("in field %s, %s", short_name(sheet, column),
                      cell_complaint(sheet, fid, column));
}
