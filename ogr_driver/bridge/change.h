/* The way from one CRS to another, for the length of a job.
 *
 * Left to itself PROJ chooses an operation for each point, and neighbours on the two sides of a
 * datum shift's edge land up to hundreds of metres apart, which tears and folds regions. */
#ifndef AVD_BRIDGE_CHANGE_H
#define AVD_BRIDGE_CHANGE_H

#include "bridge/report.h"

#include <avd/host.h>
#include <ogr_srs_api.h>

typedef struct avd_crs_change {
    const avd_crs *from, *to; /* whose `user` is OGR's */
    OGRCoordinateTransformationH usual;
    bool has_chosen;
    char *operation;                     /* as PROJ writes it; NULL if there was no choice */
    OGRCoordinateTransformationH chosen; /* which runs that */
} avd_crs_change;

/* Close it whatever the outcome. */
bool avd_change_open(avd_crs_change *change, const avd_crs *from, const avd_crs *to,
                     avd_report *report);
void avd_change_close(avd_crs_change *change);

/* Takes the operation that PROJ uses for the first point, or the best other one if that holds fewer
 * of the points. */
void avd_change_choose(avd_crs_change *change, const avd_point *sample, size_t count);

/* Takes the operation that was chosen for the opposite direction. */
void avd_change_reverse(avd_crs_change *change, const avd_crs_change *opposite);

/* A point that the chosen operation cannot hold, as beyond a grid, goes the usual way. One that has
 * no image at all becomes NAN. */
void avd_change_points(const avd_crs_change *change, avd_point *points, size_t count);

#endif
