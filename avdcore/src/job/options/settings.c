/* The life of the settings, driven by the table so that a new option needs nothing here. */
#include "job/options/table.h"

#include <math.h>
#include <string.h>

bool avd_settings_init(avd_settings *settings, const avd_command *command) {
    *settings =
        (avd_settings){.command = command, .given = calloc(avd_option_count, sizeof(avd_given))};
    for (const avd_option_row *row = avd_option_table; row < avd_option_table + avd_option_count;
         row++) {
        const avd_option_type type = row->option.type;
        if (row->member && type >= AVD_OPTION_NUMBER && type <= AVD_OPTION_NON_NEGATIVE) {
            double *numbers = (double *)((char *)settings + row->member);
            for (size_t k = 0; k < avd_option_argument_count(&row->option); k++) {
                numbers[k] = NAN;
            }
        }
    }
    return settings->given != NULL;
}

void avd_settings_free(avd_settings *settings) {
    for (size_t i = 0; settings->given && i < avd_option_count; i++) {
        free((void *)settings->given[i].words);
        avd_array_free(&settings->given[i].inputs);
    }
    free(settings->given);
    avd_array_free(&settings->sites);
}

const avd_option *avd_settings_option(const avd_settings *settings, const char *key,
                                      avd_report *report) {
    const avd_option *option = avd_option_find(settings->command, key);
    if (option && option->commands & settings->command->bit) {
        return option;
    }
    const avd_option *similar = avd_option_suggest(settings->command, ~0U, key);
    if (option) {
        (void)avd_report_usage(report, "%s has no meaning for this command", option->name);
    } else if (similar) {
        (void)avd_report_usage(report, "there is no option %s; did you mean %s?", key,
                               similar->name);
    } else {
        (void)avd_report_usage(report, "there is no option %s", key);
    }
    return NULL;
}

avd_given *avd_settings_given(const avd_settings *settings, const char *key) {
    return &settings->given[avd_option_index(avd_option_find(settings->command, key))];
}

bool avd_is_given(const avd_settings *settings, const char *key) {
    const avd_given *given = avd_settings_given(settings, key);
    return given->words || given->inputs.count;
}

const char *avd_settings_word(const avd_settings *settings, const char *key) {
    const char **words = avd_settings_given(settings, key)->words;
    return words ? words[0] : NULL;
}

const avd_input *avd_settings_input(const avd_settings *settings, const char *key) {
    return avd_settings_given(settings, key)->inputs.items;
}

avd_inputs *avd_settings_inputs(const avd_settings *settings, const char *key) {
    return strcmp(key, AVD_SITES) == 0 ? (avd_inputs *)&settings->sites
                                       : &avd_settings_given(settings, key)->inputs;
}

const char *avd_settings_name(const avd_settings *settings) {
    const char *name = avd_settings_word(settings, "nln");
    return name ? name : settings->command->name;
}
