/* Sets of sites of one size, each stored once and numbered in the order of arrival. */
#ifndef AVD_INCREMENTAL_LABELS_H
#define AVD_INCREMENTAL_LABELS_H

#include "base/array.h"

#include <avd/base.h>

/* Zeroed but for `size`, it is empty and ready. */
typedef struct avd_labels {
    size_t size, count;
    AVD_ARRAY(avd_id) sites; /* `size` for each label, ascending */
    uint64_t *table;         /* a hash above the label's number plus one; 0 if free */
    size_t table_size;
} avd_labels;

static inline const avd_id *avd_label(const avd_labels *labels, avd_id label) {
    return labels->size ? labels->sites.items + label * labels->size : NULL;
}

/* Makes room for `count` labels in all. */
bool avd_labels_reserve(avd_labels *labels, size_t count);

/* The number of the set of `site` and the size - 1 ascending `others`. AVD_NONE without memory. */
avd_id avd_labels_add(avd_labels *labels, const avd_id *others, avd_id site);

void avd_labels_free(avd_labels *labels);

/* Sorts ascending and drops repeats. Returns how many are left. */
size_t avd_sort_ids(avd_id *ids, size_t count);

#endif
