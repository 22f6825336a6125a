/* The avd command: finds the subcommand, reads its options, and turns the report into messages
 * and an exit status. Only cli/ prints. */
#include "bridge/options/parse.h"
#include "cli/help.h"

#include <cpl_string.h>
#include <geos_c.h>
#include <proj.h>
#include <string.h>

#define ADDRESS_OF(name) &avd_##name##_subcommand,
const avd_subcommand *const avd_subcommands[] = {AVD_EACH_SUBCOMMAND(ADDRESS_OF) NULL};

static void print_warning(const char *message, void *context) {
    (void)context;
    (void)fprintf(stderr, "avd: warning: %s\n", message);
}

static void print_version(void) {
    printf("avd %s (GDAL %s, PROJ %s, GEOS %.*s)\n", avd_version(), GDALVersionInfo("RELEASE_NAME"),
           proj_info().version, (int)strcspn(GEOSversion(), "-"), GEOSversion());
}

static bool is_option(const char *word, const char *name) {
    return word[0] == '-' && avd_option_find(word) == avd_option_find(name);
}

/* The subcommand is the first word, or else the first that names one, since options may stand
 * anywhere. It is taken out of `words`. */
static const avd_subcommand *take_subcommand(char **words) {
    for (char **word = words; *word; word++) {
        for (const avd_subcommand *const *each = avd_subcommands; *each; each++) {
            if (strcmp(*word, (*each)->name) == 0) {
                memmove(word, word + 1, (size_t)CSLCount(word) * sizeof *word);
                return *each;
            }
        }
        if (words[0][0] != '-' && strcmp(words[0], "help") != 0) {
            break;
        }
    }
    return NULL;
}

static bool generate(const char *what, avd_report *report) {
    if (what && strcmp(what, "man") == 0) {
        avd_print_man_page();
    } else if (what && strcmp(what, "bash") == 0) {
        avd_print_completion();
    } else if (what && strcmp(what, "reference") == 0) {
        avd_print_reference();
    } else {
        return avd_report_usage(report, "--generate takes man, bash or reference");
    }
    return true;
}

static bool run_without_subcommand(char **words, avd_report *report) {
    if (!words[0]) {
        return avd_report_usage(report, "usage: avd COMMAND [options] " AVD_ARGUMENTS);
    }
    if (is_option(words[0], "--help") || strcmp(words[0], "help") == 0) {
        avd_print_overview();
        return true;
    }
    if (is_option(words[0], "--version")) {
        print_version();
        return true;
    }
    if (strcmp(words[0], "--generate") == 0) {
        return generate(words[1], report);
    }
    char names[256] = "";
    for (const avd_subcommand *const *each = avd_subcommands; *each; each++) {
        if (avd_is_near_miss(words[0], (*each)->name)) {
            return avd_report_usage(report, "there is no command '%s'; did you mean %s?", words[0],
                                    (*each)->name);
        }
        CPLStrlcat(names, CPLSPrintf("%s%s", *names ? ", " : "", (*each)->name), sizeof names);
    }
    return avd_report_usage(report, "'%s' is not a command; start with one of: %s", words[0],
                            names);
}

static void configure_gdal(const avd_settings *settings) {
    for (char **pair = settings->config; pair && *pair; pair++) {
        char *key = NULL;
        const char *value = CPLParseNameValue(*pair, &key);
        if (key) {
            CPLSetConfigOption(key, value);
        }
        CPLFree(key);
    }
    GDALAllRegister();
}

static bool run_settings(const avd_subcommand *subcommand, const avd_settings *settings,
                         avd_report *report) {
    if (settings->help) {
        avd_print_help(subcommand);
        return true;
    }
    if (settings->version) {
        print_version();
        return true;
    }
    if (!settings->source) {
        return avd_report_usage(report,
                                "%s needs a destination and then a source: avd %s %s"
                                "[options] " AVD_ARGUMENTS,
                                subcommand->name, subcommand->name, subcommand->usage);
    }
    if (!avd_settings_check(settings, report)) {
        return false;
    }
    avd_report_capture_gdal(report);
    configure_gdal(settings);
    const bool ok = avd_job_run(subcommand->name, subcommand->run, settings, report);
    avd_report_release_gdal();
    GDALDestroy();
    return ok;
}

static bool run_subcommand(const avd_subcommand *subcommand, char **words, avd_report *report) {
    avd_settings settings;
    avd_settings_init(&settings, subcommand->command);
    const bool ok = avd_settings_parse(&settings, (const char *const *)words, report) &&
                    run_settings(subcommand, &settings, report);
    avd_settings_free(&settings);
    return ok;
}

int main(int count, char **arguments) {
    avd_report report = {.warn = print_warning};
    char **words = arguments + (count > 0);
    const bool wants_help = words[0] && strcmp(words[0], "help") == 0;
    const avd_subcommand *subcommand = take_subcommand(words);
    bool ok = true;
    if (subcommand && wants_help) {
        avd_print_help(subcommand);
    } else {
        ok = subcommand ? run_subcommand(subcommand, words, &report)
                        : run_without_subcommand(words, &report);
    }
    if (ok) {
        return 0;
    }
    (void)fprintf(stderr, "avd: error: %s\n", report.message);
    if (report.fault == AVD_FAULT_USAGE) {
        (void)fprintf(stderr, "See 'avd %s%s--help'.\n", subcommand ? subcommand->name : "",
                      subcommand ? " " : "");
        return AVD_FAULT_USAGE;
    }
    return AVD_FAULT_FAILURE;
}
