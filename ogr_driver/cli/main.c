/* The avd command: finds the command, reads its options, and turns the report into messages
 * and an exit status. Only cli/ prints. */
#include "cli/help.h"
#include "cli/run.h"
#include "cli/words.h"

#include <cpl_string.h>
#include <geos_c.h>
#include <proj.h>
#include <string.h>

static void print_warning(const char *message, void *context) {
    (void)context;
    (void)fprintf(stderr, "avd: warning: %s\n", message);
}

static void print_version(void) {
    printf("avd %s (GDAL %s, PROJ %s, GEOS %.*s)\n", avd_version(), GDALVersionInfo("RELEASE_NAME"),
           proj_info().version, (int)strcspn(GEOSversion(), "-"), GEOSversion());
}

static bool is_option(const char *word, const char *name) {
    return word[0] == '-' && avd_option_find(NULL, word) == avd_option_find(NULL, name);
}

/* The command is the first word, or else the first that names one, since options may stand
 * anywhere. It is taken out of `words`. */
static const avd_command *take_command(char **words) {
    for (char **word = words; *word; word++) {
        const avd_command *command = avd_command_find(*word, false);
        if (command) {
            memmove(word, word + 1, (size_t)CSLCount(word) * sizeof *word);
            return command;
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

static bool run_without_command(char **words, avd_report *report) {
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
    const avd_command *similar = avd_command_find(words[0], true);
    if (similar) {
        return avd_report_usage(report, "there is no command '%s'; did you mean %s?", words[0],
                                similar->name);
    }
    char names[256] = "";
    AVD_FOR_EACH_COMMAND (each) {
        CPLStrlcat(names, CPLSPrintf("%s%s", *names ? ", " : "", each->name), sizeof names);
    }
    return avd_report_usage(report, "'%s' is not a command; start with one of: %s", words[0],
                            names);
}

static void configure_gdal(const avd_job *job) {
    for (const char *const *pair = avd_job_get(job, "config"); pair && *pair; pair++) {
        char *key = NULL;
        const char *value = CPLParseNameValue(*pair, &key);
        if (key) {
            CPLSetConfigOption(key, value);
        }
        CPLFree(key);
    }
    GDALAllRegister();
}

static bool run_job(avd_ogr_job *ogr, const char *destination, avd_report *report) {
    const avd_command *command = ogr->command;
    if (avd_job_get(ogr->job, "help")) {
        avd_print_help(command);
        return true;
    }
    if (avd_job_get(ogr->job, "version")) {
        print_version();
        return true;
    }
    if (!ogr->path) {
        return avd_report_usage(report,
                                "%s needs a destination and then a source: avd %s %s"
                                "[options] " AVD_ARGUMENTS,
                                command->name, command->name, avd_command_usage(command));
    }
    if (!avd_job_check(ogr->job, report)) {
        return false;
    }
    avd_report_capture_gdal(report);
    configure_gdal(ogr->job);
    const bool ok = avd_run_command(ogr, destination, report);
    avd_ogr_job_close(ogr);
    avd_report_release_gdal();
    GDALDestroy();
    return ok;
}

static bool run_command(const avd_command *command, char **words, avd_report *report) {
    const avd_host watcher = avd_terminal_watcher();
    avd_ogr_job ogr = {0};
    const char *destination;
    const bool ok = avd_ogr_job_create(&ogr, command, &watcher, report) &&
                    avd_read_words(&ogr, (const char *const *)words, &destination, report) &&
                    run_job(&ogr, destination, report);
    avd_ogr_job_close(&ogr);
    return ok;
}

int main(int count, char **arguments) {
    avd_report report = {.warn = print_warning};
    char **words = arguments + (count > 0);
    const bool wants_help = words[0] && strcmp(words[0], "help") == 0;
    const avd_command *command = take_command(words);
    bool ok = true;
    if (command && wants_help) {
        avd_print_help(command);
    } else {
        ok = command ? run_command(command, words, &report) : run_without_command(words, &report);
    }
    if (ok) {
        return 0;
    }
    (void)fprintf(stderr, "avd: error: %s\n", report.message);
    if (report.fault == AVD_FAULT_USAGE) {
        (void)fprintf(stderr, "See 'avd %s%s--help'.\n", command ? command->name : "",
                      command ? " " : "");
        return AVD_FAULT_USAGE;
    }
    return AVD_FAULT_FAILURE;
}
