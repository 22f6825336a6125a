/* Dates in the cells of a table. Only those with the year first can be read one way. */
#ifndef AVD_BRIDGE_DATE_H
#define AVD_BRIDGE_DATE_H

#include "bridge/source/grid.h"

/* OFTDate, OFTDateTime or OFTString. Times with a zone stay text. */
OGRFieldType avd_date_type(const char *cell);

/* An XLSX workbook may count its days from 1904, as Excel for the Mac long did. GDAL counts from
 * 1900 regardless, which makes every date four years too early. */
bool avd_dates_are_from_1904(const char *workbook_path);
void avd_dates_move_to_1904(avd_grid *grid);

#endif
