/* Turns progress within a phase into progress of the job. */
#include "bridge/monitor.h"

#include <math.h>
#include <time.h>

enum {
    STEPS_BETWEEN_CALLS = 64
};

void avd_monitor_show(const avd_monitor *monitor, avd_phase phase, double fraction) {
    static const double starts[] = {0, 0.15, 0.6, 1};
    if (monitor->progress) {
        monitor->progress(starts[phase] + (starts[phase + 1] - starts[phase]) * fmin(fraction, 1),
                          monitor->user);
    }
}

bool avd_monitor_step(const avd_monitor *monitor, avd_phase phase, size_t done, size_t total,
                      avd_report *report) {
    if (done % STEPS_BETWEEN_CALLS != 0) {
        return true;
    }
    if (total) {
        avd_monitor_show(monitor, phase, (double)done / (double)total);
    }
    return !monitor->cancelled || !monitor->cancelled(monitor->user) ||
           avd_report_fail(report, AVD_INTERRUPTED);
}

double avd_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}
