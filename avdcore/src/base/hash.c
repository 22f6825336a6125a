#include "base/hash.h"

#define LEAST_SIZE 16

bool avd_hash_reset(avd_hash_table *table, size_t most) {
    size_t size = LEAST_SIZE;
    while (size <= most + most / 4) {
        size *= 2;
    }
    avd_hash_free(table);
    table->slots = avd_allocate_zeroed(size, sizeof *table->slots);
    table->size = table->slots ? size : 0;
    return table->slots != NULL;
}

void avd_hash_free(avd_hash_table *table) {
    free(table->slots);
    *table = (avd_hash_table){0};
}

static bool is_never(const void *key, avd_id id) {
    (void)key;
    (void)id;
    return false;
}

bool avd_hash_grow(avd_hash_table *table, avd_hash_of *hash_of, const void *context) {
    avd_hash_table grown = {0};
    if (!avd_hash_reset(&grown, table->size)) {
        return false;
    }
    for (size_t i = 0; i < table->size; i++) {
        const avd_id id = table->slots[i] - 1;
        if (id != AVD_NONE) {
            avd_hash_intern(&grown, hash_of(context, id), is_never, NULL, id);
        }
    }
    avd_hash_free(table);
    *table = grown;
    return true;
}

typedef struct point_key {
    const avd_point *points;
    avd_point point;
} point_key;

static bool is_point(const void *key, avd_id id) {
    const point_key *k = key;
    return avd_same(k->points[id], k->point);
}

static uint64_t hash_of_point(const void *points, avd_id id) {
    return avd_hash_point(((const avd_point *)points)[id]);
}

avd_id avd_point_set_add(avd_point_set *set, avd_point point) {
    const avd_id fresh = (avd_id)set->points.count;
    if (!avd_array_reserve(&set->points, set->points.count + 1) ||
        !avd_hash_make_room(&set->table, hash_of_point, set->points.items)) {
        return AVD_NONE;
    }
    const point_key key = {set->points.items, point};
    const avd_id id = avd_hash_intern(&set->table, avd_hash_point(point), is_point, &key, fresh);
    if (id == fresh) {
        set->points.items[set->points.count++] = point;
    }
    return id;
}

avd_id avd_point_set_find(const avd_point_set *set, avd_point point) {
    const point_key key = {set->points.items, point};
    return avd_hash_find(&set->table, avd_hash_point(point), is_point, &key);
}

void avd_point_set_free(avd_point_set *set) {
    avd_array_free(&set->points);
    avd_hash_free(&set->table);
}
