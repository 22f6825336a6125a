#include "job/string.h"

#include <locale.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define LONGEST_NUMBER 400 /* bytes */

static bool make_room(avd_string *string, size_t count) {
    string->failed =
        string->failed || !avd_array_reserve(&string->chars, string->chars.count + count + 1);
    return !string->failed;
}

static void add_formatted(avd_string *string, const char *format, va_list arguments) {
    for (size_t needed = 64; make_room(string, needed);) {
        const size_t room = string->chars.capacity - string->chars.count;
        va_list copy;
        va_copy(copy, arguments);
        const int length = vsnprintf(string->chars.items + string->chars.count, room, format, copy);
        va_end(copy);
        string->failed = length < 0;
        needed = (size_t)length;
        if (needed < room) {
            string->chars.count += needed;
            return;
        }
    }
}

void avd_string_add(avd_string *string, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add_formatted(string, format, arguments);
    va_end(arguments);
}

void avd_string_add_numbers(avd_string *string, const char *format, ...) {
    const size_t start = string->chars.count;
    va_list arguments;
    va_start(arguments, format);
    add_formatted(string, format, arguments);
    va_end(arguments);
    for (size_t i = start; i < string->chars.count; i++) {
        if (string->chars.items[i] == ',') {
            string->chars.items[i] = '.';
        }
    }
}

void avd_string_add_bytes(avd_string *string, const char *bytes, size_t count) {
    if (make_room(string, count)) {
        memcpy(string->chars.items + string->chars.count, bytes, count);
        string->chars.count += count;
        string->chars.items[string->chars.count] = '\0';
    }
}

void avd_string_add_item(avd_string *list, const char *item) {
    if (!strstr(avd_string_get(list), ", ...")) {
        const bool fits = list->chars.count + strlen(item) < AVD_REPORT_SIZE / 2;
        avd_string_add(list, "%s%s", list->chars.count ? ", " : "", fits ? item : "...");
    }
}

void avd_string_add_plain(avd_string *string, const char *text) {
    for (; *text; text++) {
        avd_string_add_bytes(string, (unsigned char)*text < ' ' ? " " : text, 1);
    }
}

void avd_json_add_number(avd_string *json, const char *name, double number) {
    avd_string_add(json, ", \"%s\": %s", name, isfinite(number) ? "" : "null");
    if (isfinite(number)) {
        avd_string_add_numbers(json, "%.17g", number);
    }
}

void avd_json_add_text(avd_string *json, const char *name, const char *text) {
    avd_string_add(json, ", \"%s\": \"", name);
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        avd_string_add(json, *c < ' ' || *c == '"' || *c == '\\' ? "\\u%04x" : "%c", *c);
    }
    avd_string_add(json, "\"");
}

static int lower(char c) {
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

bool avd_starts_alike(const char *a, const char *b, size_t length) {
    for (; length > 0 && *a && lower(*a) == lower(*b); length--) {
        a++;
        b++;
    }
    return length == 0 || *a == *b;
}

bool avd_is_near_miss(const char *typed, const char *name) {
    while (*typed && lower(*typed) == *name) {
        typed++;
        name++;
    }
    const bool both = *typed && *name;
    const bool swapped = both && lower(typed[0]) == name[1] && lower(typed[1]) == name[0];
    return (*typed && avd_are_alike(typed + 1, name)) ||
           (*name && avd_are_alike(typed, name + 1)) ||
           (both && avd_are_alike(typed + 1, name + 1)) ||
           (swapped && avd_are_alike(typed + 2, name + 2));
}

/* strtod wants the locale's decimal mark. */
static bool parse_number(const char *text, size_t length, double *number) {
    char copy[LONGEST_NUMBER + 1], *end;
    if (length == 0 || length > LONGEST_NUMBER) {
        return false;
    }
    memcpy(copy, text, length);
    copy[length] = '\0';
    char *point = strchr(copy, '.');
    if (point) {
        *point = *localeconv()->decimal_point;
    }
    *number = strtod(copy, &end);
    return *end == '\0' && isfinite(*number);
}

bool avd_parse_numbers(const char *text, size_t count, double *numbers) {
    for (size_t i = 0; i < count; i++) {
        text += strspn(text, i ? ", \t\r\n" : " \t\r\n");
        const size_t length = strcspn(text, ", \t\r\n");
        if (!parse_number(text, length, &numbers[i])) {
            return false;
        }
        text += length;
    }
    return text[strspn(text, " \t")] == '\0';
}
