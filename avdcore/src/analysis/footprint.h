/* A site's polygons laid out in a plane, with their sides as walls.
 *
 * On the ground a side is straight in longitude and latitude, so it becomes several walls; and a
 * cut along the seam of the longitudes, with polygon on both sides of it, becomes none. */
#ifndef AVD_ANALYSIS_FOOTPRINT_H
#define AVD_ANALYSIS_FOOTPRINT_H

#include "analysis/chart.h"
#include "analysis/walls.h"

typedef AVD_ARRAY(avd_part) avd_ring_array;

/* Start from a zeroed one, and free it whatever the outcome. */
typedef struct avd_footprint {
    avd_chart chart;
    double noise; /* a length that rounding can account for */
    avd_point_array points;
    avd_ring_array rings;
    avd_ring_array threads; /* the shells of polygons that are no wider than rounding */
    avd_walls walls;        /* of the rings, with the interior on their left; not yet built */
    /* Of each wall, in radians: how far it may turn into the next through the earth's roundness. */
    AVD_ARRAY(double) bends;
} avd_footprint;

/* Of the options it uses the metric and the tolerance. */
avd_status avd_footprint_lay(avd_footprint *footprint, const avd_sites *sites, avd_id site,
                             const avd_options *options, avd_error *error);
void avd_footprint_free(avd_footprint *footprint);

/* A length that is nothing but rounding, even after an engine has worked with it. */
static inline double avd_footprint_crumb(const avd_footprint *footprint) {
    return 64 * footprint->noise;
}

#endif
