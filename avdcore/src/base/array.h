/* Allocation that checks for overflow, and growable arrays. A zeroed array is empty and ready. */
#ifndef AVD_BASE_ARRAY_H
#define AVD_BASE_ARRAY_H

#include "base/platform.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>

#define AVD_ARRAY(type)                                                                            \
    struct {                                                                                       \
        type *items; /* NOLINT(bugprone-macro-parentheses) */                                      \
        size_t count, capacity;                                                                    \
    }

#define AVD_COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* Uninitialised room for `count` items, or NULL. A count of zero still succeeds. */
void *avd_allocate(size_t count, size_t item_size);

static inline void *avd_allocate_zeroed(size_t count, size_t item_size) {
    return avd_with_huge_pages(calloc(count, item_size));
}

/* A copy of `count` items, or NULL. */
void *avd_duplicate(const void *items, size_t count, size_t item_size);

/* Returns the grown block. On failure it returns `items` and leaves `capacity` as it was. */
void *avd_array_grow(void *items, size_t *capacity, size_t needed, size_t item_size);

/* These yield false when memory runs out, and may evaluate `array` and `needed` more than once.
 * The value pushed must not point into the array. */
#define avd_array_reserve(array, needed)                                                           \
    ((size_t)(needed) <= (array)->capacity ||                                                      \
     ((array)->items =                                                                             \
          avd_array_grow((array)->items, &(array)->capacity, (needed), sizeof *(array)->items),    \
      (size_t)(needed) <= (array)->capacity))
#define avd_array_push(array, ...)                                                                 \
    (avd_array_reserve(array, (array)->count + 1) &&                                               \
     ((array)->items[(array)->count] = (__VA_ARGS__), (array)->count++, true))
#define avd_array_free(array)                                                                      \
    (free((array)->items), (array)->items = NULL, (array)->count = (array)->capacity = 0)

/* Copies a caller's `size`-prefixed struct over `into`, which holds the defaults and keeps its own
 * size. Fails if `from` did not start from its avd_default_ function. */
bool avd_struct_read(void *into, const void *from);

#endif
