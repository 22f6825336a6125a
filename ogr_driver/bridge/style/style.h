/* QGIS styles for results, in which neighbours differ in colour.
 *
 * Two GDAL configuration options steer them: AVD_STYLE=NO leaves them out of a GeoPackage, and
 * AVD_STYLE_DIR names a folder that also gets each as LAYER.qml, whatever the format. */
#ifndef AVD_BRIDGE_STYLE_STYLE_H
#define AVD_BRIDGE_STYLE_STYLE_H

#include "bridge/result/result.h"

#define AVD_OUTLINE_COLOR "#55606b"

typedef enum avd_symbol {
    AVD_SYMBOL_NONE,
    AVD_SYMBOL_MARKER,
    AVD_SYMBOL_LINE,
    AVD_SYMBOL_FILL
} avd_symbol;

avd_symbol avd_symbol_for(OGRwkbGeometryType type);

/* A colour of bridge/colors.h for each row, to free(); NULL on failure. */
uint8_t *avd_style_colors(const avd_result *result, avd_report *report);

/* Styles a table to which all the rows of the result have just been written. */
bool avd_style_write(const avd_result *result, avd_table *table, avd_report *report);

#endif
