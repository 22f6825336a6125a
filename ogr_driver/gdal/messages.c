/* The job names options as the command spells them; here -weight becomes WEIGHT. */
#include "gdal/messages.h"

#include "gdal/options.h"

#include <cpl_string.h>
#include <ctype.h>
#include <string.h>

#define OPTION_LETTERS "abcdefghijklmnopqrstuvwxyz_"
#define LAYER_ARGUMENTS "one or more after it"
#define LAYER_OPTION "them with LAYER"
_Static_assert(sizeof LAYER_OPTION <= sizeof LAYER_ARGUMENTS, "messages are reworded in place");

/* The length of the open option's name that follows the dash at `text`, or 0. */
static size_t option_length(const char *text) {
    const size_t length = strspn(text + 1, OPTION_LETTERS);
    const avd_option *option = avd_option_find(NULL, CPLSPrintf("%.*s", (int)length, text + 1));
    return option && option->front_ends & AVD_FOR_DRIVER ? length : 0;
}

static void raise_as(CPLErr level, const char *message) {
    char *reworded = CPLStrdup(message), *end = reworded;
    for (const char *c = message; *c;) {
        const size_t length = *c == '-' && (c == message || c[-1] == ' ') ? option_length(c) : 0;
        if (length) {
            for (size_t i = 1; i <= length; i++) {
                *end++ = (char)toupper((unsigned char)c[i]);
            }
            c += 1 + length;
        } else if (STARTS_WITH(c, LAYER_ARGUMENTS)) {
            end = stpcpy(end, LAYER_OPTION);
            c += strlen(LAYER_ARGUMENTS);
        } else {
            *end++ = *c++;
        }
    }
    *end = '\0';
    CPLError(level, CPLE_AppDefined, "%s", reworded);
    CPLFree(reworded);
}

void avd_raise(const avd_report *report) {
    raise_as(CE_Failure, report->message);
}

static void hold_warning(const char *message, void *context) {
    avd_messages *messages = context;
    messages->warnings = CSLAddString(messages->warnings, message);
}

void avd_messages_begin(avd_messages *messages) {
    *messages = (avd_messages){.report = {.warn = hold_warning, .context = messages}};
    avd_report_capture_gdal(&messages->report);
}

void avd_messages_end(avd_messages *messages) {
    avd_report_release_gdal();
    CPLErrorReset();
    for (char **warning = messages->warnings; warning && *warning; warning++) {
        raise_as(CE_Warning, *warning);
    }
    CSLDestroy(messages->warnings);
    if (messages->report.fault != AVD_FAULT_NONE) {
        avd_raise(&messages->report);
    }
}
