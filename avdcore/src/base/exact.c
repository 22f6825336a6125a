#include "base/exact.h"

#include <string.h>

#define RADIX (2 * (double)((avd_limb)1 << (AVD_LIMB_BITS - 1)))

static const avd_exact zero = {NULL, 0, 0, 0};

/* Keeps the `count` limbs at the end of the pool, less the zeros at either end. */
static avd_exact enter(avd_exact_pool *pool, int count, int exponent, int sign) {
    const avd_limb *limbs = pool->limbs + pool->used;
    while (count > 0 && limbs[count - 1] == 0) {
        count--;
    }
    pool->used += (size_t)count;
    for (; count > 0 && limbs[0] == 0; count--) {
        limbs++;
        exponent++;
    }
    return count ? (avd_exact){limbs, (int16_t)count, (int16_t)exponent, sign} : zero;
}

avd_exact avd_exact_of(avd_exact_pool *pool, double value) {
    if (value == 0) {
        return zero;
    }
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    const uint64_t mantissa = (bits & ((UINT64_C(1) << 52) - 1)) | UINT64_C(1) << 52;
    /* The last bit is worth 2^(field - 1075), and 1075 + 13 bits are a whole number of limbs. */
    const int position = (int)(bits >> 52 & 0x7ff) + 13, shift = position % AVD_LIMB_BITS;
    avd_limb *limbs = pool->limbs + pool->used;
    const avd_two_limbs rest = (avd_two_limbs)mantissa >> (AVD_LIMB_BITS - shift);
    limbs[0] = (avd_limb)(mantissa << shift);
    limbs[1] = (avd_limb)rest;
    limbs[2] = (avd_limb)(rest >> AVD_LIMB_BITS);
    return enter(pool, 3, position / AVD_LIMB_BITS - 1088 / AVD_LIMB_BITS, value < 0 ? -1 : 1);
}

static avd_limb limb_at(avd_exact a, int position) {
    const unsigned index = (unsigned)(position - a.exponent);
    return index < (unsigned)a.count ? a.limbs[index] : 0;
}

avd_exact avd_exact_add(avd_exact_pool *pool, avd_exact a, avd_exact b) {
    if (!a.sign || !b.sign) {
        return a.sign ? a : b;
    }
    const int low = a.exponent < b.exponent ? a.exponent : b.exponent;
    const int a_high = a.exponent + a.count, b_high = b.exponent + b.count;
    const int high = a_high > b_high ? a_high : b_high;
    int top = high - 1;
    while (top > low && limb_at(a, top) == limb_at(b, top)) {
        top--;
    }
    const avd_exact larger = limb_at(a, top) < limb_at(b, top) ? b : a;
    const avd_exact smaller = limb_at(a, top) < limb_at(b, top) ? a : b;
    /* To subtract is to add the complement and one. */
    const avd_limb flip = a.sign == b.sign ? 0 : ~(avd_limb)0;
    avd_limb *limbs = pool->limbs + pool->used;
    avd_two_limbs carry = flip & 1;
    for (int i = low; i < high; i++) {
        carry += (avd_two_limbs)limb_at(larger, i) + (limb_at(smaller, i) ^ flip);
        limbs[i - low] = (avd_limb)carry;
        carry >>= AVD_LIMB_BITS;
    }
    limbs[high - low] = (avd_limb)carry & ~flip;
    return enter(pool, high - low + 1, low, larger.sign);
}

avd_exact avd_exact_sub(avd_exact_pool *pool, avd_exact a, avd_exact b) {
    b.sign = -b.sign;
    return avd_exact_add(pool, a, b);
}

avd_exact avd_exact_difference(avd_exact_pool *pool, double a, double b) {
    const avd_twofold parts = avd_twofold_difference(a, b);
    const avd_exact head = avd_exact_of(pool, parts.high);
    return avd_exact_add(pool, head, avd_exact_of(pool, parts.low));
}

