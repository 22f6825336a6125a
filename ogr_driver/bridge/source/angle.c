/* Degrees, minutes and seconds come in this order, each with its own sign or none. Only the last
 * may have decimals, and a minus cannot go with a letter. */
#include "bridge/source/angle.h"

#include "bridge/source/text.h"

#include <cpl_conv.h>
#include <ctype.h>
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

/* 1 or -1, or 0 if no letter comes next. */
static int take_side(const char **text, const char *sides) {
    const char *side = **text ? strchr(sides, toupper((unsigned char)**text)) : NULL;
    if (!side) {
        return 0;
    }
    *text = avd_text_skip_space(*text + 1);
    return side == sides ? 1 : -1;
}

static bool take_amount(const char **text, double *amount, bool *has_decimals) {
    char plain[40];
    const size_t whole = strspn(*text, DIGITS);
    *has_decimals = (*text)[whole] == '.' || (*text)[whole] == ',';
    const size_t length = *has_decimals ? whole + 1 + strspn(*text + whole + 1, DIGITS) : whole;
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

bool avd_angle_read(const char *text, const char *sides, double *degrees) {
    static const char *const SIGNS[][5] = {{"\u00b0", "\u00ba", "\u02da"},
                                           {"'", "\u2032", "\u2019"},
                                           {"\"", "''", "\u2033", "\u201d"}};
    static const char *const MINUS[] = {"-", "\u2212", NULL};
    static const double PER_DEGREE[] = {1, 60, 3600};
    text = avd_text_skip_space(text);
    const bool negative = take_any(&text, MINUS);
    int side = take_side(&text, sides), parts = 0;
    bool has_degree_sign = false, has_decimals = false;
    double sum = 0;
    for (double amount; parts < 3 && !has_decimals && isdigit((unsigned char)*text); parts++) {
        if (!take_amount(&text, &amount, &has_decimals) || (parts > 0 && amount >= 60)) {
            return false;
        }
        sum += amount / PER_DEGREE[parts];
        has_degree_sign |= take_any(&text, SIGNS[parts]) && parts == 0;
    }
    side = side ? side : take_side(&text, sides);
    *degrees = negative || side < 0 ? -sum : sum;
    return parts > 0 && !*text && (side ? !negative : has_degree_sign);
}
