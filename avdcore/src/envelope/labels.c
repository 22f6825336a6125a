#include "envelope/labels.h"

#include "base/ids.h"

static uint64_t hash_of(const void *labels, avd_id label) {
    return ((const avd_labels *)labels)->keys.items[label].low;
}

/* The key is the one that is written behind the others. */
static bool is_newest(const void *context, avd_id label) {
    const avd_labels *labels = context;
    const avd_label_key a = labels->keys.items[label], b = labels->keys.items[labels->keys.count];
    return a.low == b.low && a.high == b.high;
}

uint32_t avd_labels_intern(avd_labels *labels, avd_label_key key, const avd_id *sites, size_t order,
                           bool ranked) {
    const avd_id fresh = (avd_id)labels->keys.count;
    if (!avd_array_reserve(&labels->keys, labels->keys.count + 1) ||
        !avd_array_reserve(&labels->sites, labels->sites.count + order) ||
        !avd_hash_make_room(&labels->table, hash_of, labels)) {
        return AVD_NONE;
    }
    labels->keys.items[fresh] = key;
    const avd_id label = avd_hash_intern(&labels->table, key.low, is_newest, labels, fresh);
    if (label == fresh) {
        avd_id *list =
            memcpy(labels->sites.items + labels->sites.count, sites, order * sizeof *sites);
        labels->sites.count += ranked ? order : avd_ids_sort_unique(list, order);
        labels->keys.count++;
    }
    return label;
}

uint32_t *avd_labels_merge(avd_labels *all, avd_labels *own, size_t order, avd_strands *strands) {
    uint32_t *numbers = avd_allocate(own->keys.count, sizeof *numbers);
    for (size_t i = 0; numbers && i < own->keys.count; i++) {
        numbers[i] =
            avd_labels_intern(all, own->keys.items[i], own->sites.items + i * order, order, true);
        if (numbers[i] == AVD_NONE) {
            free(numbers);
            return NULL;
        }
    }
    for (size_t i = 0; numbers && i < strands->list.count; i++) {
        avd_strand *strand = &strands->list.items[i];
        strand->left = numbers[strand->left];
        strand->right = numbers[strand->right];
    }
    avd_labels_free(own);
    return numbers;
}

void avd_labels_hand_over(avd_labels *labels, avd_sketch *sketch) {
    sketch->label_sites.items = labels->sites.items;
    sketch->label_sites.count = sketch->label_sites.capacity = labels->sites.count;
    labels->sites.items = NULL;
}

void avd_labels_free(avd_labels *labels) {
    avd_array_free(&labels->keys);
    avd_array_free(&labels->sites);
    avd_hash_free(&labels->table);
}
