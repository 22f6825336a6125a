#include "incremental/order/subsets.h"

#include "base/scramble.h"

bool avd_subsets_reserve(avd_subsets *subsets, size_t count) {
    if (count >= UINT32_MAX / 2 || !avd_array_reserve(&subsets->sites, count * subsets->size)) {
        return false;
    }
    if (2 * count <= subsets->table_size) {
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
    for (size_t i = 0; i < subsets->table_size; i++) {
        if (subsets->table[i]) {
            size_t slot = subsets->table[i] >> 32 & (size - 1);
            while (table[slot]) {
                slot = (slot + 1) & (size - 1);
            }
            table[slot] = subsets->table[i];
        }
    }
    free(subsets->table);
    subsets->table = table;
    subsets->table_size = size;
    return true;
}

avd_id avd_subsets_add(avd_subsets *subsets, const avd_id *others, avd_id site) {
    if (!avd_subsets_reserve(subsets, subsets->count + 1)) {
        return AVD_NONE;
    }
    const size_t size = subsets->size;
    avd_id *sites = subsets->sites.items + subsets->count * size;
    uint64_t hash = 0;
    for (size_t i = 0; i < size; i++) {
        const avd_id other = i + 1 < size ? others[i] : AVD_NONE;
        sites[i] = other < site ? other : site;
        site = other < site ? site : other;
        hash = (hash + sites[i]) * 0x9e3779b97f4a7c15U;
    }
    hash = avd_scramble(hash) >> 32;
    size_t slot = hash & (subsets->table_size - 1);
    for (; subsets->table[slot]; slot = (slot + 1) & (subsets->table_size - 1)) {
        const avd_id subset = (avd_id)subsets->table[slot] - 1;
        bool same = subsets->table[slot] >> 32 == hash;
        for (size_t i = 0; same && i < size; i++) {
            same = subsets->sites.items[subset * size + i] == sites[i];
        }
        if (same) {
            return subset;
        }
    }
    subsets->table[slot] = hash << 32 | ++subsets->count;
    subsets->sites.count += size;
    return (avd_id)subsets->count - 1;
}

void avd_subsets_free(avd_subsets *subsets) {
    avd_array_free(&subsets->sites);
    free(subsets->table);
    *subsets = (avd_subsets){.size = subsets->size};
}

static int compare_ids(const void *first, const void *second) {
    const avd_id a = *(const avd_id *)first, b = *(const avd_id *)second;
    return (a > b) - (a < b);
}

size_t avd_subset_sort(avd_id *ids, size_t count) {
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
