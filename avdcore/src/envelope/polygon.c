#include "envelope/polygon.h"

/* The signs of the corners are kept as bits. */
#define MOST_CORNERS 31

/* Where the sign changes after a corner: on its side, or at the next corner if that has none. One
 * step of Newton's method, taken from the point itself, removes the error of the share. */
static avd_border_point crossing_after(const avd_ruler *ruler, const avd_cell *cell,
                                       const avd_curve *line, const double *values, uint32_t zeros,
                                       uint32_t side) {
    const uint32_t next = side + 1 < cell->count ? side + 1 : 0;
    const avd_point p = cell->corners[side].at, q = cell->corners[next].at;
    if (zeros >> next & 1) {
        return (avd_border_point){q, {0, 0}, next, 2 * next, true};
    }
    const double scale = 1 / (values[side] - values[next]);
    const avd_point x = avd_lerp(p, q, values[side] * scale);
    const avd_point step = avd_scale(avd_sub(q, p), avd_line_sample(line, x).value * scale);
    return (avd_border_point){avd_taxicab(step) <= 4 * ruler->noise ? avd_add(x, step) : x,
                              {0, 0},
                              side,
                              2 * side + 1,
                              false};
}

static bool is_one_bit(uint32_t bits) {
    return bits && !(bits & (bits - 1));
}

/* Bit i of the result is the bit of the corner after corner i. */
static uint32_t of_next(uint32_t bits, size_t count) {
    return bits >> 1 | (bits & 1) << (count - 1);
}

bool avd_polygon_chord(const avd_ruler *ruler, const avd_cell *cell, const avd_curve *line,
                       avd_chord *chord) {
    const size_t count = cell->count;
    if (count > MOST_CORNERS || count < 3) {
        return false;
    }
    const double least = ruler->noise * avd_taxicab(line->linear);
    double values[MOST_CORNERS];
    uint32_t above = 0, below = 0;
    for (size_t i = 0; i < count; i++) {
        const avd_sample sample = avd_line_sample(line, cell->corners[i].at);
        values[i] = sample.value;
        above |= (uint32_t)(sample.value > sample.noise + least) << i;
        below |= (uint32_t)(sample.value < -(sample.noise + least)) << i;
    }
    const uint32_t zeros = ~(above | below) & ((1U << count) - 1);
    const uint32_t last_above = above & ~of_next(above, count),
                   last_below = below & ~of_next(below, count);
    if (!is_one_bit(last_above) || !is_one_bit(last_below) || (zeros & of_next(zeros, count))) {
        return false;
    }
    chord->from =
        crossing_after(ruler, cell, line, values, zeros, (uint32_t)__builtin_ctz(last_above));
    chord->to =
        crossing_after(ruler, cell, line, values, zeros, (uint32_t)__builtin_ctz(last_below));
    chord->arc = (avd_arc){NULL, 1, {0, 0}, {0, 0}};
    return true;
}
