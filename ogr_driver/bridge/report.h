/* GDAL's messages in a report. The bridge never prints or exits. */
#ifndef AVD_BRIDGE_REPORT_H
#define AVD_BRIDGE_REPORT_H

#include <avd/report.h>

/* A failure followed by GDAL's last error message, if it has one. */
void avd_report_set_gdal(avd_report *report, const char *format, ...) AVD_PRINTF(2);
#define avd_report_gdal(report, ...) (avd_report_set_gdal(report, __VA_ARGS__), false)

/* Between these two calls, GDAL's warnings on this thread go to the report, and its errors are
 * only kept for avd_report_gdal. Wrap each job in them. */
void avd_report_capture_gdal(avd_report *report);
void avd_report_release_gdal(void);

#endif
