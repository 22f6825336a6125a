/* What a job asks of its caller: the work of PROJ and GEOS, progress and cancelling. All callbacks
 * run on the calling thread, and each may be NULL: a job that needs a missing one says so. */
#ifndef AVD_HOST_H
#define AVD_HOST_H

#include <avd/report.h>

/* A coordinate reference system with x east and y north. Two are the same only if they have the
 * same address, so make one for all layers that share it. */
typedef struct avd_crs {
    size_t size;
    const char *name;
    double degrees;                /* in one unit, if it is geographic; else 0 */
    double semi_major, flattening; /* of its ellipsoid, in metres */

    /* If it is projected; else zeros. */
    const struct avd_crs *geographic; /* the one that it projects */
    double metres;                    /* in one unit */
    double central_meridian;          /* in degrees */

    void *user;
} avd_crs;

/* Longitude and latitude on WGS 84. */
static inline avd_crs avd_default_crs(void) {
    avd_crs crs = {sizeof(avd_crs), "WGS 84", 1, 6378137, 1 / 298.257223563, NULL, 0, 0, NULL};
    return crs;
}

typedef struct avd_geometry {
    const avd_part *parts;
    size_t count;
} avd_geometry;

typedef enum avd_operation_kind {
    /* `a` with valid polygons that keep all that any shell encloses, but for holes. If they were
     * valid already, the result is `a` itself, with the same pointer. */
    AVD_OPERATION_REPAIR,
    AVD_OPERATION_UNITE,        /* the polygons of `a`, each valid, which may overlap */
    AVD_OPERATION_INTERSECT,    /* the multipolygons `a` and `b` */
    AVD_OPERATION_SUBTRACT,     /* `b` from `a` */
    AVD_OPERATION_GROW,         /* a buffer of `distance` around `a`, one segment to a quadrant */
    AVD_OPERATION_POINT_INSIDE, /* a central point in the multipolygon `a` */
    AVD_OPERATION_READ_WKT      /* all of `text` */
} avd_operation_kind;

/* Its rings are closed, and have at least four points. */
typedef struct avd_operation {
    avd_operation_kind kind;
    avd_geometry a, b;
    double distance;
    const char *text;
} avd_operation;

typedef struct avd_host {
    size_t size;
    void *user;

    /* Reprojects points in place, and makes those that have no image NAN. It fails, with a report,
     * only if it knows no way between the two at all; the first call has no points.
     *
     * The first points between two CRSs, in either direction, are a sample: the middle of the data,
     * and then its corners. Choose one operation for them, and keep it for both directions. One
     * that changes from point to point, as PROJ's does by default, tears regions apart. */
    bool (*reproject)(void *user, const avd_crs *from, const avd_crs *to, avd_point *points,
                      size_t count, avd_report *report);

    /* The result must last until the next call. A failure is AVD_ERROR_MEMORY, or any other error
     * if the geometry is at fault. Without this callback, polygons are taken to be valid. */
    avd_status (*operate)(void *user, const avd_operation *operation, avd_geometry *result);

    /* Of the whole job, from reading the first input to handing out the last result. */
    void (*progress)(double fraction, void *user);
    bool (*cancelled)(void *user);
} avd_host;

static inline avd_host avd_default_host(void) {
    avd_host host = {sizeof(avd_host), NULL, NULL, NULL, NULL, NULL};
    return host;
}

#endif
