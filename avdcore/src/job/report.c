/* Messages for the user. Every one passes through mask_passwords. */
#include "job/string.h"

#include <avd/report.h>
#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* The length of a value in a connection string: quoted, in braces, or up to a separator. */
static size_t value_length(const char *value, const char *separators) {
    const char *closer = *value == '\'' ? "'" : *value == '"' ? "\"" : *value == '{' ? "}" : NULL;
    size_t length = closer ? 1 : 0;
    while (value[length] && !strchr(closer ? closer : separators, value[length])) {
        length += value[length] == '\\' && value[length + 1] ? 2 : 1;
    }
    return length + (closer && value[length]);
}

/* If `text` starts with what introduces a password, returns the length of that and sets the
 * password's own. Knows password=..., pwd=... and ://user:...@host. */
static size_t find_password(const char *text, size_t *length) {
    size_t key = avd_starts_alike(text, "password", 8) ? 8
                 : avd_starts_alike(text, "pwd", 3)    ? 3
                                                       : 0;
    if (key) {
        size_t start = key + strspn(text + key, " ");
        if (text[start] != '=') {
            return 0;
        }
        start += 1 + strspn(text + start + 1, " ");
        *length = value_length(text + start, key == 3 ? ";\n" : " \n");
        return start;
    }
    if (strncmp(text, "://", 3) != 0) {
        return 0;
    }
    size_t colon = 3 + strcspn(text + 3, ":/@ ");
    size_t at = colon + strcspn(text + colon, "/ ");
    while (at > colon && text[at] != '@') {
        at--;
    }
    if (text[colon] != ':' || at == colon) {
        return 0;
    }
    *length = at - colon - 1;
    return colon + 1;
}

static void mask_passwords(const char *text, char masked[AVD_REPORT_SIZE]) {
    size_t used = 0;
    while (*text && used + 1 < AVD_REPORT_SIZE) {
        size_t length = 0;
        size_t start = find_password(text, &length);
        if (start) {
            snprintf(masked + used, AVD_REPORT_SIZE - used, "%.*s***", (int)start, text);
            used += strlen(masked + used);
            text += start + length;
        } else {
            /* Text from a file must not steer the terminal. */
            bool control = iscntrl((unsigned char)*text) && *text != '\n' && *text != '\t';
            masked[used++] = (char)(control ? '?' : *text);
            text++;
        }
    }
    while (used && masked[used - 1] == '\n') {
        used--;
    }
    masked[used] = '\0';
}

void avd_report_set(avd_report *report, avd_fault fault, const char *format, ...) {
    if (report->fault != AVD_FAULT_NONE) {
        return;
    }
    char text[AVD_REPORT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    report->fault = fault;
    mask_passwords(text, report->message);
}

void avd_report_warn(avd_report *report, const char *format, ...) {
    if (!report->warn) {
        return;
    }
    char text[AVD_REPORT_SIZE], masked[AVD_REPORT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    mask_passwords(text, masked);
    report->warn(masked, report->context);
}
