/* Arithmetic on as many doubles at once as the file is compiled for. Each lane gets the bits that
 * scalar code would give, so results do not depend on the processor. */
#ifndef AVD_BASE_LANES_H
#define AVD_BASE_LANES_H

#include "base/plane.h"

#include <stddef.h>
#include <stdint.h>

#ifdef __AVX2__
#include <immintrin.h>
#define AVD_LANES 4
#define AVD_EACH_LANE(of)                                                                          \
    { of(0), of(1), of(2), of(3) }
#else
#define AVD_LANES 2
#define AVD_EACH_LANE(of)                                                                          \
    { of(0), of(1) }
#endif

typedef double avd_lanes __attribute__((vector_size(8 * AVD_LANES), aligned(16)));

/* What a comparison gives: all bits set in the lanes where it holds. */
typedef int64_t avd_mask __attribute__((vector_size(8 * AVD_LANES), aligned(16)));

/* A value and its gradient in each lane. */
typedef struct avd_lane_planes {
    avd_lanes value, x, y;
} avd_lane_planes;

AVD_INLINE avd_lanes avd_lanes_of(double value) {
    return value - (avd_lanes){0};
}

AVD_INLINE avd_lanes avd_lanes_count_from(size_t first) {
#define AVD_LANE_NUMBER(i) (i)
    return (double)(int64_t)first + (avd_lanes)AVD_EACH_LANE(AVD_LANE_NUMBER);
}

AVD_INLINE avd_lanes avd_lanes_read(const double *values) {
    typedef double anywhere __attribute__((vector_size(8 * AVD_LANES), aligned(8), may_alias));
    return *(const anywhere *)values;
}

typedef struct avd_lane_pairs {
    avd_lanes x, y;
} avd_lane_pairs;

/* The two doubles that start so many bytes into each lane's record. */
AVD_INLINE avd_lane_pairs avd_lanes_load(const void *const records[AVD_LANES], size_t offset) {
#define AVD_FIELD(i) ((const double *)((const char *)records[i] + offset))
#ifdef __AVX2__
    const avd_lanes even = _mm256_loadu2_m128d(AVD_FIELD(2), AVD_FIELD(0));
    const avd_lanes odd = _mm256_loadu2_m128d(AVD_FIELD(3), AVD_FIELD(1));
    return (avd_lane_pairs){_mm256_unpacklo_pd(even, odd), _mm256_unpackhi_pd(even, odd)};
#else
    return (avd_lane_pairs){{AVD_FIELD(0)[0], AVD_FIELD(1)[0]}, {AVD_FIELD(0)[1], AVD_FIELD(1)[1]}};
#endif
}

AVD_INLINE avd_lanes avd_lanes_pick(avd_mask mask, avd_lanes yes, avd_lanes no) {
#ifdef __AVX2__
    return _mm256_blendv_pd(no, yes, (__m256d)mask);
#else
    return (avd_lanes)((mask & (avd_mask)yes) | (~mask & (avd_mask)no));
#endif
}

/* As avd_min() and avd_max(). */
AVD_INLINE avd_lanes avd_lanes_min(avd_lanes a, avd_lanes b) {
#ifdef __AVX2__
    return _mm256_min_pd(a, b);
#else
    return avd_lanes_pick(a < b, a, b);
#endif
}

AVD_INLINE avd_lanes avd_lanes_max(avd_lanes a, avd_lanes b) {
#ifdef __AVX2__
    return _mm256_max_pd(a, b);
#else
    return avd_lanes_pick(a > b, a, b);
#endif
}

AVD_INLINE avd_lanes avd_lanes_abs(avd_lanes a) {
    return (avd_lanes)((avd_mask)a & INT64_MAX);
}

/* `a`, with its sign turned where `sign` is negative. */
AVD_INLINE avd_lanes avd_lanes_flip(avd_lanes a, avd_lanes sign) {
    return (avd_lanes)((avd_mask)a ^ ((avd_mask)sign & INT64_MIN));
}

AVD_INLINE avd_lanes avd_lanes_root(avd_lanes a) {
#ifdef __AVX2__
    return _mm256_sqrt_pd(a);
#else
    return (avd_lanes){sqrt(a[0]), sqrt(a[1])};
#endif
}

AVD_INLINE double avd_lanes_greatest(avd_lanes a) {
    double greatest = a[0];
    for (int i = 1; i < AVD_LANES; i++) {
        greatest = avd_max(a[i], greatest);
    }
    return greatest;
}

/* The index that goes with the least value, and the lowest index among equals. */
AVD_INLINE size_t avd_lanes_index_of_least(avd_lanes values, avd_lanes indices) {
    double least = values[0];
    for (int i = 1; i < AVD_LANES; i++) {
        least = avd_min(values[i], least);
    }
    indices = avd_lanes_pick(values == least, indices, avd_lanes_of(INT64_C(1) << 40));
    double index = indices[0];
    for (int i = 1; i < AVD_LANES; i++) {
        index = avd_min(indices[i], index);
    }
    return (size_t)(int64_t)index;
}

#define AVD_ALL_LANES ((1U << AVD_LANES) - 1)

/* One bit for each lane. */
AVD_INLINE unsigned avd_mask_bits(avd_mask mask) {
#ifdef __AVX2__
    return (unsigned)_mm256_movemask_pd((__m256d)mask);
#else
    return (unsigned)((mask[0] & 1) | (mask[1] & 2));
#endif
}

#endif
