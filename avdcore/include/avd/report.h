/* How a job and its caller speak to the user: one error, and any number of warnings. Passwords in
 * connection strings and control characters are masked in every message. */
#ifndef AVD_REPORT_H
#define AVD_REPORT_H

#include <avd/base.h>

#if defined(__MINGW32__) && !defined(__clang__)
#define AVD_PRINTF(format) __attribute__((__format__(__gnu_printf__, format, (format) + 1)))
#elif defined(__GNUC__)
#define AVD_PRINTF(format) __attribute__((__format__(__printf__, format, (format) + 1)))
#else
#define AVD_PRINTF(format)
#endif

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

AVD_API void avd_report_set(avd_report *report, avd_fault fault, const char *format, ...)
    AVD_PRINTF(3);
AVD_API void avd_report_warn(avd_report *report, const char *format, ...) AVD_PRINTF(2);

/* Each records an error and yields false, for `return avd_report_fail(...)`. They are macros so
 * that static analysis sees the value. */
#define avd_report_fail(report, ...) (avd_report_set(report, AVD_FAULT_FAILURE, __VA_ARGS__), false)
#define avd_report_usage(report, ...) (avd_report_set(report, AVD_FAULT_USAGE, __VA_ARGS__), false)
#define avd_report_memory(report)                                                                  \
    avd_report_fail(report, "out of memory; make the job smaller with -where, -spat or -clipdst, " \
                            "a lower -order or a larger -tolerance")
#define avd_report_interrupted(report) avd_report_fail(report, "interrupted; nothing was written")

#endif
