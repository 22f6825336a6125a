/* QGIS styles for results, in which neighbours differ in colour. */
#ifndef AVD_JOB_MAP_STYLE_H
#define AVD_JOB_MAP_STYLE_H

#include "job/result/result.h"

/* A colour of colors.h as "#rrggbb", in the shade that suits a type of geometry. */
const char *avd_color_for(avd_geometry_type type, int color);

/* Adds the text that avd_job_style gives. */
bool avd_style_make(avd_result_layer *layer, size_t earlier, const char *before, avd_string *qml,
                    avd_report *report);

#endif
