/* One pass gathers evidence from the cells; the types and the roles of the marks follow from it. */
#include "bridge/source/column.h"

#include "bridge/source/date.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

/* Any whole number of this many digits fits in the integer type. */
#define INTEGER_DIGITS 9
#define INTEGER64_DIGITS 18

typedef struct evidence {
    unsigned forms; /* the union of the cells' AVD_NUMBER_ flags */
    size_t filled, numbers, dates, times;
    size_t most_digits;
    bool fractional;    /* a bare number has an exponent */
    bool code;          /* a cell has digits that a number would lose, as "01234" does */
    bool spaced;        /* as in "612 345 678": a code, unless other cells have decimals */
    bool trailing_zero; /* as in "1.200", which a spreadsheet's own numbers never have */
} evidence;

static void weigh_cell(const char *cell, evidence *seen) {
    if (!*cell) {
        return;
    }
    seen->filled++;
    unsigned form = avd_number_form(cell);
    if (!form) {
        OGRFieldType type = avd_date_type(cell);
        seen->dates += type != OFTString;
        seen->times += type == OFTDateTime;
        return;
    }
    seen->numbers++;
    seen->forms |= form;
    seen->code |= cell[0] == '0' && isdigit((unsigned char)cell[1]);
    seen->trailing_zero |= form == AVD_NUMBER_POINT_EITHER && cell[strlen(cell) - 1] == '0';
    if (form == AVD_NUMBER_BARE) {
        size_t digits = strspn(cell + (*cell == '-'), "0123456789");
        bool plain = !cell[(*cell == '-') + digits];
        seen->most_digits = digits > seen->most_digits ? digits : seen->most_digits;
        /* "1e-5" and "1E+20" are numbers; "12E3" and "+3120555" may be codes. */
        bool exponent = strpbrk(cell, "eE") && strpbrk(cell + 1, "+-");
        seen->fractional |= exponent;
        bool odd = !plain && !exponent, spaced = odd && !strpbrk(cell, "+eE");
        seen->spaced |= spaced;
        seen->code |= (odd && !spaced) || digits > INTEGER64_DIGITS;
    }
}

/* What a column's own numbers prove of a mark. */
static avd_mark_role shown_role(unsigned forms, unsigned as_decimal, unsigned as_groups,
                                unsigned other_as_decimal) {
    if (forms & as_groups) {
        return forms & as_decimal ? AVD_MARK_UNKNOWN : AVD_MARK_GROUPS;
    }
    return forms & as_decimal && !(forms & other_as_decimal) ? AVD_MARK_DECIMAL : AVD_MARK_UNKNOWN;
}

/* The rest of the table can show that a mark is decimal, but only the column itself that it
 * groups thousands. */
static avd_marks settle_marks(const evidence *seen, unsigned table, char separator) {
    const unsigned point_style = AVD_NUMBER_POINT_DECIMAL | AVD_NUMBER_COMMA_GROUPS;
    const unsigned comma_style = AVD_NUMBER_COMMA_DECIMAL | AVD_NUMBER_POINT_GROUPS;
    avd_marks marks = {
        shown_role(seen->forms, AVD_NUMBER_POINT_DECIMAL, AVD_NUMBER_POINT_GROUPS, comma_style),
        shown_role(seen->forms, AVD_NUMBER_COMMA_DECIMAL, AVD_NUMBER_COMMA_GROUPS, point_style)};
    /* "800" beside "1.200" suggests thousands, even if coordinates were pasted in with points. */
    bool beside_bare = seen->forms & AVD_NUMBER_BARE;
    bool point_is_usual = separator == ',' ? true
                          : separator == 0 ? !(beside_bare && seen->trailing_zero)
                                           : table & point_style && !beside_bare;
    if (point_is_usual && !(table & comma_style)) {
        marks.point = AVD_MARK_DECIMAL;
    }
    if (table & comma_style && !(table & point_style)) {
        marks.comma = AVD_MARK_DECIMAL;
    }
    /* A spreadsheet's own numbers have points, whatever the text cells beside them have. */
    if (!separator && marks.point == AVD_MARK_GROUPS) {
        marks.point = AVD_MARK_UNKNOWN;
    }
    return marks;
}

