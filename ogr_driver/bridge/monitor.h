/* Progress and cancelling over the three phases of a job. */
#ifndef AVD_BRIDGE_MONITOR_H
#define AVD_BRIDGE_MONITOR_H

#include "bridge/report.h"

#include <stddef.h>

#define AVD_INTERRUPTED "interrupted; nothing was written"

/* Both callbacks may be NULL, and are called on the calling thread only. */
typedef struct avd_monitor {
    void (*progress)(double fraction, void *user); /* of the whole job */
    bool (*cancelled)(void *user);
    void *user;
} avd_monitor;

typedef enum avd_phase {
    AVD_PHASE_READ,
    AVD_PHASE_BUILD,
    AVD_PHASE_WRITE
} avd_phase;

void avd_monitor_show(const avd_monitor *monitor, avd_phase phase, double fraction);

/* For each step of a loop, cheaply. `total` may be 0 if unknown. Fails once cancelled. */
bool avd_monitor_step(const avd_monitor *monitor, avd_phase phase, size_t done, size_t total,
                      avd_report *report);

/* Seconds on a clock that only runs forward. */
double avd_seconds(void);

#endif
