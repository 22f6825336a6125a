/* Exact sums and products of doubles, for the predicates that a floating-point filter leaves open.
 *
 * Numbers live in a pool on the caller's stack, so nothing allocates and nothing can fail. The
 * pool holds the longest formula of the incremental engine, of degree 18, provided that every
 * input is a multiple of 2^-224 and below 2^62; its points.h sees to that. It holds one of degree 2
 * for any doubles. */
#ifndef AVD_BASE_EXACT_H
#define AVD_BASE_EXACT_H

#include "base/wide.h"

#include <stddef.h>
#include <stdint.h>

/* The relative error of one rounding. */
#define AVD_ROUNDOFF 0x1p-53

/* A limb is half of the widest integer. */
#ifdef __SIZEOF_INT128__
#define AVD_LIMB_BITS 64
typedef uint64_t avd_limb;
__extension__ typedef unsigned __int128 avd_two_limbs;
#else
#define AVD_LIMB_BITS 32
typedef uint32_t avd_limb;
typedef uint64_t avd_two_limbs;
#endif

typedef struct avd_exact_pool {
    size_t used; /* set to 0 to start */
    avd_limb limbs[32768 / sizeof(avd_limb)];
} avd_exact_pool;

/* The sum of limbs[i] * 2^(AVD_LIMB_BITS (exponent + i)), times the sign. */
typedef struct avd_exact {
    const avd_limb *limbs;
    int16_t count, exponent;
    int32_t sign;
} avd_exact;

avd_exact avd_exact_of(avd_exact_pool *pool, double value);
avd_exact avd_exact_difference(avd_exact_pool *pool, double a, double b);
avd_exact avd_exact_add(avd_exact_pool *pool, avd_exact a, avd_exact b);
avd_exact avd_exact_sub(avd_exact_pool *pool, avd_exact a, avd_exact b);
avd_exact avd_exact_mul(avd_exact_pool *pool, avd_exact a, avd_exact b);

/* ab + cd, and ab - cd. */
avd_exact avd_exact_dot(avd_exact_pool *pool, avd_exact a, avd_exact b, avd_exact c, avd_exact d);
avd_exact avd_exact_det(avd_exact_pool *pool, avd_exact a, avd_exact b, avd_exact c, avd_exact d);

/* The sign and the rounded value of a + b sqrt(c). */
int avd_exact_root_sign(avd_exact_pool *pool, avd_exact a, avd_exact b, avd_exact c);
avd_wide avd_exact_root_wide(avd_exact_pool *pool, avd_exact a, avd_exact b, avd_exact c);

/* Rounded: at any magnitude, and within the range of a double. */
avd_wide avd_exact_wide(avd_exact a);
double avd_exact_value(avd_exact a);

#endif
