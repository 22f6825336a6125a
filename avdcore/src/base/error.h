/* Reporting a failure to the caller. */
#ifndef AVD_BASE_ERROR_H
#define AVD_BASE_ERROR_H

#include <avd/report.h>

void avd_error_set(avd_error *error, avd_status status, avd_id site, const char *format, ...)
    AVD_PRINTF(4);

/* Each fills in `error`, which may be NULL, and yields the status. They are macros so that
 * static analysis sees that the status is a failure. */
#define avd_fail(error, status, ...) (avd_error_set(error, status, AVD_NONE, __VA_ARGS__), (status))
#define avd_fail_site(error, status, site, ...)                                                    \
    (avd_error_set(error, status, site, __VA_ARGS__), (status))
#define avd_fail_memory(error) avd_fail(error, AVD_ERROR_MEMORY, "out of memory")
#define avd_fail_cancelled(error) avd_fail(error, AVD_ERROR_CANCELLED, "cancelled")

/* Gives the message to a lack of memory or a cancelling that came as a bare status. Returns it. */
static inline avd_status avd_explain(avd_status status, avd_error *error) {
    return status == AVD_ERROR_MEMORY      ? avd_fail_memory(error)
           : status == AVD_ERROR_CANCELLED ? avd_fail_cancelled(error)
                                           : status;
}

#endif
