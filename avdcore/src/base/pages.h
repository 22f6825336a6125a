/* Touching fresh memory in 4 KiB pages can cost more than the work done in it, above all in a
 * virtual machine. */
#ifndef AVD_BASE_PAGES_H
#define AVD_BASE_PAGES_H

#include <stdlib.h>

/* Asks the system for huge pages behind a block from malloc() or its kin, if that is large, and
 * returns the block. It may be NULL. */
void *avd_with_huge_pages(void *block);

static inline void *avd_allocate_zeroed(size_t count, size_t item_size) {
    return avd_with_huge_pages(calloc(count, item_size));
}

#endif
