/* Longitudes and latitudes as maps and receivers show them: 4.89° E, S 33 51.5, 52°22'12"N. */
#ifndef AVD_BRIDGE_ANGLE_H
#define AVD_BRIDGE_ANGLE_H

#include <stdbool.h>

typedef struct avd_angle {
    double degrees; /* with its sign */
    int side;       /* 1 or -1 if the text names its hemisphere */
    bool marked;    /* by a hemisphere or a degree sign */
} avd_angle;

/* `axis` and `letter_o` are those of avd_name_side. */
bool avd_angle_read(const char *text, int axis, int letter_o, avd_angle *angle);

/* The side that a text of one word names, or 0. */
int avd_angle_side(const char *text, int axis, int letter_o);

#endif
