/* How the bridge speaks to its caller: one error, and any number of warnings. The bridge never
 * prints or exits. Passwords in connection strings are masked in every message. */
#ifndef AVD_BRIDGE_REPORT_H
#define AVD_BRIDGE_REPORT_H

#include <stdbool.h>

/* The values are the command's exit statuses. */
typedef enum avd_fault {
    AVD_FAULT_NONE = 0,
    AVD_FAULT_FAILURE = 1,
    AVD_FAULT_USAGE = 2
} avd_fault;

#define AVD_REPORT_SIZE 2048

/* A zeroed report is ready, and drops warnings. The first error stands: what goes wrong while
 * cleaning up does not hide the cause. */
typedef struct avd_report {
    void (*warn)(const char *message, void *context);
    void *context;
    avd_fault fault;
    char message[AVD_REPORT_SIZE];
} avd_report;

void avd_report_set(avd_report *report, avd_fault fault, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* A failure followed by GDAL's last error message, if it has one. */
void avd_report_set_gdal(avd_report *report, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

void avd_report_warn(avd_report *report, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Each records an error and yields false, for `return avd_report_fail(...)`. They are macros so
 * that static analysis sees the value. */
#define avd_report_fail(report, ...) (avd_report_set(report, AVD_FAULT_FAILURE, __VA_ARGS__), false)
#define avd_report_usage(report, ...) (avd_report_set(report, AVD_FAULT_USAGE, __VA_ARGS__), false)
#define avd_report_gdal(report, ...) (avd_report_set_gdal(report, __VA_ARGS__), false)
#define avd_report_memory(report)                                                                  \
    avd_report_fail(report, "out of memory; make the job smaller with -where, -spat or -clipdst, " \
                            "a lower -order or a larger -tolerance")

/* Between these two calls, GDAL's warnings on this thread go to the report, and its errors are
 * only kept for avd_report_gdal. Wrap each job in them. */
void avd_report_capture_gdal(avd_report *report);
void avd_report_release_gdal(void);

#endif
