/* Running independent tasks on several threads, with progress and cancelling. */
#ifndef AVD_BASE_PARALLEL_H
#define AVD_BASE_PARALLEL_H

#include "base/platform.h"

#include <avd/options.h>

#include <stdatomic.h>

/* The caller's callbacks. A stage reports its own progress from 0 to 1, which is shown as
 * `from` to `to` of the whole job. */
typedef struct avd_monitor {
    void (*progress)(double fraction, void *user);
    bool (*cancelled)(void *user);
    void *user;
    double from, to, shown;
    atomic_bool stopped;
} avd_monitor;

void avd_monitor_init(avd_monitor *monitor, const avd_options *options);

/* `monitor` may be NULL. */
static inline void avd_monitor_stage(avd_monitor *monitor, double from, double to) {
    if (monitor) {
        monitor->from = from;
        monitor->to = to;
    }
}

/* False once the job is cancelled. Any worker may call it, but only worker 0, the calling
 * thread, runs the callbacks. `monitor` may be NULL. */
bool avd_monitor_continue(avd_monitor *monitor, size_t worker, double fraction);

/* The thread count to use for avd_options.threads: from 1 to AVD_MAX_THREADS. */
size_t avd_thread_count(size_t wanted);

/* Runs task(context, index, worker) for each index below `count`, handed out in ascending order,
 * with `worker` below `threads`. Stops early at a failure, and returns the status of the lowest
 * index that failed. If no thread can be started, the caller does all the work. */
typedef avd_status avd_task(void *context, size_t index, size_t worker);
avd_status avd_parallel_for(size_t threads, size_t count, avd_task *task, void *context);

#endif
