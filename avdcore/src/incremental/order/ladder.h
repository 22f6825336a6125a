/* One step from order j to j + 1, on all threads.
 *
 * Level j is the set of vertices at which exactly j sites beat the three. A vertex (a, b, c) of
 * level j - 1, beaten by H, is a leaf of the regions H + a, H + b and H + c of order j. Subdividing
 * these gives level j, and the edges of order j + 1. */
#ifndef AVD_INCREMENTAL_ORDER_LADDER_H
#define AVD_INCREMENTAL_ORDER_LADDER_H

#include "base/ids.h"
#include "incremental/construct/construct.h"
#include "incremental/order/subdivide.h"

typedef struct avd_ladder {
    const avd_system *system;
    avd_site_batch batch;
    size_t site_count, order, max_vertices;
    bool is_closed; /* see avd_divider */

    /* The hidden sites that each site helps to hide; last, those whose hiders are not known. Left
     * zeroed if none is hidden. */
    avd_id_lists hidden;

    avd_level level; /* its regions are those in `beaten_by` */
    avd_subsets beaten_by;
    avd_subsets regions; /* that the last step has subdivided */
    avd_divider *dividers;
} avd_ladder;

/* The nearest diagram of the batch, which the caller frees whatever the outcome. */
avd_status avd_ladder_mesh(const avd_ladder *ladder, avd_mesh *mesh);

/* Appends the next level to `into`, which may be the ladder's own. Its edges, if they are wanted,
 * number its vertices after those of the ladder's level. */
avd_status avd_ladder_step(avd_ladder *ladder, bool with_edges, avd_level *into);

/* Makes the regions of the last step those that beat the level. */
void avd_ladder_shift(avd_ladder *ladder);

void avd_ladder_free(avd_ladder *ladder);

#endif
