#include "base/parallel.h"

void avd_monitor_init(avd_monitor *monitor, const avd_options *options) {
    monitor->progress = options->progress;
    monitor->cancelled = options->cancelled;
    monitor->user = options->user;
    monitor->from = 0;
    monitor->to = 1;
    monitor->shown = -1;
    atomic_init(&monitor->stopped, false);
}

bool avd_monitor_continue(avd_monitor *monitor, size_t worker, double fraction) {
    if (!monitor) {
        return true;
    }
    if (worker == 0) {
        const double overall = monitor->from + (monitor->to - monitor->from) * fraction;
        if (monitor->progress && overall > monitor->shown) {
            monitor->shown = overall;
            monitor->progress(overall, monitor->user);
        }
        if (monitor->cancelled && monitor->cancelled(monitor->user)) {
            atomic_store(&monitor->stopped, true);
        }
    }
    return !atomic_load_explicit(&monitor->stopped, memory_order_relaxed);
}

size_t avd_thread_count(size_t wanted) {
    wanted = wanted ? wanted : avd_processor_count();
    return wanted < AVD_MAX_THREADS ? wanted : AVD_MAX_THREADS;
}

typedef struct queue {
    avd_task *task;
    void *context;
    size_t count;
    atomic_size_t next;
    struct {
        size_t index;
        avd_status status;
    } failures[AVD_MAX_THREADS]; /* of each worker */
} queue;

static void work(void *context, size_t worker) {
    queue *q = context;
    for (size_t index = q->next++; index < q->count; index = q->next++) {
        const avd_status status = q->task(q->context, index, worker);
        if (status != AVD_OK) {
            q->failures[worker].index = index;
            q->failures[worker].status = status;
            q->next = q->count;
        }
    }
}

avd_status avd_parallel_for(size_t threads, size_t count, avd_task *task, void *context) {
    queue q = {.task = task, .context = context, .count = count};
    avd_run_threads(threads < count ? threads : count, work, &q);
    size_t first = 0;
    for (size_t i = 1; i < threads && i < AVD_MAX_THREADS; i++) {
        if (q.failures[i].status != AVD_OK &&
            (q.failures[first].status == AVD_OK || q.failures[i].index < q.failures[first].index)) {
            first = i;
        }
    }
    return q.failures[first].status;
}
