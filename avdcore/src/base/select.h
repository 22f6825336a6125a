/* Partial sorting of records by a double that they hold. Inline, so that the sizes are constants.
 */
#ifndef AVD_BASE_SELECT_H
#define AVD_BASE_SELECT_H

#include <stddef.h>
#include <string.h>

#define AVD_SELECT_MAX_SIZE 32

static inline double avd_select_key(const char *keys, ptrdiff_t index, size_t size) {
    double key;
    memcpy(&key, keys + (size_t)index * size, sizeof key);
    return key;
}

/* Reorders the records so that the `wanted` smallest come first. */
static inline void avd_select(void *records, size_t count, size_t size, size_t key_offset,
                              size_t wanted) {
    char *bytes = records;
    const char *keys = bytes + key_offset;
    const ptrdiff_t target = (ptrdiff_t)wanted;
    for (ptrdiff_t low = 0, high = (ptrdiff_t)count - 1; low < high;) {
        const double pivot = avd_select_key(keys, (low + high) / 2, size);
        ptrdiff_t i = low, j = high;
        while (i <= j) {
            while (avd_select_key(keys, i, size) < pivot) {
                i++;
            }
            while (avd_select_key(keys, j, size) > pivot) {
                j--;
            }
            if (i <= j) {
                char kept[AVD_SELECT_MAX_SIZE];
                memcpy(kept, bytes + (size_t)i * size, size);
                memmove(bytes + (size_t)i++ * size, bytes + (size_t)j * size, size);
                memcpy(bytes + (size_t)j-- * size, kept, size);
            }
        }
        low = target <= j ? low : target >= i ? i : high;
        high = target <= j ? j : high;
    }
}

#endif
