/* All that the library asks of the operating system. No other file includes a system's headers. */
#ifndef AVD_BASE_PLATFORM_H
#define AVD_BASE_PLATFORM_H

#include <stddef.h>

#define AVD_MAX_THREADS 256

/* Of each thread that the library starts: what Linux gives, where macOS would give 512 KiB. */
#define AVD_STACK_BYTES ((size_t)8 << 20)

/* At least 1. */
size_t avd_processor_count(void);

/* The least of the physical memory and the limits that are set on the process. */
double avd_usable_bytes(void);

/* On a clock that never goes back. */
double avd_seconds(void);

/* Calls run(context, number) on up to `count` threads at once, and waits for them. Number 0 is the
 * calling thread. Fewer run where no more can be started. */
void avd_run_threads(size_t count, void (*run)(void *context, size_t number), void *context);

typedef struct avd_lock avd_lock;

/* NULL without memory. Freeing accepts NULL. */
avd_lock *avd_lock_create(void);
void avd_lock_free(avd_lock *lock);
void avd_lock_take(avd_lock *lock);
void avd_lock_release(avd_lock *lock);

/* Touching fresh memory in 4 KiB pages can cost more than the work done in it, above all in a
 * virtual machine. This asks for huge pages behind a block from malloc() or its kin, if that is
 * large, and returns the block. It may be NULL. */
void *avd_with_huge_pages(void *block);

#endif
