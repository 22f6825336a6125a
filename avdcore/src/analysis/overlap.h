/* How lines and polygons of demand lie over the drawn regions of a diagram. */
#ifndef AVD_ANALYSIS_OVERLAP_H
#define AVD_ANALYSIS_OVERLAP_H

#include "analysis/borders.h"

/* A length or an area in one region. Where that is AVD_NONE, the piece crosses no border, and goes
 * where its place does. */
typedef struct avd_slice {
    avd_point place;
    avd_id region;
    double size;
} avd_slice;

/* The caller's overlay of polygons. `take` gets those among some parts, moved east by `shift`, and
 * `intersect` gives what they share with a region, which must last until the next call. */
typedef struct avd_intersector {
    bool (*take)(void *user, const avd_part *parts, size_t count, double shift);
    bool (*intersect)(void *user, avd_id region, const avd_part **parts, size_t *count);
    void *user;
} avd_intersector;

/* Start from one that is zeroed but for the first three members. */
typedef struct avd_overlap {
    const avd_diagram *diagram;
    const avd_metric *metric;
    avd_intersector intersector;

    AVD_ARRAY(avd_slice) slices;
    double size; /* of the whole geometry */

    bool is_indexed;
    avd_borders borders;
    avd_shares shares;
    size_t *visits, visit;
} avd_overlap;

/* Fills `slices` and `size` from the parts of the highest dimension. Points have size 1. */
bool avd_overlap_slice(avd_overlap *overlap, const avd_part *parts, size_t count);
void avd_overlap_free(avd_overlap *overlap);

#endif
