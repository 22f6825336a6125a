/* Building and comparing text, whatever the caller's locale. */
#ifndef AVD_JOB_STRING_H
#define AVD_JOB_STRING_H

#include "base/array.h"

#include <avd/report.h>

#include <math.h>

/* Zeroed it is empty. Once memory has run out it stays `failed`, so one check at the end will do.
 */
typedef struct avd_string {
    AVD_ARRAY(char) chars;
    bool failed;
} avd_string;

void avd_string_add(avd_string *string, const char *format, ...) AVD_PRINTF(2);

/* The same with a point in each decimal number, for a text that has no commas of its own. */
void avd_string_add_numbers(avd_string *string, const char *format, ...) AVD_PRINTF(2);

void avd_string_add_bytes(avd_string *string, const char *bytes, size_t count);

/* Adds an item to a list with commas, which ends in dots once it would crowd a message. */
void avd_string_add_item(avd_string *list, const char *item);

/* Adds a user's text to a line of a table: control characters become spaces. */
void avd_string_add_plain(avd_string *string, const char *text);

/* Each adds a comma and a member of a JSON object. A number that is not finite is null. */
void avd_json_add_number(avd_string *json, const char *name, double number);
void avd_json_add_text(avd_string *json, const char *name, const char *text);

static inline const char *avd_string_get(const avd_string *string) {
    return string->chars.count ? string->chars.items : "";
}

static inline void avd_string_restart(avd_string *string) {
    string->chars.count = 0;
    string->failed = false;
}

static inline void avd_string_free(avd_string *string) {
    avd_array_free(&string->chars);
}

/* Comparisons that ignore the case of ASCII letters: of up to `length` bytes, or of all. */
bool avd_starts_alike(const char *a, const char *b, size_t length);

static inline bool avd_are_alike(const char *a, const char *b) {
    return avd_starts_alike(a, b, SIZE_MAX);
}

/* Whether a single typing slip turns one name into the other. */
bool avd_is_near_miss(const char *typed, const char *name);

/* Enough decimals for four digits of the largest number in a column. */
static inline int avd_decimals_for(double largest) {
    return largest > 0 ? (int)fmin(fmax(3 - floor(log10(largest)), 0), 12) : 0;
}

/* Reads exactly `count` finite numbers between spaces or commas. */
bool avd_parse_numbers(const char *text, size_t count, double *numbers);

#endif
