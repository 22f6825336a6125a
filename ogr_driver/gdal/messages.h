/* The bridge's errors and warnings, in the driver's words and through CPLError. */
#ifndef AVD_GDAL_MESSAGES_H
#define AVD_GDAL_MESSAGES_H

#include "bridge/report.h"

typedef struct avd_messages {
    avd_report report;
    char **warnings;
} avd_messages;

/* What the bridge and GDAL say on this thread between these two calls is held back, and given to
 * the caller's error handler by the second. */
void avd_messages_begin(avd_messages *messages);
void avd_messages_end(avd_messages *messages);

/* Raises the report's error. */
void avd_raise(const avd_report *report);

#endif
