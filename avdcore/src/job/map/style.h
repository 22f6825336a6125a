/* QGIS styles for results, in which neighbours differ in colour. */
#ifndef AVD_JOB_MAP_STYLE_H
#define AVD_JOB_MAP_STYLE_H

#include "job/result/result.h"

/* Adds the text that avd_job_color gives. */
bool avd_style_color(avd_result_layer *layer, size_t index, avd_string *code, avd_report *report);

/* Adds the text that avd_job_style gives. */
bool avd_style_make(avd_result_layer *layer, size_t earlier, const char *before, avd_string *qml,
                    avd_report *report);

#endif
