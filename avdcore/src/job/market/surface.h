/* Huff's model over the study area, on a grid in the output's coordinates. */
#ifndef AVD_JOB_MARKET_SURFACE_H
#define AVD_JOB_MARKET_SURFACE_H

#include "job/result/result.h"
#include "job/study/study.h"

#include <avd/markets.h>

/* Some sites of a study, and how customers pick among them. The market's customers do not count. */
typedef struct avd_rivalry {
    const avd_study *study;
    const avd_sites *sites;
    const avd_id *numbers; /* in the study, for each of those */
    avd_market market;
    bool shows_ours; /* the chance of any site of ours, and not that of the likeliest */
} avd_rivalry;

/* Makes the raster of -surface and the shading of -map, where these are asked for. */
bool avd_results_add_surfaces(avd_results *results, const avd_rivalry *rivalry);

#endif
