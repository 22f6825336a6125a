/* Sets of sites of one size, each stored once and numbered in the order of arrival. */
#ifndef AVD_INCREMENTAL_ORDER_SUBSETS_H
#define AVD_INCREMENTAL_ORDER_SUBSETS_H

#include "base/array.h"

#include <avd/base.h>

/* Zeroed but for `size`, it is empty and ready. */
typedef struct avd_subsets {
    size_t size, count;
    AVD_ARRAY(avd_id) sites; /* `size` for each subset, ascending */
    uint64_t *table;         /* a hash above the subset's number plus one; 0 if free */
    size_t table_size;
} avd_subsets;

static inline const avd_id *avd_subset(const avd_subsets *subsets, avd_id subset) {
    return subsets->size ? subsets->sites.items + subset * subsets->size : NULL;
}

/* Makes room for `count` subsets in all. */
bool avd_subsets_reserve(avd_subsets *subsets, size_t count);

/* The number of the set of `site` and the size - 1 ascending `others`. AVD_NONE without memory. */
avd_id avd_subsets_add(avd_subsets *subsets, const avd_id *others, avd_id site);

void avd_subsets_free(avd_subsets *subsets);

/* Sorts ascending and drops repeats. Returns how many are left. */
size_t avd_subset_sort(avd_id *ids, size_t count);

#endif
