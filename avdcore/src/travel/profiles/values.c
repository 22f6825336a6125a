#include "travel/profiles/values.h"

#include <math.h>
#include <string.h>

#define KM_PER_MILE 1.609344
#define KM_PER_SEA_MILE 1.852
#define DIGITS "0123456789"

static const char *skip(const char *text, const char *characters) {
    return text + strspn(text, characters);
}

static bool is_among(const char *text, size_t length, const char *words) {
    for (; *words; words = skip(words + strcspn(words, " "), " ")) {
        if (*words == *text && strcspn(words, " ") == length && strncmp(words, text, length) == 0) {
            return true;
        }
    }
    return false;
}

bool avd_value_is(const char *value, const char *words) {
    for (; value && *value; value = skip(value + strcspn(value, "; "), "; ")) {
        if (is_among(value, strcspn(value, "; "), words)) {
            return true;
        }
    }
    return false;
}

/* Reads digits with perhaps a fraction, and moves past them. */
static double take_number(const char **text) {
    double number = 0, unit = 1;
    const char *c = *text;
    for (const char *end = skip(c, DIGITS); c < end; c++) {
        number = 10 * number + (*c - '0');
    }
    if (c > *text && (*c == '.' || *c == ',')) {
        for (const char *end = skip(++c, DIGITS); c < end; c++) {
            unit /= 10;
            number += unit * (*c - '0');
        }
    }
    *text = c;
    return number;
}

/* The limits that are written as words, with or without a country such as "DE:". Countries differ,
 * so these are their commonest values. */
static double named_speed(const char *name, size_t length) {
    static const struct {
        const char *names;
        double speed;
    } named[] = {{"walk living_street", 7},
                 {"bicycle_road", 30},
                 {"urban nsl_restricted", 50},
                 {"rural nsl_single", 90},
                 {"trunk nsl_dual", 110},
                 {"motorway", 130},
                 {"none", 140}};
    for (size_t i = 0; i < sizeof named / sizeof *named; i++) {
        if (is_among(name, length, named[i].names)) {
            return named[i].speed;
        }
    }
    return 0;
}

static double one_speed(const char *text) {
    const bool is_in_miles = strncmp(text, "GB:", 3) == 0 || strncmp(text, "US:", 3) == 0;
    const size_t country = strcspn(text, ":;|");
    text += text[country] == ':' ? country + 1 : 0;
    text = strncmp(text, "zone", 4) == 0 ? skip(text + 4, ":") : text;
    const double number = take_number(&text);
    text = skip(text, " ");
    const size_t length = strcspn(text, " ;|");
    if (number == 0) {
        return named_speed(text, length);
    }
    if (is_among(text, length, "mph MPH") || (length == 0 && is_in_miles)) {
        return number * KM_PER_MILE;
    }
    if (is_among(text, length, "knots")) {
        return number * KM_PER_SEA_MILE;
    }
    return length == 0 || is_among(text, length, "km/h kmh kph kmph") ? number : 0;
}

double avd_value_speed(const char *value) {
    double lowest = INFINITY;
    for (; value && *value; value = skip(value + strcspn(value, ";|"), ";| ")) {
        const double speed = one_speed(value);
        lowest = speed >= 1 ? fmin(lowest, speed) : lowest;
    }
    return isfinite(lowest) ? lowest : 0;
}

/* As in PT1H30M. */
static double iso_minutes(const char *text) {
    double minutes = 0;
    while (*(text = skip(text, "PT"))) {
        const double number = take_number(&text);
        const char unit = *text++;
        if (!unit || !strchr("DHMS", unit)) {
            return 0;
        }
        minutes += number * (unit == 'D' ? 1440 : unit == 'H' ? 60 : unit == 'M' ? 1 : 1.0 / 60);
    }
    return minutes;
}

/* mm, hh:mm or hh:mm:ss. */
static double clock_minutes(const char *text) {
    double sum = take_number(&text);
    int colons = 0;
    for (; *text == ':' && colons < 2; colons++) {
        text++;
        sum = 60 * sum + take_number(&text);
    }
    return *text ? 0 : colons == 2 ? sum / 60 : sum;
}

double avd_value_minutes(const char *value) {
    const double minutes = !value ? 0 : *value == 'P' ? iso_minutes(value) : clock_minutes(value);
    return isfinite(minutes) ? minutes : 0;
}
