#include "envelope/labels.h"

#include <string.h>

static uint32_t *slot_for(const avd_labels *labels, avd_label_key key) {
    for (size_t i = key.low;; i++) {
        uint32_t *slot = &labels->slots[i & (labels->slot_count - 1)];
        if (*slot == AVD_NONE || memcmp(&labels->keys.items[*slot], &key, sizeof key) == 0) {
            return slot;
        }
    }
}

static bool grow(avd_labels *labels) {
    const size_t count = labels->slot_count ? 4 * labels->slot_count : 256;
    uint32_t *slots = avd_allocate(count, sizeof *slots);
    if (!slots) {
        return false;
    }
    free(labels->slots);
    labels->slots = memset(slots, 0xff, count * sizeof *slots);
    labels->slot_count = count;
    for (uint32_t i = 0; i < labels->keys.count; i++) {
        *slot_for(labels, labels->keys.items[i]) = i;
    }
    return true;
}

static int compare_ids(const void *a, const void *b) {
    const avd_id x = *(const avd_id *)a, y = *(const avd_id *)b;
    return (x > y) - (x < y);
}

uint32_t avd_labels_intern(avd_labels *labels, avd_label_key key, const avd_id *sites, size_t order,
                           bool ranked) {
    if (2 * labels->keys.count >= labels->slot_count && !grow(labels)) {
        return AVD_NONE;
    }
    uint32_t *slot = slot_for(labels, key);
    if (*slot == AVD_NONE && avd_array_reserve(&labels->sites, labels->sites.count + order) &&
        avd_array_push(&labels->keys, key)) {
        avd_id *list = labels->sites.items + labels->sites.count;
        memcpy(list, sites, order * sizeof *sites);
        if (!ranked) {
            qsort(list, order, sizeof *list, compare_ids);
        }
        labels->sites.count += order;
        *slot = (uint32_t)labels->keys.count - 1;
    }
    return *slot;
}

void avd_labels_free(avd_labels *labels) {
    avd_array_free(&labels->keys);
    avd_array_free(&labels->sites);
    free(labels->slots);
    labels->slots = NULL;
    labels->slot_count = 0;
}