static OGRFieldType settle_type(const evidence *seen, avd_marks marks) {
    if (seen->filled && seen->dates == seen->filled) {
        return seen->times ? OFTDateTime : OFTDate;
    }
    if (!seen->filled || seen->numbers < seen->filled || seen->code ||
        (seen->spaced && seen->forms == AVD_NUMBER_BARE) ||
        (seen->forms & AVD_NUMBER_POINT_EITHER && marks.point == AVD_MARK_UNKNOWN) ||
        (seen->forms & AVD_NUMBER_COMMA_EITHER && marks.comma == AVD_MARK_UNKNOWN)) {
        return OFTString;
    }
    if (seen->forms != AVD_NUMBER_BARE || seen->fractional) {
        return OFTReal;
    }
    return seen->most_digits <= INTEGER_DIGITS ? OFTInteger : OFTInteger64;
}

/* No longitude or latitude has thousands, so whichever mark it has is decimal. */
static unsigned forms_of_degrees(unsigned forms) {
    return (forms & AVD_NUMBER_POINT_EITHER ? AVD_NUMBER_POINT_DECIMAL : 0U) |
           (forms & AVD_NUMBER_COMMA_EITHER ? AVD_NUMBER_COMMA_DECIMAL : 0U);
}

/* The user's decimal comma is about text, and a spreadsheet's own numbers keep their points. */
static avd_mark_role point_among_commas(const evidence *seen, avd_mark_role otherwise) {
    if (seen->forms & AVD_NUMBER_POINT_DECIMAL) {
        return otherwise;
    }
    const bool is_text =
        seen->trailing_zero || seen->forms & ~(unsigned)(AVD_NUMBER_BARE | AVD_NUMBER_POINT_EITHER);
    return is_text ? AVD_MARK_GROUPS : AVD_MARK_UNKNOWN;
}

static void settle(const avd_grid *grid, const avd_header *header, const evidence *seen,
                   size_t count, char decimal_mark, avd_column *columns) {
    unsigned table = 0;
    for (size_t i = 0; i < count; i++) {
        /* A column of text that has the odd "1,2" says nothing of numbers. */
        table |= 2 * seen[i].numbers >= seen[i].filled ? seen[i].forms : 0;
    }
    const size_t x = avd_reading_column(&header->reading, 0),
                 y = avd_reading_column(&header->reading, 1);
    if (header->reading.lon_lat) {
        table |= forms_of_degrees(seen[x].forms | seen[y].forms);
    }
    for (size_t i = 0; i < count; i++) {
        avd_marks marks = settle_marks(&seen[i], table | seen[i].forms, grid->separator);
        if (header->reading.lon_lat && (i == x || i == y)) {
            marks = AVD_ANY_DECIMAL;
        } else if (decimal_mark) {
            marks.point = decimal_mark == '.' ? AVD_MARK_DECIMAL
                          : grid->separator   ? AVD_MARK_GROUPS
                                              : point_among_commas(&seen[i], marks.point);
            marks.comma = decimal_mark == ',' ? AVD_MARK_DECIMAL : AVD_MARK_GROUPS;
        }
        columns[i] = (avd_column){settle_type(&seen[i], marks), marks, !seen[i].filled};
    }
}

avd_column *avd_columns_describe(const avd_grid *grid, const avd_header *header, size_t count,
                                 char decimal_mark) {
    evidence *seen = calloc(count, sizeof *seen);
    avd_column *columns = seen ? calloc(count, sizeof *columns) : NULL;
    if (columns) {
        for (size_t row = header->row + 1; row < grid->rows.count; row++) {
            for (size_t i = 0; i < count && i < grid->rows.items[row].count; i++) {
                weigh_cell(avd_grid_cell(grid, row, i), &seen[i]);
            }
        }
        settle(grid, header, seen, count, decimal_mark, columns);
    }
    free(seen);
    return columns;
}

void avd_column_set(const avd_column *column, const char *cell, OGRFeatureH feature, int field) {
    double value = NAN;
    if (!*cell) {
        OGR_F_SetFieldNull(feature, field);
    } else if (column->type == OFTReal && avd_number_read(cell, column->marks, &value)) {
        OGR_F_SetFieldDouble(feature, field, value);
    } else {
        OGR_F_SetFieldString(feature, field, cell);
    }
}
