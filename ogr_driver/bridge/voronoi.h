/* The job of `avd voronoi` and of the GDAL driver, from an open study to result layers. */
#ifndef AVD_BRIDGE_VORONOI_H
#define AVD_BRIDGE_VORONOI_H

#include "bridge/result/result.h"
#include "bridge/study/study.h"

bool avd_voronoi_results(avd_study *study, const char *name, avd_results *results,
                         avd_report *report);

#endif
