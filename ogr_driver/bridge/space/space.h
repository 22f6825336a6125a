/* The coordinates that the core computes in, and how they relate to the source's and the result's.
 * Whatever the space, lengths are those that the user means: the CRS's units, or metres. */
#ifndef AVD_BRIDGE_SPACE_SPACE_H
#define AVD_BRIDGE_SPACE_SPACE_H

#include "bridge/report.h"

#include <avd/base.h>
#include <ogr_srs_api.h>

typedef enum avd_space_kind {
    AVD_SPACE_PLANE,  /* the source's own coordinates */
    AVD_SPACE_GROUND, /* longitude and latitude in degrees, under avd_metric_ground() */
    AVD_SPACE_LOCAL   /* metres in a stereographic projection around `center` */
} avd_space_kind;

typedef struct avd_space {
    avd_space_kind kind;
    OGRSpatialReferenceH source, output; /* NULL where there is none */
    OGRSpatialReferenceH lonlat;         /* the source's geographic CRS, or NULL */
    double semi_major, flattening;       /* of its ellipsoid, in metres */
    avd_point center; /* in degrees if LOCAL; else the middle of the study area */
    double west;      /* LOCAL: longitudes come back between this and 360 degrees more */
} avd_space;

/* Starts as a PLANE. Both CRSs are copied, and may be NULL. */
void avd_space_init(avd_space *space, OGRSpatialReferenceH source, OGRSpatialReferenceH output);
void avd_space_free(avd_space *space);

/* Degrees in one unit of a geographic CRS; 0 for any other, and for NULL. */
double avd_crs_degrees(OGRSpatialReferenceH crs);

/* Metres along the parallel (x) and the meridian (y) in one degree at a latitude. */
avd_point avd_space_metres_per_degree(const avd_space *space, double latitude);

/* How much a LOCAL space enlarges lengths at one of its points: 1 at its origin. */
double avd_space_local_scale(const avd_space *space, avd_point point);

/* What to add to the plane area inside a ring of a LOCAL space to get its area on the ground.
 * The sign follows the ring's direction. */
double avd_space_area_correction(const avd_space *space, avd_part ring);

/* The least and greatest scale of a projected source over a box of its coordinates, in any
 * direction; 1 is true. False if the source has no ellipsoid, or the box lies outside its CRS. */
bool avd_space_scale_range(const avd_space *space, avd_box box, double *least, double *greatest);

#endif
