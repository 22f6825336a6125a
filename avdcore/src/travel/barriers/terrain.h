/* Free space in triangles, with the walls and the sites among their edges and points.
 *
 * A way passes from a triangle to its neighbour only across an edge that is no wall. That alone
 * keeps it from slipping between barriers that touch, whatever the rounding. */
#ifndef AVD_TRAVEL_BARRIERS_TERRAIN_H
#define AVD_TRAVEL_BARRIERS_TERRAIN_H

#include "metric/metric.h"
#include "sketch/overlay.h"
#include "travel/barriers/barriers.h"
#include "travel/barriers/cdt.h"

/* A point of a site: on its own, or with a half that leaves it along the site. */
typedef struct avd_site_point {
    avd_id site, point, half;
} avd_site_point;

/* A site's cost is slope * d + shift, or d^2 + shift. */
typedef struct avd_tariff {
    double slope, shift;
} avd_tariff;

typedef struct avd_terrain {
    avd_ruler ruler; /* the points are relative to its origin */
    avd_cdt cdt;

    /* Fixed edges part the triangles into zones. The polygons of sites that wind around zone i are
     * covers[cover_start[i]] to covers[cover_start[i + 1] - 1]. */
    AVD_ARRAY(bool) is_blocked;
    avd_indices cover_start;
    avd_windings covers;
    bool has_polygons;

    /* A corner is a fan of triangles between two walls that is wider than a half turn: only there
     * do ways bend. For each half, the corner at its tail that holds its triangle, or AVD_NONE. */
    avd_id *corner_of;
    size_t corner_count;

    AVD_ARRAY(avd_site_point) sources; /* by site, then point, then half */
    bool *is_shared;                   /* for each point: by several sites */
    avd_tariff *tariffs;
    size_t site_count;
} avd_terrain;

/* Of the problem it takes the sites and members, the barriers, snap, the cost, the reach and the
 * tolerance, and the frame unless that is empty: each triangle then lies inside it or outside.
 * Free the zeroed terrain whatever the outcome. */
avd_status avd_terrain_build(avd_terrain *terrain, const avd_problem *problem, avd_error *error);
void avd_terrain_free(avd_terrain *terrain);

/* Two steps of that, in zones.c. A mark says what winds around the left of a half. */
typedef struct avd_border_mark {
    avd_id half;
    uint32_t label; /* a site, or AVD_COAST */
} avd_border_mark;

#define AVD_COAST (AVD_MAX_SITES + 1)

bool avd_terrain_zone(avd_terrain *terrain, const avd_border_mark *marks, size_t count,
                      bool is_enclosed);
bool avd_terrain_find_corners(avd_terrain *terrain);

/* Whether the triangle of a half, or the outside beyond it, is free. */
static inline bool avd_is_free(const avd_terrain *terrain, avd_id half) {
    return !terrain->is_blocked.items[terrain->cdt.halves.items[half].zone];
}

/* Whether it lies inside a polygon of a site. */
bool avd_is_covered(const avd_terrain *terrain, avd_id half, avd_id site);

static inline double avd_terrain_cost(const avd_terrain *terrain, avd_id site, double distance) {
    const avd_tariff *tariff = &terrain->tariffs[site];
    return (terrain->ruler.power ? distance : tariff->slope) * distance + tariff->shift;
}

#endif
