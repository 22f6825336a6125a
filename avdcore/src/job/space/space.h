/* The coordinates that a study computes in, and how they relate to the source's and the result's.
 * Whatever the space, lengths are those that the user means: the CRS's units, or metres. */
#ifndef AVD_JOB_SPACE_SPACE_H
#define AVD_JOB_SPACE_SPACE_H

#include "job/caller.h"

typedef enum avd_space_kind {
    AVD_SPACE_PLANE,  /* the source's own coordinates */
    AVD_SPACE_GROUND, /* longitude and latitude in degrees, under avd_metric_ground() */
    AVD_SPACE_LOCAL   /* metres in a stereographic projection around `center` */
} avd_space_kind;

typedef struct avd_space {
    avd_space_kind kind;
    const avd_caller *caller;
    const avd_crs *source, *output; /* NULL where there is none */
    const avd_crs *lonlat;          /* the source's geographic CRS, or NULL */
    avd_point center;               /* in degrees if LOCAL; else the middle of the study area */
    double west; /* on the ground, longitudes come out between this and 360 degrees more */
} avd_space;

/* A PLANE. Both CRSs may be NULL. */
avd_space avd_space_of(const avd_caller *caller, const avd_crs *source, const avd_crs *output);

/* The CRS that coordinates enter and leave the space by. */
static inline const avd_crs *avd_space_base(const avd_space *space) {
    return space->kind == AVD_SPACE_PLANE ? space->source : space->lonlat;
}

/* Degrees in one unit of a geographic CRS; 0 for any other, and for NULL. */
static inline double avd_crs_degrees(const avd_crs *crs) {
    return crs ? crs->degrees : 0;
}

static inline bool avd_crs_is_projected(const avd_crs *crs) {
    return crs && crs->geographic;
}

/* Through the host. Points that have no image become NAN. */
bool avd_reproject(const avd_caller *caller, const avd_crs *from, const avd_crs *to,
                   avd_point *points, size_t count);

/* Shows the host where the points lie that will go between two CRSs, before any do. Of `points`
 * it takes a few; there is at least one. Does nothing if a CRS is NULL or the two are the same. */
bool avd_send_sample(const avd_caller *caller, const avd_crs *from, const avd_crs *to,
                     const avd_point *points, size_t count);

/* The radii of curvature across the meridian (x) and along it (y). */
avd_point avd_space_radii(const avd_space *space, double latitude);

/* Metres along the parallel (x) and the meridian (y) in one degree at a latitude. */
avd_point avd_space_metres_per_degree(const avd_space *space, double latitude);

/* The user's lengths in one unit of the space: on the GROUND a degree of the equator, else 1. */
double avd_space_unit(const avd_space *space);

/* The least and greatest scale of a projected source over a box of its coordinates, in any
 * direction; 1 is true. False if the source has no ellipsoid, or the box lies outside its CRS. */
bool avd_space_scale_range(const avd_space *space, avd_box box, double *least, double *greatest);

#endif
