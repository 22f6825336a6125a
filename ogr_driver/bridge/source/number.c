/* A text is scanned once with each mark as the decimal one. It is ambiguous if both scans pass. */
#include "bridge/source/number.h"

#include "bridge/source/text.h"

#include <cpl_conv.h>
#include <string.h>

/* Characters. Room for the largest double written out in full, with decimals. */
#define MAX_NUMBER_LENGTH 400

typedef struct scan {
    const char *next;
    char plain[MAX_NUMBER_LENGTH + 1]; /* the number as strtod wants it; no longer than the text */
    size_t length;
    bool has_decimal_mark, has_group_mark;
} scan;

static bool skip(scan *state, const char *prefix) {
    if (*state->next != *prefix || strncmp(state->next, prefix, strlen(prefix)) != 0) {
        return false;
    }
    state->next += strlen(prefix);
    return true;
}

static size_t take_digits(scan *state) {
    size_t count = 0;
    for (; *state->next >= '0' && *state->next <= '9'; count++) {
        state->plain[state->length++] = *state->next++;
    }
    return count;
}

static void take_sign(scan *state) {
    if (skip(state, "-") || skip(state, "\u2212")) {
        state->plain[state->length++] = '-';
    } else {
        skip(state, "+");
    }
}

/* Takes groups of three digits, all behind the same separator. False if one has another size. */
static bool take_groups(scan *state, const char *group_mark) {
    const char *separators[] = {group_mark, " ", "'", "\u00a0", "\u202f", "\u2009", "\u2019"};
    for (size_t i = 0; i < sizeof separators / sizeof *separators; i++) {
        bool found = false;
        while (*avd_text_skip_space(state->next) && skip(state, separators[i])) {
            if (take_digits(state) != 3) {
                return false;
            }
            found = true;
        }
        if (found) {
            state->has_group_mark = i == 0;
            break;
        }
    }
    return true;
}

static bool scan_number(const char *text, char decimal_mark, scan *state) {
    state->next = avd_text_skip_space(text);
    state->length = 0;
    state->has_decimal_mark = state->has_group_mark = false;
    if (strnlen(state->next, MAX_NUMBER_LENGTH + 1) > MAX_NUMBER_LENGTH) {
        return false;
    }
    take_sign(state);
    bool leading_zero = *state->next == '0';
    size_t digits = take_digits(state);
    size_t first_group_end = state->length;
    if (digits >= 1 && digits <= 3 && !leading_zero && *state->next != decimal_mark &&
        !take_groups(state, decimal_mark == '.' ? "," : ".")) {
        return false;
    }
    bool grouped = state->length > first_group_end;
    if (*state->next == decimal_mark) {
        state->next++;
        state->plain[state->length++] = '.';
        state->has_decimal_mark = true;
        digits += take_digits(state);
    }
    if (!grouped && (skip(state, "e") || skip(state, "E"))) {
        state->plain[state->length++] = 'e';
        take_sign(state);
        if (!take_digits(state)) {
            return false;
        }
    }
    state->plain[state->length] = '\0';
    return digits && !*avd_text_skip_space(state->next);
}

unsigned avd_number_form(const char *text) {
    scan point, comma;
    bool by_point = scan_number(text, '.', &point);
    if (by_point && !point.has_decimal_mark && !point.has_group_mark) {
        return AVD_NUMBER_BARE;
    }
    bool by_comma = scan_number(text, ',', &comma);
    if (by_point && by_comma) {
        return point.has_decimal_mark ? AVD_NUMBER_POINT_EITHER : AVD_NUMBER_COMMA_EITHER;
    }
    if (by_point) {
        return (point.has_decimal_mark ? AVD_NUMBER_POINT_DECIMAL : 0U) |
               (point.has_group_mark ? AVD_NUMBER_COMMA_GROUPS : 0U);
    }
    if (by_comma) {
        return (comma.has_decimal_mark ? AVD_NUMBER_COMMA_DECIMAL : 0U) |
               (comma.has_group_mark ? AVD_NUMBER_POINT_GROUPS : 0U);
    }
    return 0;
}

bool avd_number_read(const char *text, avd_marks marks, double *value) {
    unsigned form = avd_number_form(text);
    bool comma_is_decimal = form & (AVD_NUMBER_COMMA_DECIMAL | AVD_NUMBER_POINT_GROUPS);
    if (form == AVD_NUMBER_POINT_EITHER || form == AVD_NUMBER_COMMA_EITHER) {
        avd_mark_role role = form == AVD_NUMBER_POINT_EITHER ? marks.point : marks.comma;
        if (role == AVD_MARK_UNKNOWN) {
            return false;
        }
        comma_is_decimal = (form == AVD_NUMBER_COMMA_EITHER) == (role == AVD_MARK_DECIMAL);
    }
    scan state;
    if (!scan_number(text, comma_is_decimal ? ',' : '.', &state)) {
        return false;
    }
    *value = CPLStrtod(state.plain, NULL);
    return true;
}
