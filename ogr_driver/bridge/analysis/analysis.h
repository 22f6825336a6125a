/* The jobs of the commands other than voronoi, each from an open study to result layers. */
#ifndef AVD_BRIDGE_ANALYSIS_ANALYSIS_H
#define AVD_BRIDGE_ANALYSIS_ANALYSIS_H

#include "bridge/result/result.h"
#include "bridge/study/study.h"

#define AVD_SHAPE_SUFFIX "_shape"

typedef bool avd_analysis(avd_study *study, const char *name, avd_results *results,
                          avd_report *report);

avd_analysis avd_assign_results, avd_whatif_results, avd_circle_results, avd_skeleton_results,
    avd_path_results, avd_along_results;

#endif
