/* Sketches made without an engine: a square of cells, as rough as a test wants. */
#ifndef TESTS_LATTICE_H
#define TESTS_LATTICE_H

#include "diagram/diagram.h"

typedef struct lattice {
    uint32_t side;    /* cells along it; each is one unit wide unless `unit` is set */
    uint32_t labels;  /* cells draw theirs from so many; 0: cell (x, y) has label y * side + x */
    uint32_t bends;   /* on each inner edge */
    double gap_share; /* of cells with no label */
    double shake;     /* how far points move, in cells */
    double step;      /* they move by multiples of this, unless it is 0 */
    double origin, unit;
    uint64_t seed;
} lattice;

/* The label of a cell, or AVD_NONE. */
uint32_t lattice_label(const lattice *l, int64_t x, int64_t y);

/* Sketches the lattice and finishes it, clipped to an area if `part_count` is not 0. */
avd_status lattice_diagram(const lattice *l, const avd_part *area, size_t part_count,
                           size_t threads, avd_diagram **diagram);

#endif
