/* Shades the ground by a chance: in the colour of the likeliest site, or in one colour for ours. */
#ifndef AVD_JOB_MAP_WASH_H
#define AVD_JOB_MAP_WASH_H

#include "job/map/canvas.h"
#include "job/result/result.h"
#include "job/study/study.h"

/* False if memory runs out. */
bool avd_draw_wash(avd_canvas *canvas, const avd_study *study, const avd_wash *wash);

#endif
