/* For Linux, macOS and other POSIX systems. */
#define _DEFAULT_SOURCE
#define _DARWIN_C_SOURCE

#include "base/platform.h"

#ifndef _WIN32
#include "base/plane.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#ifdef __linux__
#include <malloc.h>
#include <sys/mman.h>
#endif

/* Two huge pages of x86-64, so that at least one lies wholly inside. */
#define LARGE_BLOCK ((size_t)4 << 20)

size_t avd_processor_count(void) {
    const long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 0 ? (size_t)online : 1;
}

/* Beyond its control group's limit a process is killed, so allocation never gets to fail. */
static double group_limit(const char *path) {
    FILE *file = fopen(path, "r");
    char text[32];
    const double bytes = file && fgets(text, sizeof text, file) ? strtod(text, NULL) : 0;
    if (file) {
        (void)fclose(file);
    }
    return bytes > 0 ? bytes : INFINITY;
}

double avd_usable_bytes(void) {
    const long pages = sysconf(_SC_PHYS_PAGES), page_size = sysconf(_SC_PAGESIZE);
    double bytes = pages > 0 && page_size > 0 ? (double)pages * (double)page_size : INFINITY;
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
        bytes = avd_min(bytes, (double)limit.rlim_cur);
    }
    bytes = avd_min(bytes, group_limit("/sys/fs/cgroup/memory.max"));
    bytes = avd_min(bytes, group_limit("/sys/fs/cgroup/memory/memory.limit_in_bytes"));
    return avd_min(bytes, (double)SIZE_MAX);
}

double avd_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

typedef struct thread {
    void (*run)(void *context, size_t number);
    void *context;
    size_t number;
    pthread_t handle;
} thread;

static void *start(void *argument) {
    const thread *t = argument;
    t->run(t->context, t->number);
    return NULL;
}

void avd_run_threads(size_t count, void (*run)(void *context, size_t number), void *context) {
    thread threads[AVD_MAX_THREADS];
    pthread_attr_t attributes;
    const bool is_ready = count > 1 && pthread_attr_init(&attributes) == 0;
    if (is_ready) {
        pthread_attr_setstacksize(&attributes, AVD_STACK_BYTES);
    }
    size_t started = 1;
    for (; is_ready && started < count && started < AVD_MAX_THREADS; started++) {
        threads[started] = (thread){.run = run, .context = context, .number = started};
        if (pthread_create(&threads[started].handle, &attributes, start, &threads[started]) != 0) {
            break;
        }
    }
    if (is_ready) {
        pthread_attr_destroy(&attributes);
    }
    run(context, 0);
    while (--started > 0) {
        pthread_join(threads[started].handle, NULL);
    }
}

struct avd_lock {
    pthread_mutex_t mutex;
};

avd_lock *avd_lock_create(void) {
    avd_lock *lock = malloc(sizeof *lock);
    if (lock && pthread_mutex_init(&lock->mutex, NULL) != 0) {
        free(lock);
        return NULL;
    }
    return lock;
}

void avd_lock_free(avd_lock *lock) {
    if (lock) {
        pthread_mutex_destroy(&lock->mutex);
        free(lock);
    }
}

void avd_lock_take(avd_lock *lock) {
    pthread_mutex_lock(&lock->mutex);
}

void avd_lock_release(avd_lock *lock) {
    pthread_mutex_unlock(&lock->mutex);
}

void *avd_with_huge_pages(void *block) {
#ifdef __linux__
    const size_t size = block ? malloc_usable_size(block) : 0;
    if (size >= LARGE_BLOCK) {
        /* Advice on a part of a mapping would split it, and realloc() would then have to copy. */
        const size_t lead = (uintptr_t)block % (size_t)sysconf(_SC_PAGESIZE);
        madvise((char *)block - lead, lead + size, MADV_HUGEPAGE);
    }
#endif
    return block;
}
#endif
