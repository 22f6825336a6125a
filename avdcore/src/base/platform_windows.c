/* For Windows, with nothing but the system's own libraries. */
#include "base/platform.h"

#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN

#include <fenv.h>
#include <math.h>
#include <process.h>
#include <stdlib.h>
#include <windows.h>

size_t avd_processor_count(void) {
    const DWORD online = GetActiveProcessorCount(ALL_PROCESSOR_GROUPS);
    return online > 0 ? online : 1;
}

double avd_usable_bytes(void) {
    MEMORYSTATUSEX memory = {.dwLength = sizeof memory};
    return GlobalMemoryStatusEx(&memory)
               ? fmin((double)memory.ullTotalPhys, (double)memory.ullTotalVirtual)
               : (double)SIZE_MAX;
}

double avd_seconds(void) {
    LARGE_INTEGER ticks, per_second;
    QueryPerformanceCounter(&ticks);
    QueryPerformanceFrequency(&per_second);
    return (double)ticks.QuadPart / (double)per_second.QuadPart;
}

typedef struct thread {
    void (*run)(void *context, size_t number);
    void *context;
    size_t number;
    fenv_t rounding;
    HANDLE handle;
} thread;

/* MinGW's sines and logarithms depend on the x87's precision, which a new thread does not inherit.
 */
static unsigned __stdcall start(void *argument) {
    const thread *t = argument;
    fesetenv(&t->rounding);
    t->run(t->context, t->number);
    return 0;
}

void avd_run_threads(size_t count, void (*run)(void *context, size_t number), void *context) {
    thread threads[AVD_MAX_THREADS];
    size_t started = 1;
    for (; started < count && started < AVD_MAX_THREADS; started++) {
        thread *t = &threads[started];
        *t = (thread){.run = run, .context = context, .number = started};
        fegetenv(&t->rounding);
        t->handle = (HANDLE)_beginthreadex(NULL, AVD_STACK_BYTES, start, t,
                                           STACK_SIZE_PARAM_IS_A_RESERVATION, NULL);
        if (!t->handle) {
            break;
        }
    }
    run(context, 0);
    while (--started > 0) {
        WaitForSingleObject(threads[started].handle, INFINITE);
        CloseHandle(threads[started].handle);
    }
}

struct avd_lock {
    SRWLOCK lock;
};

avd_lock *avd_lock_create(void) {
    avd_lock *lock = malloc(sizeof *lock);
    if (lock) {
        InitializeSRWLock(&lock->lock);
    }
    return lock;
}

void avd_lock_free(avd_lock *lock) {
    free(lock);
}

void avd_lock_take(avd_lock *lock) {
    AcquireSRWLockExclusive(&lock->lock);
}

void avd_lock_release(avd_lock *lock) {
    ReleaseSRWLockExclusive(&lock->lock);
}

void *avd_with_huge_pages(void *block) {
    return block;
}
#endif
