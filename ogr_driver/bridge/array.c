#include "bridge/array.h"

void *avd_grown_block(void *items, size_t *capacity, size_t needed, size_t item_size) {
    const size_t room = needed + needed / 2 + 8;
    void *grown = needed < SIZE_MAX / 2 / item_size ? realloc(items, room * item_size) : NULL;
    *capacity = grown ? room : *capacity;
    return grown ? grown : items;
}
