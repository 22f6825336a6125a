/* Encodings. A byte-order mark or the pattern of zero bytes tells UTF-16 and UTF-32. Other text is
 * UTF-8 if it can be, and Windows-1252 otherwise, which is what Excel writes in the West. */
#include "bridge/source/text.h"

#include <ctype.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* No encoding needs more bytes of UTF-8 than this for one byte of its own. */
#define MAX_GROWTH 4

/* The length of the UTF-8 character at `text`, or 0 if there is none. */
static size_t character_length(const char *text, size_t left) {
    const unsigned char *bytes = (const unsigned char *)text;
    unsigned lead = bytes[0];
    if (lead < 0x80) {
        return 1;
    }
    size_t length = lead < 0xc2 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : lead < 0xf5 ? 4 : 0;
    if (!length || length > left) {
        return 0;
    }
    /* The second byte's range rules out overlong forms, surrogates and values past U+10FFFF. */
    unsigned low = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
    unsigned high = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
    for (size_t i = 1; i < length; i++, low = 0x80, high = 0xbf) {
        if (bytes[i] < low || bytes[i] > high) {
            return 0;
        }
    }
    return length;
}

typedef struct census {
    size_t wide, stray; /* characters of several bytes, and bytes that are not UTF-8 */
    size_t first_stray;
} census;

static census take_census(const char *bytes, size_t size) {
    census found = {0};
    for (size_t i = 0; i < size;) {
        size_t length = character_length(bytes + i, size - i);
        if (!length && !found.stray++) {
            found.first_stray = i;
        }
        found.wide += length > 1;
        i += length ? length : 1;
    }
    return found;
}

bool avd_text_is_utf8(const char *text) {
    return !take_census(text, strlen(text)).stray;
}

/* Windows-1252 is Latin-1 but for these 32 bytes. As in Windows, five stand for themselves. */
static const unsigned short WINDOWS_1252[32] = {
    0x20ac, 0x0081, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
    0x2039, 0x0152, 0x008d, 0x017d, 0x008f, 0x0090, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
    0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0x009d, 0x017e, 0x0178};

static char *put_windows_1252(char *out, unsigned char byte) {
    unsigned code = byte < 0xa0 ? WINDOWS_1252[byte % 32] : byte;
    if (code >= 0x800) {
        *out++ = (char)(0xe0 | code >> 12);
        *out++ = (char)(0x80 | (code >> 6 & 0x3f));
    } else {
        *out++ = (char)(0xc0 | code >> 6);
    }
    *out++ = (char)(0x80 | (code & 0x3f));
    return out;
}

/* A file edited on two systems has both kinds of text. Where stray bytes are the majority, what
 * looks like UTF-8 among them is chance. */
static char *mend(const char *bytes, size_t size, census found) {
    bool keep_wide = found.wide >= found.stray;
    char *text = malloc(size + 2 * found.stray + (keep_wide ? 0 : 8 * found.wide) + 1);
    if (!text) {
        return NULL;
    }
    char *out = text;
    for (size_t i = 0; i < size;) {
        size_t length = character_length(bytes + i, size - i);
        if (!length || (length > 1 && !keep_wide)) {
            out = put_windows_1252(out, (unsigned char)bytes[i++]);
            continue;
        }
        for (; length; length--, i++) {
            *out = bytes[i];
            out += bytes[i] != '\0';
        }
    }
    *out = '\0';
    return text;
}

char *avd_text_mend(const char *text) {
    size_t size = strlen(text);
    return mend(text, size, take_census(text, size));
}

static const char *wide_encoding(const char *bytes, size_t size) {
    if (size < 4) {
        return NULL;
    }
    if (!memcmp(bytes, "\xff\xfe\0\0", 4) || !memcmp(bytes, "\0\0\xfe\xff", 4)) {
        return bytes[0] ? "UTF-32LE" : "UTF-32BE";
    }
    if (!memcmp(bytes, "\xff\xfe", 2) || (bytes[0] && !bytes[1] && bytes[2] && !bytes[3])) {
        return "UTF-16LE";
    }
    if (!memcmp(bytes, "\xfe\xff", 2) || (!bytes[0] && bytes[1] && !bytes[2] && bytes[3])) {
        return "UTF-16BE";
    }
    return NULL;
}

