/* Numbers of about 106 bits, each the unevaluated sum of two doubles (Dekker, 1971). They settle
 * most of what doubles leave open, at a fraction of the cost of exact numbers.
 *
 * With u for AVD_ROUNDOFF, a product errs by less than 10 u^2 |a b|, and a sum by less than
 * 4 u^2 (|a| + |b|). */
#ifndef AVD_BASE_TWOFOLD_H
#define AVD_BASE_TWOFOLD_H

/* Where a formula's error in doubles has a bound, so much of it is left with these numbers. */
#define AVD_TWOFOLD_GAIN 0x1p-48

typedef struct avd_twofold {
    double high, low;
} avd_twofold;

/* Exact. */
static inline avd_twofold avd_twofold_difference(double a, double b) {
    const double rounded = a - b, taken = a - rounded;
    return (avd_twofold){rounded, (a - (rounded + taken)) + (taken - b)};
}

static inline avd_twofold avd_twofold_sub(avd_twofold a, avd_twofold b) {
    const avd_twofold head = avd_twofold_difference(a.high, b.high);
    return avd_twofold_difference(head.high, (b.low - a.low) - head.low);
}

static inline avd_twofold avd_twofold_add(avd_twofold a, avd_twofold b) {
    return avd_twofold_sub(a, (avd_twofold){-b.high, -b.low});
}

/* Into two halves of 26 bits, whose products are exact. */
static inline avd_twofold avd_twofold_split(double a) {
    const double scaled = (0x1p27 + 1) * a, high = scaled - (scaled - a);
    return (avd_twofold){high, a - high};
}

static inline avd_twofold avd_twofold_mul(avd_twofold a, avd_twofold b) {
    const avd_twofold x = avd_twofold_split(a.high), y = avd_twofold_split(b.high);
    const double rounded = a.high * b.high;
    const double lost =
        (((x.high * y.high - rounded) + x.high * y.low) + x.low * y.high) + x.low * y.low;
    const double rest = lost + (a.high * b.low + a.low * b.high), high = rounded + rest;
    return (avd_twofold){high, rest - (high - rounded)};
}

/* ab + cd, and ab - cd. */
static inline avd_twofold avd_twofold_dot(avd_twofold a, avd_twofold b, avd_twofold c,
                                          avd_twofold d) {
    return avd_twofold_add(avd_twofold_mul(a, b), avd_twofold_mul(c, d));
}

static inline avd_twofold avd_twofold_det(avd_twofold a, avd_twofold b, avd_twofold c,
                                          avd_twofold d) {
    return avd_twofold_sub(avd_twofold_mul(a, b), avd_twofold_mul(c, d));
}

#endif
