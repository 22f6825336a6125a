#include "base/parallel.h"

#include <pthread.h>
#include <unistd.h>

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
    if (wanted == 0) {
        const long online = sysconf(_SC_NPROCESSORS_ONLN);
        wanted = online > 0 ? (size_t)online : 1;
    }
    return wanted < AVD_MAX_THREADS ? wanted : AVD_MAX_THREADS;
}

typedef struct queue {
    avd_task *task;
    void *context;
    size_t count;
    atomic_size_t next;
} queue;

typedef struct worker_state {
    queue *queue;
    pthread_t thread;
    size_t number, failed_index;
    avd_status status;
} worker_state;

static void *work(void *argument) {
    worker_state *worker = argument;
    queue *q = worker->queue;
    for (size_t index = q->next++; index < q->count; index = q->next++) {
        const avd_status status = q->task(q->context, index, worker->number);
        if (status != AVD_OK) {
            worker->status = status;
            worker->failed_index = index;
            q->next = q->count;
        }
    }
    return NULL;
}

avd_status avd_parallel_for(size_t threads, size_t count, avd_task *task, void *context) {
    queue q = {task, context, count, 0};
    worker_state workers[AVD_MAX_THREADS];
    workers[0] = (worker_state){.queue = &q, .failed_index = SIZE_MAX};
    size_t started = 1;
    for (; started < threads && started < count && started < AVD_MAX_THREADS; started++) {
        workers[started] = (worker_state){.queue = &q, .number = started, .failed_index = SIZE_MAX};
        if (pthread_create(&workers[started].thread, NULL, work, &workers[started]) != 0) {
            break;
        }
    }
    work(&workers[0]);
    size_t first = 0;
    for (size_t i = 1; i < started; i++) {
        pthread_join(workers[i].thread, NULL);
        first = workers[i].failed_index < workers[first].failed_index ? i : first;
    }
    return workers[first].status;
}
