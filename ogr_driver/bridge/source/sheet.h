/* A table with coordinate columns, as features: a delimited text file, or one sheet of a workbook.
 * FIDs count the rows of data from 1, so titles and blank rows do not change them. */
#ifndef AVD_BRIDGE_SHEET_H
#define AVD_BRIDGE_SHEET_H

#include "bridge/source/column.h"

/* Bytes of a cell or a name that a message quotes. */
#define AVD_QUOTED_LENGTH 60

typedef struct avd_sheet_options {
    avd_header_wishes wishes;
    char separator;    /* or 0 to find it */
    char decimal_mark; /* or 0 to find it */
    bool headless;     /* the columns are called field_1, field_2 and so on */
    bool drop_coordinates;
    bool crs_is_given; /* the expected CRS is the user's, and not that of a .prj file */
    const char *const *declared_types; /* from a .csvt file, or NULL */
} avd_sheet_options;

typedef struct avd_sheet {
    avd_grid grid;
    avd_header header;
    avd_column *columns;
    size_t column_count;
    size_t *field_columns; /* the column of each field */
    OGRFeatureDefnH fields;
    OGRSpatialReferenceH crs; /* what the table or its .prj file says, or NULL */
    char *note;               /* the columns that hold the coordinates: "'lon' and 'lat'" */
} avd_sheet;

/* Splits text at the separator under which it has the widest header. */
bool avd_sheet_split(avd_sheet *sheet, const char *text, const avd_sheet_options *options);

/* The steps after the grid is filled. Finding fails quietly: a workbook may have other sheets. */
bool avd_sheet_find_header(avd_sheet *sheet, const avd_sheet_options *options);
bool avd_sheet_describe(avd_sheet *sheet, const avd_sheet_options *options, const char *label,
                        avd_report *report);
void avd_sheet_free(avd_sheet *sheet);

/* Steps of describing. The names are as in "'lon' + 'EW' and 'lat' + 'NS'", to CPLFree. */
char *avd_sheet_name_columns(const avd_sheet *sheet, const avd_reading *reading);
bool avd_sheet_check_rival(const avd_sheet *sheet, const char *label, avd_report *report);
bool avd_sheet_settle_crs(avd_sheet *sheet, const avd_sheet_options *options, const char *label,
                          avd_report *report);

static inline int64_t avd_sheet_row_count(const avd_sheet *sheet) {
    return (int64_t)(sheet->grid.rows.count - sheet->header.row - 1);
}

static inline const avd_grid_row *avd_sheet_row(const avd_sheet *sheet, int64_t fid) {
    return &sheet->grid.rows.items[sheet->header.row + (size_t)fid];
}

/* FID 0 is the header. */
static inline const char *avd_sheet_cell(const avd_sheet *sheet, int64_t fid, size_t column) {
    return avd_grid_cell(&sheet->grid, sheet->header.row + (size_t)fid, column);
}

/* Sets every field and the geometry of a feature that has the sheet's fields. */
void avd_sheet_read(const avd_sheet *sheet, int64_t fid, OGRFeatureH feature);

/* Why a row got no geometry, unless it is just that its coordinates are empty: then NULL. The
 * text is from CPLSPrintf. */
const char *avd_sheet_complaint(const avd_sheet *sheet, int64_t fid);

/* Why avd_number_read did not give a finite number. The text is from CPLSPrintf. */
const char *avd_number_complaint(const char *text, avd_marks marks);

#endif
