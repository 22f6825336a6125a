#include "base/array.h"

#include <stdint.h>
#include <string.h>

void *avd_allocate(size_t count, size_t item_size) {
    if (count > PTRDIFF_MAX / item_size) {
        return NULL;
    }
    return avd_with_huge_pages(malloc(count ? count * item_size : 1));
}

void *avd_duplicate(const void *items, size_t count, size_t item_size) {
    void *copy = avd_allocate(count, item_size);
    if (copy && count) {
        memcpy(copy, items, count * item_size);
    }
    return copy;
}

void *avd_array_grow(void *items, size_t *capacity, size_t needed, size_t item_size) {
    size_t room = *capacity + *capacity / 2 + 8;
    room = room > needed ? room : needed;
    void *grown = room <= PTRDIFF_MAX / item_size ? realloc(items, room * item_size) : NULL;
    if (!grown) {
        return items;
    }
    *capacity = room;
    return avd_with_huge_pages(grown);
}

bool avd_struct_read(void *into, const void *from) {
    const size_t ours = *(const size_t *)into;
    const size_t theirs = from ? *(const size_t *)from : 0;
    if (theirs <= sizeof(size_t)) {
        return false;
    }
    memcpy((char *)into + sizeof(size_t), (const char *)from + sizeof(size_t),
           (ours < theirs ? ours : theirs) - sizeof(size_t));
    return true;
}
