/* Rounded numbers with an exponent of their own. Formulas of high degree leave the range of a
 * double on the way to a result that is within it, and no standard type is wider on every
 * processor.
 *
 * Each result is rounded to 64 bits, as an x87 would, so vertices keep the bytes of version 0.1.0.
 */
#ifndef AVD_BASE_WIDE_H
#define AVD_BASE_WIDE_H

#include "base/twofold.h"

#include <math.h>
#include <stdbool.h>

/* digits * 2^exponent, where the digits are 0 or from 1/2 to 1 in magnitude. */
typedef struct avd_wide {
    avd_twofold digits;
    int exponent;
} avd_wide;

static inline avd_wide avd_wide_of(avd_twofold value, int exponent) {
    int shift;
    const double high = frexp(value.high, &shift), low = ldexp(value.low, -shift);
    /* The last bit of this sum is worth 2^-64, or half of that for a value just under 1/2. */
    const double lift = fabs(high) == 0.5 && low * high < 0 ? 0x1.8p-13 : 0x1.8p-12;
    return (avd_wide){{high, (low + lift) - lift}, exponent + shift};
}

static inline double avd_wide_value(avd_wide a) {
    return ldexp(a.digits.high + a.digits.low, a.exponent);
}

static inline avd_twofold avd_wide_digits_at(avd_wide a, int exponent) {
    return (avd_twofold){ldexp(a.digits.high, a.exponent - exponent),
                         ldexp(a.digits.low, a.exponent - exponent)};
}

static inline avd_wide avd_wide_negated(avd_wide a) {
    return (avd_wide){{-a.digits.high, -a.digits.low}, a.exponent};
}

static inline avd_wide avd_wide_sub(avd_wide a, avd_wide b) {
    const bool by_a = b.digits.high == 0 || (a.digits.high != 0 && a.exponent > b.exponent);
    const int at = by_a ? a.exponent : b.exponent;
    return avd_wide_of(avd_twofold_sub(avd_wide_digits_at(a, at), avd_wide_digits_at(b, at)), at);
}

static inline avd_wide avd_wide_mul(avd_wide a, avd_wide b) {
    return avd_wide_of(avd_twofold_mul(a.digits, b.digits), a.exponent + b.exponent);
}

static inline avd_wide avd_wide_div(avd_wide a, avd_wide b) {
    const avd_twofold rough = {a.digits.high / b.digits.high, 0};
    const double excess = avd_twofold_sub(avd_twofold_mul(rough, b.digits), a.digits).high;
    return avd_wide_of(avd_twofold_difference(rough.high, excess / b.digits.high),
                       a.exponent - b.exponent);
}

static inline avd_wide avd_wide_sqrt(avd_wide a) {
    const int half = a.exponent / 2;
    const avd_twofold square = avd_wide_digits_at(a, 2 * half), rough = {sqrt(square.high), 0};
    const double excess = avd_twofold_sub(avd_twofold_mul(rough, rough), square).high;
    return excess == 0
               ? avd_wide_of(rough, half)
               : avd_wide_of(avd_twofold_difference(rough.high, excess / (2 * rough.high)), half);
}

#endif
