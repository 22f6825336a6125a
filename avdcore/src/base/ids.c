#include "base/ids.h"

#include "base/sort.h"

static int compare_ids(const void *first, const void *second) {
    const avd_id a = *(const avd_id *)first, b = *(const avd_id *)second;
    return (a > b) - (a < b);
}

size_t avd_ids_sort_unique(avd_id *ids, size_t count) {
    /* The faster sort needs memory for a longer list, and this must not fail. */
    if (count / 2 > AVD_SORT_BY_INSERTION || !avd_sort_ids(ids, count)) {
        qsort(ids, count, sizeof *ids, compare_ids);
    }
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (kept == 0 || ids[kept - 1] != ids[i]) {
            ids[kept++] = ids[i];
        }
    }
    return kept;
}

avd_id avd_ids_find(const avd_id *ids, size_t count, avd_id id) {
    size_t low = 0;
    for (size_t high = count; low < high;) {
        const size_t middle = (low + high) / 2;
        low = ids[middle] < id ? middle + 1 : low;
        high = ids[middle] < id ? high : middle;
    }
    return low < count && ids[low] == id ? (avd_id)low : AVD_NONE;
}

bool avd_id_lists_create(avd_id_lists *lists, size_t count) {
    *lists = (avd_id_lists){avd_allocate_zeroed(count + 2, sizeof *lists->start), NULL};
    return lists->start != NULL;
}

/* Leaves the start of each list one place up, where adding its ids turns it into its end. */
bool avd_id_lists_open(avd_id_lists *lists, size_t count) {
    for (size_t i = 0; i < count; i++) {
        lists->start[i + 2] += lists->start[i + 1];
    }
    lists->ids = avd_allocate(lists->start[count + 1], sizeof *lists->ids);
    return lists->ids != NULL;
}

bool avd_id_lists_of(avd_id_lists *lists, const avd_id *keys, size_t count, size_t list_count) {
    bool ok = avd_id_lists_create(lists, list_count);
    for (size_t i = 0; ok && i < count; i++) {
        if (keys[i] != AVD_NONE) {
            avd_id_lists_count(lists, keys[i]);
        }
    }
    ok = ok && avd_id_lists_open(lists, list_count);
    for (size_t i = 0; ok && i < count; i++) {
        if (keys[i] != AVD_NONE) {
            avd_id_lists_add(lists, keys[i], (avd_id)i);
        }
    }
    return ok;
}

void avd_id_lists_free(avd_id_lists *lists) {
    free(lists->start);
    free(lists->ids);
}
