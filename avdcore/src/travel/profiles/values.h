/* Reading the values of tags. None of it depends on the locale, and each accepts NULL. */
#ifndef AVD_TRAVEL_PROFILES_VALUES_H
#define AVD_TRAVEL_PROFILES_VALUES_H

#include <stdbool.h>

/* Whether a value, or one of several that are parted by semicolons, is among words that are parted
 * by spaces. */
bool avd_value_is(const char *value, const char *words);

/* A `maxspeed` in km/h, the lowest of several, or 0 if it gives no number. */
double avd_value_speed(const char *value);

/* A `duration` in minutes, or 0. */
double avd_value_minutes(const char *value);

#endif
