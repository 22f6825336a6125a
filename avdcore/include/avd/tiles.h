/* A diagram that is too large for one machine, tile by tile.
 *
 * Build each tile from its contenders, with the tile as the study area and with the tolerance of
 * the whole. Then join the pieces of the regions along each seam. */
#ifndef AVD_TILES_H
#define AVD_TILES_H

#include <avd/options.h>
#include <avd/sites.h>

/* Sets a flag for each site. It is false only where the bounds on the costs prove that the site has
 * no part in any region within the options' study area. That proof holds among more sites too, so
 * a layer can be sifted in any number of parts. Not for the farthest diagram, roads or barriers. */
AVD_API avd_status avd_find_contenders(const avd_sites *sites, const avd_options *options,
                                       bool *contends, avd_error *error);

/* The line between two tiles. */
typedef struct avd_seam {
    bool horizontal; /* then y is `at` on it, and else x */
    double at;
    double tolerance; /* of the tiles' borders, in units of the coordinates */
} avd_seam;

/* Region i has the rings from part_starts[i] to part_starts[i + 1]. */
typedef struct avd_joined {
    size_t row_count; /* of regions */
    const size_t *part_starts;
    const avd_part *parts;
    const avd_point *points; /* of all rings, one after another */
    size_t point_count;
} avd_joined;

/* Makes one valid multipolygon of the pieces of each region. The rings are as diagrams give them,
 * and `regions` has a number below `region_count` for each. All pieces that touch the seam must be
 * there. Only points on the seam come or go, so the result still fits the regions that are not. */
AVD_API avd_status avd_join_pieces(const avd_part *rings, const avd_id *regions, size_t ring_count,
                                   size_t region_count, avd_seam seam, avd_joined **result,
                                   avd_error *error);
AVD_API void avd_joined_free(avd_joined *result);

#endif
