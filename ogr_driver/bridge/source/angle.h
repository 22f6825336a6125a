/* Longitudes and latitudes as maps and receivers show them: 4.89° E, S 33 51.5, 52°22'12"N. */
#ifndef AVD_BRIDGE_ANGLE_H
#define AVD_BRIDGE_ANGLE_H

#include <stdbool.h>

/* `sides` is "EW" or "NS". False unless the text has a degree sign or one of those letters. */
bool avd_angle_read(const char *text, const char *sides, double *degrees);

#endif
