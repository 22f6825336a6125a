/* Halving boxes for as long as that thins out their shortlists. */
#ifndef AVD_ENVELOPE_DESCENT_H
#define AVD_ENVELOPE_DESCENT_H

#include "envelope/shortlist.h"

/* A box with its shortlist, and how many candidates its parent and grandparent had. */
typedef struct avd_descent {
    avd_box box;
    avd_shortlist shortlist;
    size_t earlier[2];
} avd_descent;

typedef struct avd_halving {
    bool along_x;
    double value;
} avd_halving;

/* Thins out the shortlist of a step. Returns whether the box should be halved, and where. */
bool avd_descent_survey(avd_worker *worker, avd_descent *step, avd_halving *halving);

/* A half of a step, still with the whole's list. Side 1 has the larger coordinates. */
avd_descent avd_descent_half(const avd_descent *step, avd_halving halving, int side);

/* Paints every part of the cell of a step and draws the edges inside it. */
void avd_descend(avd_worker *worker, const avd_cell *cell, avd_descent step);

#endif
