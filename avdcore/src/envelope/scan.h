/* Where a curve meets the border of a cell. */
#ifndef AVD_ENVELOPE_SCAN_H
#define AVD_ENVELOPE_SCAN_H

#include "envelope/arc.h"

/* The signs that a function takes, as bits. */
typedef enum avd_signs {
    AVD_ZERO = 0,
    AVD_NEGATIVE = 1,
    AVD_POSITIVE = 2,
    AVD_MIXED = 3
} avd_signs;

/* A place on side `side` of a cell: its corner, or a later point. */
typedef struct avd_border_point {
    avd_point at;
    avd_point tangent; /* of a curved side, unless this is a corner */
    uint32_t side;
    uint32_t order; /* grows along the border */
    bool is_corner;
} avd_border_point;

/* Fills worker->probes, counter-clockwise, so that the curve crosses the border once between two
 * neighbours of opposite sign and nowhere else but at probes of sign zero. */
avd_signs avd_scan(avd_worker *worker, const avd_cell *cell, const avd_curve *curve);

/* The signs alone, for which the corners may be enough. */
avd_signs avd_scan_signs(avd_worker *worker, const avd_cell *cell, const avd_curve *curve);

/* The crossing after probe `index`, whose successor has the opposite sign. */
avd_border_point avd_scan_root(const avd_worker *worker, const avd_cell *cell,
                               const avd_curve *curve, size_t index);

static inline int avd_sign_of(const avd_ruler *ruler, const avd_sample *sample) {
    const double slack = sample->noise + ruler->noise * avd_taxicab(sample->gradient);
    return (sample->value > slack) - (sample->value < -slack);
}

static inline avd_signs avd_signs_of(int sign) {
    return (avd_signs)((sign < 0) | (sign > 0) << 1);
}

#endif
