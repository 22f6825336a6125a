/* Strays: the few points that a slip has put far from all the others, as published lists have. */
#ifndef AVD_ANALYSIS_STRAYS_H
#define AVD_ANALYSIS_STRAYS_H

#include "base/array.h"

#include <avd/base.h>

typedef enum avd_slip {
    AVD_SLIP_ZERO,    /* 0,0 stands for a missing place */
    AVD_SLIP_SWAP,    /* of x and y */
    AVD_SLIP_SIGN,    /* a minus was lost or added */
    AVD_SLIP_DEGREES, /* among projected coordinates */
    AVD_SLIP_UNKNOWN,
    AVD_SLIP_COUNT
} avd_slip;

typedef struct avd_stray {
    size_t index;
    double metres; /* from the middle of the points */
    avd_slip slip;
} avd_stray;

typedef AVD_ARRAY(avd_stray) avd_strays;

/* Fills a zeroed list, by ascending index. One unit of the coordinates is `degrees` of longitude
 * and latitude, or else, if that is 0, `metres` in a plane. False if memory runs out. */
bool avd_find_strays(const avd_point *points, size_t count, double degrees, double metres,
                     avd_strays *strays);

#endif
