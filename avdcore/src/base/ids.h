/* Sets and lists of numbers. */
#ifndef AVD_BASE_IDS_H
#define AVD_BASE_IDS_H

#include <avd/graph.h>

/* Sorts ids and drops repeats. Returns how many are left. */
size_t avd_ids_sort_unique(avd_id *ids, size_t count);

/* The index of an id in an ascending list, or AVD_NONE. */
avd_id avd_ids_find(const avd_id *ids, size_t count, avd_id id);

/* Disjoint sets: each id has a parent in its set, and the root is its own. Paths are halved. */
static inline avd_id avd_ids_root(avd_id *parents, avd_id id) {
    while (parents[id] != id) {
        id = parents[id] = parents[parents[id]];
    }
    return id;
}

/* List i is ids[start[i]] to ids[start[i + 1] - 1]. */
typedef struct avd_id_lists {
    uint32_t *start, *ids;
} avd_id_lists;

/* Create the lists, announce every id with avd_id_lists_count(), open them, then add the ids.
 * Creating and opening fail only for lack of memory. Free the lists whatever the outcome. */
bool avd_id_lists_create(avd_id_lists *lists, size_t count);
bool avd_id_lists_open(avd_id_lists *lists, size_t count);
void avd_id_lists_free(avd_id_lists *lists);

/* All of that at once: each index below `count` is in the list of its key, unless that is
 * AVD_NONE. */
bool avd_id_lists_of(avd_id_lists *lists, const avd_id *keys, size_t count, size_t list_count);

static inline void avd_id_lists_count(avd_id_lists *lists, size_t list) {
    lists->start[list + 2]++;
}

static inline void avd_id_lists_add(avd_id_lists *lists, size_t list, avd_id id) {
    lists->ids[lists->start[list + 1]++] = id;
}

static inline avd_id_list avd_id_lists_get(const avd_id_lists *lists, size_t list) {
    return (avd_id_list){lists->ids + lists->start[list],
                         lists->start[list + 1] - lists->start[list]};
}

#endif
