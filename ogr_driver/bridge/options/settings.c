/* The life of the settings, driven by the table so that a new option needs nothing here. */
#include "bridge/options/settings.h"

#include "bridge/options/table.h"

#include <cpl_string.h>
#include <math.h>

void avd_settings_init(avd_settings *settings, avd_command command) {
    *settings = (avd_settings){.command = command};
    for (size_t i = 0; i < avd_option_count; i++) {
        const avd_option *option = &avd_option_table[i];
        if (option->type == AVD_OPTION_NUMBER || option->type == AVD_OPTION_POSITIVE ||
            option->type == AVD_OPTION_NON_NEGATIVE) {
            double *numbers = avd_option_member(option, settings);
            for (size_t k = 0; k < avd_option_argument_count(option); k++) {
                numbers[k] = NAN;
            }
        }
    }
}

void avd_settings_free(avd_settings *settings) {
    for (size_t i = 0; i < avd_option_count; i++) {
        const avd_option *option = &avd_option_table[i];
        void *member = avd_option_member(option, settings);
        if (option->type == AVD_OPTION_TEXT || option->type == AVD_OPTION_AREA) {
            CPLFree(*(char **)member);
        } else if (option->type == AVD_OPTION_WORDS || option->type == AVD_OPTION_LIST ||
                   option->type == AVD_OPTION_PAIRS) {
            CSLDestroy(*(char ***)member);
        }
    }
    CPLFree(settings->destination);
    CPLFree(settings->source);
    avd_settings_init(settings, settings->command);
}