/* Converts to UTF-8, and updates `size`. */
static char *convert(const char *bytes, size_t *size, const char *encoding, const char *label,
                     avd_report *report) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (converter == (iconv_t)-1) { /* NOLINT(performance-no-int-to-ptr): as POSIX defines it */
        avd_report_set(report, AVD_FAULT_USAGE, "-oo ENCODING=%s: unknown encoding", encoding);
        return NULL;
    }
    size_t left = *size, room = MAX_GROWTH * *size;
    char *text = malloc(room + 1);
    char *in = (char *)bytes, *out = text;
    if (!text) {
        avd_report_set(report, AVD_FAULT_FAILURE, "%s: out of memory", label);
    } else if (iconv(converter, &in, &left, &out, &room) == (size_t)-1 ||
               iconv(converter, NULL, NULL, &out, &room) == (size_t)-1) {
        avd_report_set(report, AVD_FAULT_FAILURE,
                       "%s is not %s text at byte %zu; name its encoding with -oo ENCODING=NAME",
                       label, encoding, *size - left + 1);
        free(text);
        text = NULL;
    } else {
        *size = (size_t)(out - text);
    }
    iconv_close(converter);
    return text;
}

char *avd_text_decode(const char *bytes, size_t size, const char *encoding, const char *label,
                      avd_report *report) {
    char *converted = NULL;
    encoding = encoding ? encoding : wide_encoding(bytes, size);
    if (encoding) {
        bytes = converted = convert(bytes, &size, encoding, label, report);
        if (!converted) {
            return NULL;
        }
    }
    if (size >= 3 && !memcmp(bytes, "\xef\xbb\xbf", 3)) {
        bytes += 3;
        size -= 3;
    }
    census found = take_census(bytes, size);
    if (found.stray) {
        avd_report_warn(report,
                        "%s is not UTF-8 (first at byte %zu) and is read as Windows-1252; if names "
                        "come out wrong, give the encoding, such as -oo ENCODING=CP1250",
                        label, found.first_stray + 1);
    }
    char *text = mend(bytes, size, found);
    if (!text) {
        avd_report_set(report, AVD_FAULT_FAILURE, "%s: out of memory", label);
    }
    free(converted);
    return text;
}

int avd_text_fit(const char *text, size_t limit) {
    size_t length = strnlen(text, limit);
    while (length && ((unsigned char)text[length] & 0xc0) == 0x80) {
        length--;
    }
    return (int)length;
}

static bool is_blank(char c) {
    return c == ' ' || c == '\t' || c == '\r' || c == '\n';
}

static bool is_no_break_space(const char *text) {
    return text[0] == '\xc2' && text[1] == '\xa0';
}

const char *avd_text_skip_space(const char *text) {
    while (is_blank(*text) || is_no_break_space(text)) {
        text += is_blank(*text) ? 1 : 2;
    }
    return text;
}

char *avd_text_trim(char *text) {
    text += avd_text_skip_space(text) - text;
    char *end = text + strlen(text);
    while (end > text && (is_blank(end[-1]) || (end - text > 1 && is_no_break_space(end - 2)))) {
        end -= is_blank(end[-1]) ? 1 : 2;
    }
    *end = '\0';
    return text;
}

static bool continues_name(char c) {
    return isalnum((unsigned char)c) || c == '_';
}

bool avd_text_has_name(const char *text, const char *name) {
    size_t length = strlen(name);
    for (const char *c = text; *c; c++) {
        if ((c == text || !continues_name(c[-1])) && !strncasecmp(c, name, length) &&
            !continues_name(c[length])) {
            return true;
        }
    }
    return false;
}

void avd_name_list_add(avd_name_list *list, const char *name) {
    static const char MORE[] = ", ...";
    size_t used = strlen(list->text), room = sizeof list->text - used;
    if (strstr(list->text, MORE)) {
        return;
    }
    if (strlen(name) + strlen(", ") + sizeof MORE <= room) {
        snprintf(list->text + used, room, "%s%s", used ? ", " : "", name);
    } else {
        snprintf(list->text + used, room, "%s", MORE);
    }
}
