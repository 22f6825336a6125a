/* Any bytes as a command line and as open options, a word on each line. They are only parsed and
 * checked: nothing is opened. Options are accepted, or refused with a message. */
#include "cli/words.h"
#include "fuzz.h"
#include "gdal/options.h"

#include <cpl_string.h>
#include <math.h>
#include <string.h>

static void check_numbers(const avd_ogr_job *ogr) {
    for (size_t i = 0; avd_option_at(i); i++) {
        const avd_option *option = avd_option_at(i);
        const char *word = avd_ogr_job_word(ogr, option->key);
        if (word && option->commands & ogr->command->bit && option->type >= AVD_OPTION_NUMBER &&
            option->type <= AVD_OPTION_COUNT) {
            const double value = strtod(word, NULL);
            require(isfinite(value) && (option->type == AVD_OPTION_NUMBER || value > 0 ||
                                        (option->type == AVD_OPTION_NON_NEGATIVE && value == 0)));
        }
    }
}

static void conclude(avd_ogr_job *ogr, bool ok, avd_report *report) {
    if (ok) {
        check_numbers(ogr);
        ok = avd_job_check(ogr->job, report);
    }
    require(ok ? !report->fault : report->fault == AVD_FAULT_USAGE && *report->message);
    avd_ogr_job_close(ogr);
}

static void try_command_line(char **words, const avd_command *command) {
    avd_report report = {0};
    avd_ogr_job ogr = {0};
    const char *destination;
    require(avd_ogr_job_create(&ogr, command, NULL, &report));
    conclude(&ogr, avd_read_words(&ogr, (const char *const *)words, &destination, &report),
             &report);
}

static void try_open_options(char **words) {
    avd_report report = {0};
    avd_ogr_job ogr = {0};
    char **pairs = NULL;
    require(avd_ogr_job_create(&ogr, avd_driver_command(), NULL, &report));
    for (; words[0] && words[1]; words += 2) {
        pairs = CSLAddNameValue(pairs, words[0], words[1]);
    }
    conclude(&ogr, avd_open_options_read(ogr.job, (const char *const *)pairs, &report), &report);
    CSLDestroy(pairs);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = calloc(size + 1, 1);
    require(text);
    memcpy(text, data, size);
    char **words = CSLTokenizeString2(text, "\n", CSLT_ALLOWEMPTYTOKENS);
    for (size_t i = 0; avd_command_at(i); i++) {
        try_command_line(words, avd_command_at(i));
    }
    try_open_options(words);
    CSLDestroy(words);
    free(text);
    return 0;
}
