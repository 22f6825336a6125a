#include "cli/words.h"

#include <cpl_string.h>
#include <string.h>

static bool refuse_option(const avd_command *command, const char *word, avd_report *report) {
    const avd_option *known = avd_option_find(command, word);
    if (known && !(known->front_ends & AVD_FOR_SHELL)) {
        return avd_report_usage(report, "there is no option %s; name layers after the source",
                                word);
    }
    if (known) {
        return avd_report_usage(report, "%s has no meaning for this command", word);
    }
    const avd_option *similar = avd_option_suggest(command, AVD_FOR_SHELL, word);
    return similar ? avd_report_usage(report, "there is no option %s; did you mean %s?", word,
                                      similar->name)
                   : avd_report_usage(report, "there is no option %s", word);
}

/* Two kinds of option take a varying number of words, which the first of them tells. */
static size_t words_wanted(const avd_option *option, const char *first) {
    if (first && option->type == AVD_OPTION_AREA && CPLGetValueType(first) != CPL_VALUE_STRING) {
        return 4;
    }
    if (first && option->type == AVD_OPTION_PAIRS && strchr(first, '=')) {
        return 1;
    }
    return avd_option_argument_count(option);
}

/* Reads the option at `*words`, and leaves `*words` at its last argument. */
static bool read_option(avd_ogr_job *ogr, const char *const **words, avd_report *report) {
    const avd_option *option = avd_option_find(ogr->command, **words);
    if (!option || !(option->commands & ogr->command->bit) ||
        !(option->front_ends & AVD_FOR_SHELL)) {
        return refuse_option(ogr->command, **words, report);
    }
    const char *const *arguments = *words + 1;
    const size_t count = words_wanted(option, arguments[0]);
    for (size_t i = 0; i < count; i++) {
        if (!arguments[i] || (arguments[i][0] == '-' && avd_option_find(NULL, arguments[i]))) {
            return avd_report_usage(report, "%s must be followed by %s", option->name,
                                    count == 4 ? "XMIN YMIN XMAX YMAX" : option->arguments);
        }
    }
    *words += count;
    return avd_job_set_words(ogr->job, option->key, arguments, count, report);
}

bool avd_read_words(avd_ogr_job *ogr, const char *const *words, const char **destination,
                    avd_report *report) {
    bool ok = true, options_ended = false;
    for (*destination = NULL; ok && *words; words++) {
        if (!options_ended && strcmp(*words, "--") == 0) {
            options_ended = true;
        } else if (!options_ended && (*words)[0] == '-') {
            ok = read_option(ogr, &words, report);
        } else if (!*destination) {
            *destination = *words;
        } else if (!ogr->path) {
            ogr->path = CPLStrdup(*words);
        } else {
            ok = avd_job_set_words(ogr->job, "layer", words, 1, report);
        }
    }
    return ok;
}
