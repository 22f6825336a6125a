/* Text from files, brought to UTF-8. */
#ifndef AVD_BRIDGE_TEXT_H
#define AVD_BRIDGE_TEXT_H

#include "bridge/report.h"

#include <stddef.h>

/* A file's bytes as a UTF-8 string without byte-order mark or NULs, to free(); NULL on failure.
 * Unless `encoding` is given it is found from the bytes, with a warning if that is a guess. */
char *avd_text_decode(const char *bytes, size_t size, const char *encoding, const char *label,
                      avd_report *report);

/* A copy, to free(), in which bytes that are not UTF-8 are read as Windows-1252. */
char *avd_text_mend(const char *text);

bool avd_text_is_utf8(const char *text);

/* The longest length, up to `limit` bytes, that does not cut a character in two. */
int avd_text_fit(const char *text, size_t limit);

/* Space here is blanks, tabs, line ends and no-break spaces. */
const char *avd_text_skip_space(const char *text);
char *avd_text_trim(char *text);

/* Whether a name stands in the text as a whole word, in any case. */
bool avd_text_has_name(const char *text, const char *name);

/* A list of names for a message. Zeroed it is empty; when it is full it ends in dots. */
typedef struct avd_name_list {
    char text[AVD_REPORT_SIZE / 2];
} avd_name_list;

void avd_name_list_add(avd_name_list *list, const char *name);

#endif
