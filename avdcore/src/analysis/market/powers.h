/* Logarithms and powers in lanes, to eleven digits. They take a fifth of the time of the C
 * library's, and give the same bits on every system. */
#ifndef AVD_ANALYSIS_MARKET_POWERS_H
#define AVD_ANALYSIS_MARKET_POWERS_H

#include "base/lanes.h"

#include <string.h>

/* Adding this rounds a double to a whole number, which then stands in the lowest bits. */
#define AVD_ROUNDER 0x1.8p52

typedef uint64_t avd_lane_bits __attribute__((vector_size(8 * AVD_LANES), aligned(16)));

AVD_INLINE void avd_lanes_write(double *values, avd_lanes lanes) {
    memcpy(values, &lanes, sizeof lanes);
}

/* The natural logarithm. With x = m 2^e and m near 1, that of m is 2 atanh((m - 1) / (m + 1)).
 * It stops at about -709 for 0 and 710 for infinity. */
AVD_INLINE avd_lanes avd_lanes_log(avd_lanes x) {
    const uint64_t one = 0x3ff0000000000000U, root_half = 0x3fe6a09e667f3bcdU;
    const avd_lane_bits biased = ((avd_lane_bits)x + (one - root_half)) >> 52;
    const avd_lanes m = (avd_lanes)((avd_lane_bits)x - (biased << 52) + one);
    const avd_lanes e = (avd_lanes)(biased | 0x4330000000000000U) - (0x1p52 + 1023);
    const avd_lanes s = (m - 1) / (m + 1), q = s * s, qq = q * q;
    const avd_lanes series =
        (2 + q * (2.0 / 3)) + qq * ((2.0 / 5 + q * (2.0 / 7)) + qq * (2.0 / 9 + q * (2.0 / 11)));
    return e * M_LN2 + s * series;
}

/* e^x, for x up to 700. It is 0 below -700. */
AVD_INLINE avd_lanes avd_lanes_exp(avd_lanes x) {
    const avd_lanes rounded = x * M_LOG2E + AVD_ROUNDER, r = x - (rounded - AVD_ROUNDER) * M_LN2;
    const avd_lanes q = r * r, qq = q * q;
    const avd_lanes low = (1 + r) + q * (1.0 / 2 + r * (1.0 / 6));
    const avd_lanes middle = (1.0 / 24 + r * (1.0 / 120)) + q * (1.0 / 720 + r * (1.0 / 5040));
    const avd_lanes series = low + qq * (middle + qq * (1.0 / 40320 + r * (1.0 / 362880)));
    return (avd_lanes)((avd_mask)((avd_lane_bits)series + ((avd_lane_bits)rounded << 52)) &
                       (x > -700));
}

/* (least / cost)^decay for a cost of at least `least`, which is finite. It is 1 where both are 0.
 */
AVD_INLINE avd_lanes avd_lanes_pull(avd_lanes least, avd_lanes cost, double decay) {
    const avd_lanes ratio = avd_lanes_pick(cost > least, least / cost, avd_lanes_of(1));
    return decay == 1 ? ratio
           : decay == 2
               ? ratio * ratio
               : (avd_lanes)((avd_mask)avd_lanes_exp(decay * avd_lanes_log(ratio)) & (ratio > 0));
}

#endif
