/* A binary heap of numbers, the lowest key first. A zeroed one is empty and ready; items[0] is the
 * next to come out, and avd_array_free() frees it. To lower a key, push the number again, and skip
 * the old entry when it comes out. */
#ifndef AVD_BASE_HEAP_H
#define AVD_BASE_HEAP_H

#include "base/array.h"

#include <avd/base.h>

typedef struct avd_heap_entry {
    double key;
    avd_id id;
    uint32_t tag; /* for the caller */
} avd_heap_entry;

typedef AVD_ARRAY(avd_heap_entry) avd_heap;

/* Fails only for lack of memory. */
static inline bool avd_heap_push(avd_heap *heap, avd_heap_entry entry) {
    if (!avd_array_reserve(heap, heap->count + 1)) {
        return false;
    }
    size_t at = heap->count++;
    for (; at > 0 && entry.key < heap->items[(at - 1) / 2].key; at = (at - 1) / 2) {
        heap->items[at] = heap->items[(at - 1) / 2];
    }
    heap->items[at] = entry;
    return true;
}

/* The heap must not be empty. Equal keys come out in an order that only the calls decide. */
static inline avd_heap_entry avd_heap_pop(avd_heap *heap) {
    avd_heap_entry *items = heap->items;
    const avd_heap_entry top = items[0], last = items[--heap->count];
    size_t at = 0;
    for (size_t child = 1; child < heap->count; at = child, child = 2 * at + 1) {
        child += child + 1 < heap->count && items[child + 1].key < items[child].key;
        if (last.key <= items[child].key) {
            break;
        }
        items[at] = items[child];
    }
    items[at] = last;
    return top;
}

#endif
