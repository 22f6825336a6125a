/* Growable arrays, which GDAL has for C++ only. A zeroed array is empty and ready. */
#ifndef AVD_BRIDGE_ARRAY_H
#define AVD_BRIDGE_ARRAY_H

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

#define AVD_COUNT_OF(array) (sizeof(array) / sizeof *(array))

#define AVD_ARRAY(type)                                                                            \
    struct {                                                                                       \
        type *items; /* NOLINT(bugprone-macro-parentheses) */                                      \
        size_t count, capacity;                                                                    \
    }

/* A count of zero still succeeds. */
static inline void *avd_allocate(size_t count, size_t item_size) {
    return calloc(count ? count : 1, item_size);
}

/* Returns the grown block. On failure it returns `items` and leaves `capacity` as it was. */
void *avd_grown_block(void *items, size_t *capacity, size_t needed, size_t item_size);

/* These yield false when memory runs out, and may evaluate `array` and `needed` more than once. */
#define avd_array_reserve(array, needed)                                                           \
    ((size_t)(needed) <= (array)->capacity ||                                                      \
     ((array)->items =                                                                             \
          avd_grown_block((array)->items, &(array)->capacity, (needed), sizeof *(array)->items),   \
      (size_t)(needed) <= (array)->capacity))
#define avd_array_push(array, ...)                                                                 \
    (avd_array_reserve(array, (array)->count + 1) &&                                               \
     ((array)->items[(array)->count] = (__VA_ARGS__), (array)->count++, true))
#define avd_array_free(array)                                                                      \
    (free((array)->items), (array)->items = NULL, (array)->count = (array)->capacity = 0)

#endif
