/* A line in a cell whose sides are straight, where the corners tell all. */
#ifndef AVD_ENVELOPE_POLYGON_H
#define AVD_ENVELOPE_POLYGON_H

#include "envelope/cell.h"

static inline avd_signs avd_polygon_signs(const avd_ruler *ruler, const avd_cell *cell,
                                          const avd_curve *line) {
    const double least = ruler->noise * avd_taxicab(line->linear);
    double highest = -INFINITY, lowest = INFINITY;
    for (size_t i = 0; i < cell->count; i++) {
        const avd_sample sample = avd_line_sample(line, cell->corners[i].at);
        highest = avd_max(highest, sample.value - (sample.noise + least));
        lowest = avd_min(lowest, sample.value + (sample.noise + least));
    }
    return (avd_signs)((lowest < 0) | (highest > 0) << 1);
}

/* The chord along the line. False unless the line plainly crosses the border twice. */
bool avd_polygon_chord(const avd_ruler *ruler, const avd_cell *cell, const avd_curve *line,
                       avd_chord *chord);

#endif
