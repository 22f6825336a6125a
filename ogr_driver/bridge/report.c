#include "bridge/report.h"

#include <cpl_error.h>
#include <stdarg.h>
#include <stdio.h>

void avd_report_set_gdal(avd_report *report, const char *format, ...) {
    char text[AVD_REPORT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    const char *cause = CPLGetLastErrorType() >= CE_Failure ? CPLGetLastErrorMsg() : "";
    avd_report_set(report, AVD_FAULT_FAILURE, "%s%s%s", text, *cause ? ": " : "", cause);
}

static void CPL_STDCALL pass_on_warning(CPLErr level, CPLErrorNum number, const char *message) {
    (void)number;
    if (level == CE_Warning) {
        avd_report_warn(CPLGetErrorHandlerUserData(), "%s", message);
    }
}

void avd_report_capture_gdal(avd_report *report) {
    CPLErrorReset();
    CPLPushErrorHandlerEx(pass_on_warning, report);
    CPLSetCurrentErrorHandlerCatchDebug(FALSE);
}

void avd_report_release_gdal(void) {
    CPLPopErrorHandler();
}
