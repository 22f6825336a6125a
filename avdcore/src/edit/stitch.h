/* Joining new edges to old ones whose ends were computed apart. */
#ifndef AVD_EDIT_STITCH_H
#define AVD_EDIT_STITCH_H

#include "sketch/sketch.h"

typedef struct avd_seam {
    size_t old_vertex_count; /* the sketch's first vertices, which stay where they are */
    double tolerance;        /* in units of the coordinates */
    double rounding;         /* how far the rim may move */
} avd_seam;

/* Restores the invariant of a sketch whose edges end near each other instead of at one vertex.
 * `closed` is false if some ends are too far apart. Fails only for lack of memory. */
bool avd_stitch(avd_sketch *sketch, const avd_seam *seam, bool *closed);

#endif
