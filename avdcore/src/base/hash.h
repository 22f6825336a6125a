/* A hash table of numbers, with linear probing. The keys stay with the caller, who is asked whether
 * a number has the key at hand. A zeroed table is empty, and has no room yet. */
#ifndef AVD_BASE_HASH_H
#define AVD_BASE_HASH_H

#include "base/span.h"

typedef struct avd_hash_table {
    uint32_t *slots;    /* a number plus one; 0 if free */
    size_t size, count; /* the size is a power of two */
} avd_hash_table;

typedef bool avd_has_key(const void *key, avd_id id);
typedef uint64_t avd_hash_of(const void *context, avd_id id);

/* Empties the table and gives it room for `most` numbers. Like avd_hash_make_room(), it fails only
 * for lack of memory. */
bool avd_hash_reset(avd_hash_table *table, size_t most);
void avd_hash_free(avd_hash_table *table);

bool avd_hash_grow(avd_hash_table *table, avd_hash_of *hash_of, const void *context);

/* Where no bound is known: call it before each avd_hash_intern(). */
static inline bool avd_hash_make_room(avd_hash_table *table, avd_hash_of *hash_of,
                                      const void *context) {
    return 2 * table->count < table->size || avd_hash_grow(table, hash_of, context);
}

/* The slot of the number with this key, or the free one where it belongs. */
AVD_INLINE uint32_t *avd_hash_slot(const avd_hash_table *table, uint64_t hash, avd_has_key *has_key,
                                   const void *key) {
    size_t at = (size_t)hash & (table->size - 1);
    while (table->slots[at] && !has_key(key, table->slots[at] - 1)) {
        at = (at + 1) & (table->size - 1);
    }
    return &table->slots[at];
}

/* The number with this key, or AVD_NONE. */
AVD_INLINE avd_id avd_hash_find(const avd_hash_table *table, uint64_t hash, avd_has_key *has_key,
                                const void *key) {
    return table->size ? *avd_hash_slot(table, hash, has_key, key) - 1 : AVD_NONE;
}

/* The number with this key. If there is none, `fresh` is entered and returned. */
AVD_INLINE avd_id avd_hash_intern(avd_hash_table *table, uint64_t hash, avd_has_key *has_key,
                                  const void *key, avd_id fresh) {
    uint32_t *slot = avd_hash_slot(table, hash, has_key, key);
    if (!*slot) {
        *slot = fresh + 1;
        table->count++;
    }
    return *slot - 1;
}

/* Of points that are equal, whatever the sign of their zeros. */
static inline uint64_t avd_hash_point(avd_point p) {
    const double coordinates[2] = {p.x + 0.0, p.y + 0.0};
    uint64_t bits[2];
    memcpy(bits, coordinates, sizeof bits);
    uint64_t hash = (bits[0] ^ bits[0] >> 32) * 0x9e3779b97f4a7c15U + bits[1];
    hash = (hash ^ hash >> 32) * 0xd6e8feb86659fd93U;
    return hash ^ hash >> 32;
}

/* Distinct points, numbered in the order of arrival. A zeroed set is empty and ready. */
typedef struct avd_point_set {
    avd_point_array points;
    avd_hash_table table;
} avd_point_set;

/* A point's number, which is new if the point is. AVD_NONE without memory. */
avd_id avd_point_set_add(avd_point_set *set, avd_point point);

/* A point's number, or AVD_NONE. */
avd_id avd_point_set_find(const avd_point_set *set, avd_point point);
void avd_point_set_free(avd_point_set *set);

#endif
