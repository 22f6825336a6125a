/* Demand that is spread over the ground, as tiles: small rings, each with its own density. Tiles
 * may overlap, and one that runs clockwise takes away. */
#ifndef AVD_ANALYSIS_BALANCE_DENSITY_H
#define AVD_ANALYSIS_BALANCE_DENSITY_H

#include "analysis/balance/rings.h"
#include "base/box_tree.h"

#include <avd/diagram.h>

typedef struct avd_density_tile {
    size_t first, count;
    avd_box box;
    double density, tilt; /* for a square unit of the coordinates: at ymin, and its rise with y */
} avd_density_tile;

/* Start from one that is zeroed but for the first two members. Calls that yield a bool fail only
 * for lack of memory. */
typedef struct avd_density {
    const avd_metric *metric;
    avd_point origin; /* of the coordinates in the tiles */
    avd_point_array points;
    AVD_ARRAY(avd_density_tile) tiles;
    avd_box_tree tree;
} avd_density;

/* Adds a ring, in the tiles' coordinates, with a density for a unit of true area. It may change the
 * ring. With `within`, which must be indexed, only what lies in that is added. */
bool avd_density_add(avd_density *density, avd_stacked_ring ring, double per_area,
                     const avd_density *within);

/* Scales the tiles from `first` on so that they hold an amount. */
void avd_density_scale(avd_density *density, size_t first, double amount);

/* Call it between adding and asking. There must be a tile. */
bool avd_density_index(avd_density *density);
void avd_density_free(avd_density *density);

/* `stack` is room to work in. */
bool avd_density_in_region(const avd_density *density, const avd_diagram *diagram, size_t region,
                           avd_point_array *stack, double *amount);

/* The mean along a segment, for a square unit of the coordinates. */
double avd_density_along(const avd_density *density, avd_point a, avd_point b);

/* The true area of a square unit of the coordinates. */
double avd_area_scale(const avd_metric *metric, double y);

#endif
