#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

void avd_error_set(avd_error *error, avd_status status, avd_id site, const char *format, ...) {
    if (!error) {
        return;
    }
    error->status = status;
    error->site = site;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}
