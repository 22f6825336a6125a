#include "incremental/order/subsets.h"

static inline uint64_t hash_of(const void *context, avd_id subset) {
    const avd_subsets *subsets = context;
    uint64_t hash = 0;
    for (size_t i = 0; i < subsets->size; i++) {
        hash = (hash + subsets->sites.items[subset * subsets->size + i]) * 0x9e3779b97f4a7c15U;
    }
    return hash >> 32;
}

/* The key is the set that is written behind the others. */
static inline bool is_newest(const void *key, avd_id subset) {
    const avd_subsets *subsets = key;
    const avd_id *sites = subsets->sites.items + subset * subsets->size;
    size_t i = 0;
    while (i < subsets->size && sites[i] == subsets->sites.items[subsets->sites.count + i]) {
        i++;
    }
    return i == subsets->size;
}

avd_id avd_subsets_add(avd_subsets *subsets, const avd_id *others, avd_id site) {
    const size_t size = subsets->size;
    const avd_id fresh = (avd_id)subsets->count;
    if (fresh >= UINT32_MAX / 2 ||
        !avd_array_reserve(&subsets->sites, subsets->sites.count + size) ||
        !avd_hash_make_room(&subsets->table, hash_of, subsets)) {
        return AVD_NONE;
    }
    avd_id *sites = subsets->sites.items + subsets->sites.count;
    for (size_t i = 0; i < size; i++) {
        const avd_id other = i + 1 < size ? others[i] : AVD_NONE;
        sites[i] = other < site ? other : site;
        site = other < site ? site : other;
    }
    const avd_id subset =
        avd_hash_intern(&subsets->table, hash_of(subsets, fresh), is_newest, subsets, fresh);
    subsets->count += subset == fresh;
    subsets->sites.count = subsets->count * size;
    return subset;
}

void avd_subsets_free(avd_subsets *subsets) {
    avd_array_free(&subsets->sites);
    avd_hash_free(&subsets->table);
    subsets->count = 0;
}
