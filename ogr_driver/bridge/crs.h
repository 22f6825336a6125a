/* OGR's coordinate reference systems as a job knows them, and the ways between them. */
#ifndef AVD_BRIDGE_CRS_H
#define AVD_BRIDGE_CRS_H

#include "bridge/array.h"
#include "bridge/change.h"

/* A CRS from what a user types for `option`, with x east and y north. */
OGRSpatialReferenceH avd_crs_parse(const char *text, const char *option, avd_report *report);
/* Gives a layer's CRS x east and y north, and tells whether its coordinates must then be swapped.
 */
bool avd_crs_put_east_first(OGRSpatialReferenceH crs);
/* Accepts NULL, for which OSRRelease raises an error that hides the one before it. */
void avd_crs_free(OGRSpatialReferenceH crs);

/* Zeroed it is empty. */
typedef struct avd_crs_set {
    AVD_ARRAY(avd_crs *) members;
    AVD_ARRAY(avd_crs_change) changes;
} avd_crs_set;

/* The one member for all CRSs that are the same as this, which has x east and y north. It is NULL
 * for NULL. */
bool avd_crs_set_find(avd_crs_set *set, OGRSpatialReferenceH crs, const avd_crs **member,
                      avd_report *report);

/* As avd_host's `reproject`. */
bool avd_crs_set_reproject(avd_crs_set *set, const avd_crs *from, const avd_crs *to,
                           avd_point *points, size_t count, avd_report *report);
void avd_crs_set_free(avd_crs_set *set);

#endif
