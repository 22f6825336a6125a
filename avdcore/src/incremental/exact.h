/* Exact sums and products of doubles, for the predicates that a floating-point filter leaves open.
 *
 * Numbers live in a ledger on the caller's stack, so nothing allocates and nothing can fail. The
 * ledger holds the longest formula of the engine, of degree 18, provided that every input is a
 * multiple of 2^-224 and below 2^62; points.h sees to that. */
#ifndef AVD_INCREMENTAL_EXACT_H
#define AVD_INCREMENTAL_EXACT_H

#include <stddef.h>
#include <stdint.h>

/* The relative error of one rounding. */
#define AVD_ROUNDOFF 0x1p-53

typedef struct avd_ledger {
    size_t used; /* set to 0 to start */
    uint32_t limbs[8192];
} avd_ledger;

/* The sum of limbs[i] * 2^(32 (exponent + i)), times the sign. */
typedef struct avd_exact {
    const uint32_t *limbs;
    int16_t count, exponent;
    int32_t sign;
} avd_exact;

avd_exact avd_exact_of(avd_ledger *ledger, double value);
avd_exact avd_exact_difference(avd_ledger *ledger, double a, double b);
avd_exact avd_exact_add(avd_ledger *ledger, avd_exact a, avd_exact b);
avd_exact avd_exact_sub(avd_ledger *ledger, avd_exact a, avd_exact b);
avd_exact avd_exact_mul(avd_ledger *ledger, avd_exact a, avd_exact b);

/* ab + cd, and ab - cd. */
avd_exact avd_exact_dot(avd_ledger *ledger, avd_exact a, avd_exact b, avd_exact c, avd_exact d);
avd_exact avd_exact_det(avd_ledger *ledger, avd_exact a, avd_exact b, avd_exact c, avd_exact d);

/* The sign and the rounded value of a + b sqrt(c). */
int avd_exact_root_sign(avd_ledger *ledger, avd_exact a, avd_exact b, avd_exact c);
long double avd_exact_root_value(avd_ledger *ledger, avd_exact a, avd_exact b, avd_exact c);

/* Rounded; a long double for the sake of its range. */
long double avd_exact_value(avd_exact a);

#endif
