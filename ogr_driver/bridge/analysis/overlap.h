/* How lines and polygons of demand lie over the drawn regions of a diagram. */
#ifndef AVD_BRIDGE_ANALYSIS_OVERLAP_H
#define AVD_BRIDGE_ANALYSIS_OVERLAP_H

#include "analysis/borders.h"
#include "bridge/study/study.h"

/* A length or an area in one region. Where that is AVD_NONE, the piece crosses no border, and goes
 * where its place does. */
typedef struct avd_slice {
    avd_point place;
    avd_id region;
    double size;
} avd_slice;

/* Start from one that is zeroed but for the first two members. */
typedef struct avd_overlap {
    const avd_study *study;
    const avd_diagram *diagram;
    AVD_ARRAY(avd_slice) slices;
    double size; /* of the whole geometry */

    bool is_indexed;
    avd_borders borders;
    avd_shares shares;
    OGRGeometryH *regions; /* made when first needed */
    size_t *visits, visit;
    avd_shape moved, piece;
} avd_overlap;

/* Fills `slices` and `size` from the parts of the highest dimension. Points have size 1. */
bool avd_overlap_slice(avd_overlap *overlap, const avd_part *parts, size_t count,
                       avd_report *report);
void avd_overlap_free(avd_overlap *overlap);

#endif
