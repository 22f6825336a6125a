#include "bridge/source/date.h"

#include <cpl_minixml.h>
#include <cpl_string.h>
#include <string.h>

/* From day 0 of the 1900 system to day 0 of the 1904 system. */
#define EPOCH_GAP 1462

static const char DATE[] = "9999-99-99", DATE_TIME[] = "9999-99-99T99:99:99";

typedef struct date {
    int year, month, day;
} date;

static bool starts_like(const char *cell, const char *pattern) {
    for (; *pattern; pattern++, cell++) {
        bool fits = *pattern == '9'   ? *cell >= '0' && *cell <= '9'
                    : *pattern == '-' ? *cell == '-' || *cell == '/'
                    : *pattern == 'T' ? *cell == 'T' || *cell == ' '
                                      : *cell == *pattern;
        if (!fits) {
            return false;
        }
    }
    return true;
}

static int digits_at(const char *cell, int offset, int count) {
    return (int)CPLScanLong(cell + offset, count);
}

static int month_length(date d) {
    static const int DAYS[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    bool leap = d.year % 4 == 0 && (d.year % 100 != 0 || d.year % 400 == 0);
    return DAYS[d.month - 1] + (d.month == 2 && leap);
}

static bool read_date(const char *cell, date *d) {
    if (!starts_like(cell, DATE)) {
        return false;
    }
    *d = (date){digits_at(cell, 0, 4), digits_at(cell, 5, 2), digits_at(cell, 8, 2)};
    return d->year && d->month >= 1 && d->month <= 12 && d->day >= 1 && d->day <= month_length(*d);
}

OGRFieldType avd_date_type(const char *cell) {
    date d;
    if (!read_date(cell, &d)) {
        return OFTString;
    }
    if (!cell[strlen(DATE)]) {
        return OFTDate;
    }
    bool timed = starts_like(cell, DATE_TIME) && !cell[strlen(DATE_TIME)] &&
                 digits_at(cell, 11, 2) < 24 && digits_at(cell, 14, 2) < 60 &&
                 digits_at(cell, 17, 2) < 60;
    return timed ? OFTDateTime : OFTString;
}

bool avd_dates_are_from_1904(const char *workbook_path) {
    CPLPushErrorHandler(CPLQuietErrorHandler);
    CPLXMLNode *tree = CPLParseXMLFile(CPLSPrintf("/vsizip/{%s}/xl/workbook.xml", workbook_path));
    CPLPopErrorHandler();
    if (!tree) {
        return false;
    }
    CPLStripXMLNamespace(tree, NULL, TRUE);
    bool found = CPLTestBool(CPLGetXMLValue(tree, "=workbook.workbookPr.date1904", "0"));
    CPLDestroyXMLNode(tree);
    return found;
}

/* GDAL writes a date cell with slashes. One with hyphens was text in the workbook. */
void avd_dates_move_to_1904(avd_grid *grid) {
    for (size_t i = 0; i < grid->cells.count; i++) {
        char *cell = grid->text.items + grid->cells.items[i];
        date d;
        if (!read_date(cell, &d) || cell[4] != '/') {
            continue;
        }
        for (d.day += EPOCH_GAP; d.day > month_length(d);) {
            d.day -= month_length(d);
            d.year += d.month / 12;
            d.month = d.month % 12 + 1;
        }
        memcpy(cell, CPLSPrintf("%04d/%02d/%02d", d.year, d.month, d.day), sizeof DATE - 1);
    }
}
