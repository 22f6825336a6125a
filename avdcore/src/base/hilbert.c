#include "base/hilbert.h"

#include "base/array.h"
#include "base/parallel.h"
#include "base/plane.h"

#include <string.h>

/* An item is a 32-bit position on the curve above a 32-bit index. */
enum {
    BUCKETS = 256,
    SHORT_RUN = 24, /* sorted by insertion, and not worth a finer curve */
    KEY_BLOCK = 1 << 15
};

typedef struct sorter {
    const avd_point *places;
    size_t count;
    uint64_t *items, *spare;
    avd_box bounds;
    size_t ends[BUCKETS];
    /* From the curve's orientation and four bits each of x and y to the next orientation and
     * eight bits of position. */
    uint16_t steps[4 << 8];
} sorter;

static void fill_steps(sorter *s) {
    for (unsigned entry = 0; entry < 4 << 8; entry++) {
        unsigned swapped = entry >> 8 & 1, mirrored = entry >> 9, position = 0;
        for (int bit = 3; bit >= 0; bit--) {
            const unsigned x = (entry >> (4 + bit) & 1) ^ mirrored;
            const unsigned y = (entry >> bit & 1) ^ mirrored;
            const unsigned across = swapped ? y : x, up = swapped ? x : y;
            position = position << 2 | ((3 * across) ^ up);
            swapped ^= !up;
            mirrored ^= !up && across;
        }
        s->steps[entry] = (uint16_t)(mirrored << 9 | swapped << 8 | position);
    }
}

static void assign_keys(const sorter *s, avd_box box, uint64_t *items, size_t count) {
    const double side = avd_box_longer_side(box);
    const double scale = 65535 / avd_max(side, 1e-300);
    for (size_t i = 0; i < count; i++) {
        const avd_point place = s->places[(uint32_t)items[i]];
        const unsigned x = (unsigned)((place.x - box.xmin) * scale);
        const unsigned y = (unsigned)((place.y - box.ymin) * scale);
        uint64_t key = 0;
        unsigned step = 0;
        for (int shift = 12; shift >= 0; shift -= 4) {
            step = s->steps[(step & 0x300) | (x >> shift & 15) << 4 | (y >> shift & 15)];
            key = key << 8 | (step & 0xff);
        }
        items[i] = key << 32 | (uint32_t)items[i];
    }
}

/* Sorts by the byte at `shift`, and notes where each bucket ends. */
static void distribute(uint64_t *items, uint64_t *spare, size_t count, int shift, size_t *ends) {
    memset(ends, 0, BUCKETS * sizeof *ends);
    for (size_t i = 0; i < count; i++) {
        ends[items[i] >> shift & 0xff]++;
    }
    for (size_t bucket = 0, start = 0; bucket < BUCKETS; bucket++) {
        const size_t size = ends[bucket];
        ends[bucket] = start;
        start += size;
    }
    for (size_t i = 0; i < count; i++) {
        spare[ends[items[i] >> shift & 0xff]++] = items[i];
    }
    memcpy(items, spare, count * sizeof *items);
}

static void sort_short_run(uint64_t *items, size_t count) {
    for (size_t i = 1; i < count; i++) {
        const uint64_t item = items[i];
        size_t j = i;
        for (; j > 0 && items[j - 1] > item; j--) {
            items[j] = items[j - 1];
        }
        items[j] = item;
    }
}

/* Sorts a run whose keys agree above the byte at `shift`. */
static void sort_run(const sorter *s, size_t first, size_t count, int shift) {
    uint64_t *items = s->items + first;
    if (count <= SHORT_RUN) {
        sort_short_run(items, count);
        return;
    }
    if (shift < 32) {
        avd_box box = avd_box_empty();
        for (size_t i = 0; i < count; i++) {
            avd_box_include(&box, s->places[(uint32_t)items[i]]);
        }
        if (avd_box_longer_side(box) < 1e-300) {
            return;
        }
        assign_keys(s, box, items, count);
        shift = 56;
    }
    size_t ends[BUCKETS];
    distribute(items, s->spare + first, count, shift, ends);
    for (size_t bucket = 0, start = 0; bucket < BUCKETS; start = ends[bucket++]) {
        if (ends[bucket] - start > 1) {
            sort_run(s, first + start, ends[bucket] - start, shift - 8);
        }
    }
}

static avd_status key_block(void *context, size_t block, size_t worker) {
    (void)worker;
    const sorter *s = context;
    const size_t first = block * KEY_BLOCK;
    const size_t count = s->count - first < KEY_BLOCK ? s->count - first : KEY_BLOCK;
    for (size_t i = first; i < first + count; i++) {
        s->items[i] = i;
        s->spare[i] = 0; /* so that its pages, too, are mapped by all threads */
    }
    assign_keys(s, s->bounds, s->items + first, count);
    return AVD_OK;
}

static avd_status sort_bucket(void *context, size_t bucket, size_t worker) {
    (void)worker;
    const sorter *s = context;
    const size_t first = bucket ? s->ends[bucket - 1] : 0;
    sort_run(s, first, s->ends[bucket] - first, 48);
    return AVD_OK;
}

avd_id *avd_hilbert_order(const avd_point *places, size_t count, size_t threads) {
    sorter s = {.places = places, .count = count, .bounds = avd_box_empty()};
    s.items = avd_allocate(count, sizeof *s.items);
    s.spare = avd_allocate(count, sizeof *s.spare);
    if (!s.items || !s.spare) {
        free(s.items);
        free(s.spare);
        return NULL;
    }
    fill_steps(&s);
    for (size_t i = 0; i < count; i++) {
        avd_box_include(&s.bounds, places[i]);
    }
    threads = count > KEY_BLOCK ? threads : 1;
    avd_parallel_for(threads, (count + KEY_BLOCK - 1) / KEY_BLOCK, key_block, &s);
    distribute(s.items, s.spare, count, 56, s.ends);
    avd_parallel_for(threads, BUCKETS, sort_bucket, &s);
    void *reused = s.spare;
    avd_id *order = reused;
    for (size_t i = 0; i < count; i++) {
        order[i] = (avd_id)s.items[i];
    }
    free(s.items);
    return order;
}
