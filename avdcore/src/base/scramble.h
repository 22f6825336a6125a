/* The library's only source of chance: a fixed scrambling of numbers, so that every run repeats. */
#ifndef AVD_BASE_SCRAMBLE_H
#define AVD_BASE_SCRAMBLE_H

#include <avd/base.h>

/* One to one, and each bit of the value reaches all others. It leaves 0 as it is. */
static inline uint64_t avd_mix(uint64_t value) {
    value = (value ^ value >> 32) * 0xd6e8feb86659fd93U;
    value = (value ^ value >> 32) * 0xd6e8feb86659fd93U;
    return value ^ value >> 32;
}

static inline uint64_t avd_scramble(uint64_t value) {
    return avd_mix((value + 1) * 0x9e3779b97f4a7c15U);
}

/* A number below `limit`, which is below 2^32. */
static inline size_t avd_scramble_below(uint64_t value, size_t limit) {
    return (size_t)((avd_scramble(value) >> 32) * limit >> 32);
}

static inline void avd_shuffle(avd_id *items, size_t count) {
    for (size_t i = count; i > 1; i--) {
        const size_t other = avd_scramble_below(i, i);
        const avd_id item = items[i - 1];
        items[i - 1] = items[other];
        items[other] = item;
    }
}

#endif
