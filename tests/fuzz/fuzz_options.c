/* Any bytes as a command line and as open options, a word on each line. They are only parsed and
 * checked: nothing is opened. Settings are accepted, or refused with a message. */
#include "bridge/options/parse.h"
#include "bridge/options/table.h"
#include "fuzz.h"

#include <cpl_string.h>
#include <math.h>
#include <string.h>

/* A number that was not given is NaN. */
static void check_numbers(avd_settings *settings) {
    for (size_t i = 0; i < avd_option_count; i++) {
        const avd_option *option = &avd_option_table[i];
        const double *value = avd_option_member(option, settings);
        if (option->type == AVD_OPTION_POSITIVE) {
            require(isnan(*value) || (isfinite(*value) && *value > 0));
        } else if (option->type == AVD_OPTION_NON_NEGATIVE) {
            require(isnan(*value) || (isfinite(*value) && *value >= 0));
        } else if (option->type == AVD_OPTION_NUMBER) {
            require(!isinf(*value));
        }
    }
}

static void conclude(avd_settings *settings, bool ok, avd_report *report) {
    if (ok) {
        check_numbers(settings);
        ok = avd_settings_check(settings, report);
    }
    require(ok ? !report->fault : report->fault == AVD_FAULT_USAGE && *report->message);
    avd_settings_free(settings);
}

static void try_command_line(char **words, avd_command command) {
    avd_report report = {0};
    avd_settings settings;
    avd_settings_init(&settings, command);
    conclude(&settings, avd_settings_parse(&settings, (const char *const *)words, &report),
             &report);
}

static void try_open_options(char **words) {
    avd_report report = {0};
    avd_settings settings;
    avd_settings_init(&settings, AVD_VORONOI);
    bool ok = true;
    for (; ok && words[0] && words[1]; words += 2) {
        ok = avd_settings_set_open_option(&settings, words[0], words[1], &report);
    }
    conclude(&settings, ok, &report);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = calloc(size + 1, 1);
    require(text);
    memcpy(text, data, size);
    char **words = CSLTokenizeString2(text, "\n", CSLT_ALLOWEMPTYTOKENS);
    for (unsigned command = AVD_VORONOI; command <= AVD_ALONG; command *= 2) {
        try_command_line(words, (avd_command)command);
    }
    try_open_options(words);
    CSLDestroy(words);
    free(text);
    return 0;
}
