/* A stable merge sort with its comparison compiled in: three times as fast as qsort(), and the
 * comparison may have a context.
 *
 * AVD_DEFINE_SORT(name, type, precedes) defines
 *     static bool name(type *items, size_t count, const void *context);
 * which fails only for lack of memory. `precedes(const type *, const type *, context)` is true if
 * the first must come before the second.
 *
 * AVD_DEFINE_SORT_BY(name, type, member) defines one that puts a member in ascending order. */
#ifndef AVD_BASE_SORT_H
#define AVD_BASE_SORT_H

#include "base/array.h"

#include <avd/base.h>

#include <string.h>

/* Ascending. Like the others, they fail only for lack of memory. */
bool avd_sort_doubles(double *values, size_t count);
bool avd_sort_ids(avd_id *ids, size_t count);

/* A `precedes` for numbers. */
#define AVD_IS_LESS(a, b, context) ((void)(context), *(a) < *(b))

#define AVD_SORT_BY_INSERTION 12

/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define AVD_DEFINE_SORT(name, type, precedes)                                                      \
    static void name##_with(type *items, size_t count, type *spare, const void *context) {         \
        if (count <= AVD_SORT_BY_INSERTION) {                                                      \
            for (size_t i = 1; i < count; i++) {                                                   \
                const type item = items[i];                                                        \
                size_t at = i;                                                                     \
                for (; at > 0 && precedes(&item, &items[at - 1], context); at--) {                 \
                    items[at] = items[at - 1];                                                     \
                }                                                                                  \
                items[at] = item;                                                                  \
            }                                                                                      \
            return;                                                                                \
        }                                                                                          \
        const size_t half = count / 2;                                                             \
        name##_with(items, half, spare, context);                                                  \
        name##_with(items + half, count - half, spare, context);                                   \
        if (precedes(&items[half], &items[half - 1], context)) {                                   \
            memcpy(spare, items, half * sizeof(type));                                             \
            for (size_t i = 0, j = half, out = 0; i < half; out++) {                               \
                const bool second = j < count && precedes(&items[j], &spare[i], context);          \
                items[out] = second ? items[j++] : spare[i++];                                     \
            }                                                                                      \
        }                                                                                          \
    }                                                                                              \
    static bool name(type *items, size_t count, const void *context) {                             \
        type few[AVD_SORT_BY_INSERTION];                                                           \
        type *spare =                                                                              \
            count / 2 <= AVD_SORT_BY_INSERTION ? few : avd_allocate(count / 2, sizeof(type));      \
        if (!spare) {                                                                              \
            return false;                                                                          \
        }                                                                                          \
        name##_with(items, count, spare, context);                                                 \
        if (spare != few) {                                                                        \
            free(spare);                                                                           \
        }                                                                                          \
        return true;                                                                               \
    }

#define AVD_DEFINE_SORT_BY(name, type, member)                                                     \
    static inline bool name##_precedes(const type *a, const type *b, const void *context) {        \
        (void)context;                                                                             \
        return a->member < b->member;                                                              \
    }                                                                                              \
    AVD_DEFINE_SORT(name, type, name##_precedes)
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
