/* Cutting a cell in two, and joining the labels of the halves. */
#ifndef AVD_ENVELOPE_CELL_H
#define AVD_ENVELOPE_CELL_H

#include "envelope/scan.h"

/* A chord of a cell, with the positive half on its left. */
typedef struct avd_chord {
    avd_border_point from, to;
    avd_arc arc;
} avd_chord;

/* A cell that has been cut. Index 0 is the negative half, to the right of the chord. */
typedef struct avd_cut {
    avd_cell halves[2];
    avd_run *runs[2];
    const avd_curve *curve;
    bool is_against; /* the chord runs against the curve */
} avd_cut;

/* A cell of four corners, counter-clockwise from the lower left, each the start of a new list. */
bool avd_cell_of_box(avd_worker *worker, avd_box box, avd_corner corners[4], avd_cell *cell);

/* The chord of such a cell where x, or else y, has a value. Larger values are positive. */
avd_chord avd_box_chord(const avd_cell *cell, bool along_x, double value);

/* The halves are in the worker's arena. */
bool avd_cell_cut(avd_worker *worker, const avd_cell *cell, const avd_chord *chord, avd_cut *cut);

void avd_cell_paint(const avd_cell *cell, uint32_t label);

/* Draws the edges on a cut whose halves are painted. */
void avd_cut_join(avd_worker *worker, const avd_cut *cut);

/* The same for two lists that run in opposite directions between the same points. */
void avd_runs_join(avd_worker *worker, const avd_curve *curve, avd_run *left, avd_run *right);

/* A run that follows `before`, or starts a list if that is NULL. NULL when memory runs out. */
avd_run *avd_run_add(avd_worker *worker, avd_run *before, avd_point at, uint32_t label);

#endif
