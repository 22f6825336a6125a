/* The text of a QGIS style.
 *
 * The colours are kept in the style itself, as one letter for each FID, so that they need no
 * column: 'a' is colour 0 of bridge/colors.h, and the first letter is that of FID 1. */
#ifndef AVD_BRIDGE_STYLE_QML_H
#define AVD_BRIDGE_STYLE_QML_H

#include "bridge/style/style.h"

/* To CPLFree. With no `letters`, all features look alike. */
char *avd_qml_make(avd_symbol symbol, const char *letters);

/* Where the letters start in such a text, and how many there are. */
const char *avd_qml_letters(const char *qml, size_t *count);

#endif
