/* Degrees, minutes and seconds come in this order, each with its own sign or none. Only the last
 * may have a fraction, and a minus cannot go with a letter. */
#include "bridge/source/angle.h"

#include "bridge/source/name.h"
#include "bridge/source/text.h"

#include <cpl_conv.h>
#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define DIGITS "0123456789"
#define MOST_WHOLE_DIGITS 3

static bool take_any(const char **text, const char *const *signs) {
    for (; *signs; signs++) {
        if (strncmp(*text, *signs, strlen(*signs)) == 0) {
            *text = avd_text_skip_space(*text + strlen(*signs));
            return true;
        }
    }
    return false;
}

int avd_angle_side(const char *text, int axis, int letter_o) {
    const avd_name name = avd_name_read(text);
    return name.rest ? 0 : avd_name_side(name.flags, axis, letter_o);
}

/* 1 or -1, or 0 if no hemisphere comes next. */
static int take_side(const char **text, int axis, int letter_o) {
    char word[16];
    int length = 0;
    while (isalpha((unsigned char)(*text)[length]) ||
           ((*text)[length] == '\xc3' && (*text)[length + 1])) {
        length += (*text)[length] == '\xc3' ? 2 : 1;
    }
    if (!length || snprintf(word, sizeof word, "%.*s", length, *text) >= (int)sizeof word) {
        return 0;
    }
    const int side = avd_angle_side(word, axis, letter_o);
    *text = side ? avd_text_skip_space(*text + length) : *text;
    return side;
}

static bool take_amount(const char **text, double *amount) {
    char plain[40];
    const size_t whole = strspn(*text, DIGITS);
    const bool has_decimals = (*text)[whole] == '.' || (*text)[whole] == ',';
    const size_t length = has_decimals ? whole + 1 + strspn(*text + whole + 1, DIGITS) : whole;
    if (whole == 0 || whole > MOST_WHOLE_DIGITS || length >= sizeof plain) {
        return false;
    }
    memcpy(plain, *text, length);
    plain[whole] = '.';
    plain[length] = '\0';
    *amount = CPLAtof(plain);
    *text = avd_text_skip_space(*text + length);
    return true;
}

bool avd_angle_read(const char *text, int axis, int letter_o, avd_angle *angle) {
    static const char *const SIGNS[][7] = {
        {"\u00b0", "\u00ba", "\u02da", "deg"},
        {"'", "\u2032", "\u2019", "\u00b4"},
        {"\"", "''", "\u2033", "\u201d", "\u00b4\u00b4", "\u2019\u2019"}};
    static const char *const MINUS[] = {"-", "\u2212", NULL};
    static const double PER_DEGREE[] = {1, 60, 3600};
    text = avd_text_skip_space(text);
    const bool negative = take_any(&text, MINUS);
    int side = take_side(&text, axis, letter_o), parts = 0;
    bool has_degree_sign = false;
    double sum = 0;
    for (double amount = 0; parts < 3 && amount == floor(amount) && isdigit((unsigned char)*text);
         parts++) {
        if (!take_amount(&text, &amount) || (parts > 0 && amount >= 60)) {
            return false;
        }
        sum += amount / PER_DEGREE[parts];
        text += (*text == ':' || *text == '-') && isdigit((unsigned char)text[-1]) &&
                isdigit((unsigned char)text[1]);
        has_degree_sign |= take_any(&text, SIGNS[parts]) && parts == 0;
    }
    side = side ? side : take_side(&text, axis, letter_o);
    *angle = (avd_angle){negative || side < 0 ? -sum : sum, side, side || has_degree_sign};
    return parts > 0 && !*text && !(side && negative);
}
