#include "finder/globe.h"

#include "base/plane.h"

/* Radians: covers rounding, and the cap in which the metric moves a place off its pole. */
#define MARGIN 4e-9

/* Up to this chord, the first terms of the arcsine's series fall short by under a millionth. */
#define SHORT_CHORD 0.1

avd_block avd_block_empty(void) {
    return (avd_block){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
}

/* An arc strays from its chord c by less than c^2 / 4. */
avd_block avd_block_of_arc(const avd_ellipsoid *ellipsoid, avd_point a, avd_point b) {
    const avd_vector p = avd_ellipsoid_to_sphere(ellipsoid, a);
    const avd_vector q = avd_same(a, b) ? p : avd_ellipsoid_to_sphere(ellipsoid, b);
    const avd_vector run = {q.x - p.x, q.y - p.y, q.z - p.z};
    const double pad = (run.x * run.x + run.y * run.y + run.z * run.z) / 4 + MARGIN;
    return (avd_block){{avd_min(p.x, q.x) - pad, avd_min(p.y, q.y) - pad, avd_min(p.z, q.z) - pad},
                       {avd_max(p.x, q.x) + pad, avd_max(p.y, q.y) + pad, avd_max(p.z, q.z) + pad}};
}

void avd_block_include(avd_block *block, const avd_block *other) {
    const avd_vector low = block->low, high = block->high;
    block->low = (avd_vector){avd_min(low.x, other->low.x), avd_min(low.y, other->low.y),
                              avd_min(low.z, other->low.z)};
    block->high = (avd_vector){avd_max(high.x, other->high.x), avd_max(high.y, other->high.y),
                               avd_max(high.z, other->high.z)};
}

double avd_block_angle(const avd_block *block, avd_vector at) {
    const double x = avd_max(avd_max(block->low.x - at.x, at.x - block->high.x), 0);
    const double y = avd_max(avd_max(block->low.y - at.y, at.y - block->high.y), 0);
    const double z = avd_max(avd_max(block->low.z - at.z, at.z - block->high.z), 0);
    const double square = x * x + y * y + z * z, chord = sqrt(square);
    return chord < SHORT_CHORD ? chord * (1 + square / 24) : 2 * asin(avd_min(chord / 2, 1));
}
