/* From words to settings: a command line, or a GDAL driver's open options. */
#ifndef AVD_BRIDGE_OPTIONS_PARSE_H
#define AVD_BRIDGE_OPTIONS_PARSE_H

#include "bridge/options/settings.h"
#include "bridge/report.h"

/* Reads options and DST SRC [LAYER...], in any order, from the words after the command's name.
 * The list ends with NULL. */
bool avd_settings_parse(avd_settings *settings, const char *const *words, avd_report *report);

/* Reads one open option, such as CENTER with "120000,480000" or FARTHEST with "YES". */
bool avd_settings_set_open_option(avd_settings *settings, const char *key, const char *value,
                                  avd_report *report);

/* The open options as GDAL_DMD_OPENOPTIONLIST wants them. Free it with CPLFree. */
char *avd_open_option_list(void);

/* Refuses options that contradict each other or lack their partner. Call it once all are read. */
bool avd_settings_check(const avd_settings *settings, avd_report *report);

/* Reads exactly `count` finite numbers between spaces or commas. */
bool avd_parse_numbers(const char *text, size_t count, double *numbers);

/* Whether a single typing slip turns one name into the other. */
bool avd_is_near_miss(const char *typed, const char *name);

#endif
