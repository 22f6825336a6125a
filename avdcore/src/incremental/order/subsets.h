/* Sets of sites of one size, each stored once and numbered in the order of arrival. */
#ifndef AVD_INCREMENTAL_ORDER_SUBSETS_H
#define AVD_INCREMENTAL_ORDER_SUBSETS_H

#include "base/hash.h"

/* Zeroed but for `size`, it is empty and ready. */
typedef struct avd_subsets {
    size_t size, count;
    AVD_ARRAY(avd_id) sites; /* `size` for each subset, ascending */
    avd_hash_table table;
} avd_subsets;

static inline const avd_id *avd_subset(const avd_subsets *subsets, avd_id subset) {
    return subsets->size ? subsets->sites.items + subset * subsets->size : NULL;
}

/* The number of the set of `site` and the size - 1 ascending `others`. AVD_NONE without memory. */
avd_id avd_subsets_add(avd_subsets *subsets, const avd_id *others, avd_id site);

void avd_subsets_free(avd_subsets *subsets);

#endif
