/* What each site takes: as a layer of sites, and as a short table for people. */
#ifndef AVD_JOB_MARKET_STANDINGS_H
#define AVD_JOB_MARKET_STANDINGS_H

#include "job/result/rows.h"

/* The arrays have a value for each site of the study, the opened ones included. */
typedef struct avd_standings {
    const avd_study *study;
    const avd_id *sites; /* those to show, ascending; NULL: all */
    size_t count;
    const double *amounts;
    const char *heading;  /* of the amounts */
    double total;         /* of which they are shares */
    const double *others; /* NULL, or one more column */
    const char *other_heading;
} avd_standings;

/* Adds the main layer, with a field for each heading and, if asked, one for the share. */
bool avd_results_add_standings(avd_results *results, const avd_standings *standings,
                               bool with_share);

/* Adds the table, the largest first, and gives the map the amounts for its labels. */
bool avd_results_describe_standings(avd_results *results, const avd_standings *standings);

#endif
