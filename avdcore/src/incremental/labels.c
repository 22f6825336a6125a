#include "incremental/labels.h"

#include "incremental/scramble.h"

bool avd_labels_reserve(avd_labels *labels, size_t count) {
    if (count >= UINT32_MAX / 2 || !avd_array_reserve(&labels->sites, count * labels->size)) {
        return false;
    }
    if (2 * count <= labels->table_size) {
        return true;
    }
    size_t size = 16;
    while (size < 2 * count) {
        size *= 2;
    }
    uint64_t *table = calloc(size, sizeof *table);
    if (!table) {
        return false;
    }
    for (size_t i = 0; i < labels->table_size; i++) {
        if (labels->table[i]) {
            size_t slot = labels->table[i] >> 32 & (size - 1);
            while (table[slot]) {
                slot = (slot + 1) & (size - 1);
            }
            table[slot] = labels->table[i];
        }
    }
    free(labels->table);
    labels->table = table;
    labels->table_size = size;
    return true;
}

avd_id avd_labels_add(avd_labels *labels, const avd_id *others, avd_id site) {
    if (!avd_labels_reserve(labels, labels->count + 1)) {
        return AVD_NONE;
    }
    const size_t size = labels->size;
    avd_id *sites = labels->sites.items + labels->count * size;
    uint64_t hash = 0;
    for (size_t i = 0; i < size; i++) {
        const avd_id other = i + 1 < size ? others[i] : AVD_NONE;
        sites[i] = other < site ? other : site;
        site = other < site ? site : other;
        hash = (hash + sites[i]) * 0x9e3779b97f4a7c15U;
    }
    hash = avd_scramble(hash) >> 32;
    size_t slot = hash & (labels->table_size - 1);
    for (; labels->table[slot]; slot = (slot + 1) & (labels->table_size - 1)) {
        const avd_id label = (avd_id)labels->table[slot] - 1;
        bool same = labels->table[slot] >> 32 == hash;
        for (size_t i = 0; same && i < size; i++) {
            same = labels->sites.items[label * size + i] == sites[i];
        }
        if (same) {
            return label;
        }
    }
    labels->table[slot] = hash << 32 | ++labels->count;
    labels->sites.count += size;
    return (avd_id)labels->count - 1;
}

void avd_labels_free(avd_labels *labels) {
    avd_array_free(&labels->sites);
    free(labels->table);
    *labels = (avd_labels){.size = labels->size};
}

static int compare_ids(const void *first, const void *second) {
    const avd_id a = *(const avd_id *)first, b = *(const avd_id *)second;
    return (a > b) - (a < b);
}

size_t avd_sort_ids(avd_id *ids, size_t count) {
    if (count > 16) {
        qsort(ids, count, sizeof *ids, compare_ids);
    }
    for (size_t i = 1; i < count; i++) {
        const avd_id id = ids[i];
        size_t j = i;
        for (; j > 0 && ids[j - 1] > id; j--) {
            ids[j] = ids[j - 1];
        }
        ids[j] = id;
    }
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (kept == 0 || ids[kept - 1] != ids[i]) {
            ids[kept++] = ids[i];
        }
    }
    return kept;
}
