/* Values for the cells of CSV files and workbooks. */
#ifndef AVD_BRIDGE_CELL_H
#define AVD_BRIDGE_CELL_H

#include "bridge/output/format.h"

/* Whether a spreadsheet would run this text as a formula, unless an apostrophe comes first. */
bool avd_cell_is_formula(const avd_format *format, const char *text);

/* WKT that reads back to the same bits, where GDAL's has 15 digits. To free(); NULL when memory
 * runs out. */
char *avd_cell_wkt(OGRGeometryH geometry);

#endif
