/* From a combinatorial diagram to a sketch. */
#ifndef AVD_INCREMENTAL_DRAW_DRAW_H
#define AVD_INCREMENTAL_DRAW_DRAW_H

#include "incremental/draw/trace.h"

typedef struct avd_drawing {
    avd_plotter plotter;
    const avd_mesh *mesh; /* one of these two */
    const avd_topology *topology;
    const avd_id *labels; /* left and right of each edge; NULL: the numbers of its sites */
    bool outlines;        /* for a mesh with straight edges; the sites are then the labels */
    bool needs_all_edges;
    avd_sole_label *sole;
    void *context; /* for `sole` */
    size_t threads;
    avd_monitor *monitor;
} avd_drawing;

/* Fills the vertices, bends and edges of a zeroed sketch. */
avd_status avd_draw_sketch(const avd_drawing *drawing, avd_sketch *sketch);

#endif