avd_exact avd_exact_mul(avd_exact_pool *pool, avd_exact a, avd_exact b) {
    if (!a.sign || !b.sign) {
        return zero;
    }
    avd_limb *limbs = pool->limbs + pool->used;
    for (int i = 0; i < a.count; i++) {
        avd_two_limbs carry = 0;
        for (int j = 0; j < b.count; j++) {
            carry += (avd_two_limbs)a.limbs[i] * b.limbs[j] + (i ? limbs[i + j] : 0);
            limbs[i + j] = (avd_limb)carry;
            carry >>= AVD_LIMB_BITS;
        }
        limbs[i + b.count] = (avd_limb)carry;
    }
    return enter(pool, a.count + b.count, a.exponent + b.exponent, a.sign * b.sign);
}

avd_exact avd_exact_dot(avd_exact_pool *pool, avd_exact a, avd_exact b, avd_exact c, avd_exact d) {
    const avd_exact first = avd_exact_mul(pool, a, b);
    return avd_exact_add(pool, first, avd_exact_mul(pool, c, d));
}

avd_exact avd_exact_det(avd_exact_pool *pool, avd_exact a, avd_exact b, avd_exact c, avd_exact d) {
    c.sign = -c.sign;
    return avd_exact_dot(pool, a, b, c, d);
}

/* a^2 - b^2 c */
static avd_exact norm(avd_exact_pool *pool, avd_exact a, avd_exact b, avd_exact c) {
    return avd_exact_det(pool, a, a, avd_exact_mul(pool, b, b), c);
}

/* The magnitude, rounded and divided by RADIX^(exponent + count - 3). */
static double leading(avd_exact a) {
    const int top = a.exponent + a.count - 1;
    return ((double)limb_at(a, top) * RADIX + (double)limb_at(a, top - 1)) * RADIX +
           (double)limb_at(a, top - 2);
}

/* a^2 / (b^2 c), to within 25 roundings. */
static double ratio(avd_exact a, avd_exact b, avd_exact c) {
    const double quotient = leading(a) / leading(b);
    const int limbs =
        2 * (a.exponent + a.count - b.exponent - b.count) - (c.exponent + c.count - 3);
    return ldexp(quotient * quotient / leading(c), AVD_LIMB_BITS * limbs);
}

int avd_exact_root_sign(avd_exact_pool *pool, avd_exact a, avd_exact b, avd_exact c) {
    const int root_sign = b.sign * c.sign;
    if (a.sign * root_sign >= 0) {
        return a.sign ? a.sign : root_sign;
    }
    const double excess = ratio(a, b, c) - 1;
    if (fabs(excess) > 64 * AVD_ROUNDOFF) {
        return excess > 0 ? a.sign : root_sign;
    }
    return a.sign * norm(pool, a, b, c).sign;
}

avd_wide avd_exact_root_wide(avd_exact_pool *pool, avd_exact a, avd_exact b, avd_exact c) {
    const avd_wide first = avd_exact_wide(a);
    const avd_wide second = avd_wide_mul(avd_exact_wide(b), avd_wide_sqrt(avd_exact_wide(c)));
    if (a.sign * b.sign >= 0) {
        return avd_wide_sub(first, avd_wide_negated(second));
    }
    return avd_wide_div(avd_exact_wide(norm(pool, a, b, c)), avd_wide_sub(first, second));
}

avd_wide avd_exact_wide(avd_exact a) {
    avd_wide sum = {{0, 0}, 0};
    for (int i = a.count - 1; i >= 0 && i >= a.count - 3; i--) {
        const avd_limb tail = a.limbs[i] & 0x7ff; /* the rest fits a double */
        const avd_twofold limb = avd_twofold_difference((double)(a.limbs[i] - tail), -(double)tail);
        sum = avd_wide_sub(sum, avd_wide_of(limb, AVD_LIMB_BITS * (a.exponent + i)));
    }
    return a.sign < 0 ? sum : avd_wide_negated(sum);
}

double avd_exact_value(avd_exact a) {
    return a.sign ? avd_wide_value(avd_exact_wide(a)) : 0;
}
