/* Boxes in space around the nodes of a forest on the ground. They bound distances far more tightly
 * and cheaply than boxes of longitude and latitude do. */
#ifndef AVD_FINDER_GLOBE_H
#define AVD_FINDER_GLOBE_H

#include "metric/ellipsoid.h"

/* Around points and arcs of the unit sphere. */
typedef struct avd_block {
    avd_vector low, high;
} avd_block;

avd_block avd_block_empty(void);
avd_block avd_block_of_arc(const avd_ellipsoid *ellipsoid, avd_point a, avd_point b);
void avd_block_include(avd_block *block, const avd_block *other);

/* No point of the block is nearer to a point of the sphere, in radians along it. */
double avd_block_angle(const avd_block *block, avd_vector at);

#endif
