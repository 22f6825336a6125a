#define _DEFAULT_SOURCE

#include "base/pages.h"

#ifdef __linux__
#include <malloc.h>
#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

/* Two huge pages of x86-64, so that at least one lies wholly inside. */
#define LARGE_BLOCK ((size_t)4 << 20)

void *avd_with_huge_pages(void *block) {
    const size_t size = block ? malloc_usable_size(block) : 0;
    if (size >= LARGE_BLOCK) {
        /* Advice on a part of a mapping would split it, and realloc() would then have to copy. */
        const size_t lead = (uintptr_t)block % (size_t)sysconf(_SC_PAGESIZE);
        madvise((char *)block - lead, lead + size, MADV_HUGEPAGE);
    }
    return block;
}
#else
void *avd_with_huge_pages(void *block) {
    return block;
}
#endif
