/* How well the values of a table bear out a reading, given what is known of the CRS. */
#ifndef AVD_BRIDGE_FIT_H
#define AVD_BRIDGE_FIT_H

#include "bridge/source/reading.h"

#include <ogr_srs_api.h>

/* Rows that are searched for filled cells. */
#define AVD_FIT_ROWS 10000

/* What a CRS leads us to expect. Zeroed, there is no CRS. */
typedef struct avd_expectation {
    OGRSpatialReferenceH crs; /* borrowed */
    bool projected, has_area;
    OGREnvelope area, area_in_degrees; /* where the CRS is meant to be used */
} avd_expectation;

avd_expectation avd_expect(OGRSpatialReferenceH crs);

typedef enum avd_grade {
    AVD_GRADE_UNREADABLE,
    AVD_GRADE_WRONG, /* mostly unreadable, or in other units than it should be */
    AVD_GRADE_ODD,   /* outside the area of the CRS, or whole degrees on one axis only */
    AVD_GRADE_GOOD
} avd_grade;

/* The flags hold for most of the rows that were tried. */
typedef struct avd_fit {
    avd_grade grade;
    bool in_degree_range, fractional;
    /* Under a projected CRS: they are degrees; or they could be, and lie outside its area. */
    bool degrees_for_metres, too_small;
} avd_fit;

/* Tries the first rows below the header. */
avd_fit avd_fit_measure(const avd_reading *reading, const avd_grid *grid, size_t header,
                        const avd_expectation *expected);

/* A point of the row: for a geometry, the corner of its box. */
bool avd_fit_locate(const avd_reading *reading, const avd_grid *grid, size_t row, double point[2]);

/* Whether two readings give the same places in the first rows. */
bool avd_fit_agree(const avd_reading *a, const avd_reading *b, const avd_grid *grid, size_t header);

#endif
