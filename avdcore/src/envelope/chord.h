/* Choosing where to cut a cell so that a curve comes to have one sign in each part. */
#ifndef AVD_ENVELOPE_CHORD_H
#define AVD_ENVELOPE_CHORD_H

#include "envelope/polygon.h"
#include "envelope/prune.h"

typedef enum avd_cut_plan {
    AVD_PLAN_NONE,    /* the cell is too small to cut */
    AVD_PLAN_PARTIAL, /* the chord only makes the question easier */
    AVD_PLAN_DECISIVE /* the chord is the curve: each half has one sign */
} avd_cut_plan;

/* avd_cell_signs() where the curve or a side of the cell is not straight. */
avd_signs avd_curved_signs(avd_worker *worker, const avd_cell *cell, const avd_hull *hull,
                           const avd_curve *curve);

/* The signs of a curve in a cell, closed loops inside it included. */
static inline avd_signs avd_cell_signs(avd_worker *worker, const avd_cell *cell,
                                       const avd_hull *hull, const avd_curve *curve) {
    return curve->kind == AVD_CURVE_LINE && cell->is_polygon
               ? avd_polygon_signs(&worker->ruler, cell, curve)
               : avd_curved_signs(worker, cell, hull, curve);
}

/* For a curve of mixed signs. `attempt` counts the partial cuts that it has already needed. */
avd_cut_plan avd_plan_cut(avd_worker *worker, const avd_cell *cell, const avd_curve *curve,
                          unsigned attempt, avd_chord *chord);

/* A straight chord that leaves each half about half of the corners. */
bool avd_plan_diagonal(avd_worker *worker, const avd_cell *cell, avd_chord *chord);

#endif
