/* The projection of a LOCAL space: stereographic, by way of the sphere that fits the ellipsoid best
 * at the centre (EPSG method 9809). It keeps angles, and its scale depends only on the distance
 * from the centre. */
#ifndef AVD_JOB_SPACE_LOCAL_H
#define AVD_JOB_SPACE_LOCAL_H

#include "job/space/space.h"

typedef struct avd_local {
    double longitude, eccentricity, diameter;
    double stretch, shift; /* from isometric latitude on the ellipsoid to that on the sphere */
    double sine, cosine;   /* of the centre's latitude on the sphere */
} avd_local;

avd_local avd_local_of(const avd_space *space);

/* From degrees to metres, and back to a longitude within half a turn of the centre's. */
avd_point avd_local_project(const avd_local *local, avd_point lonlat);
avd_point avd_local_unproject(const avd_local *local, avd_point point);

/* How much a space enlarges lengths at one of its points: 1 unless it is LOCAL. */
double avd_space_local_scale(const avd_space *space, avd_point point);

/* What to add to the plane area inside a ring of a LOCAL space to get its area on the ground.
 * The sign follows the ring's direction. */
double avd_space_area_correction(const avd_space *space, avd_part ring);

#endif
