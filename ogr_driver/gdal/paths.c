/* Tells paths from what else an option can hold: connection strings, boxes, WKT and CRS codes. */
#include "gdal/paths.h"

#include <cpl_string.h>
#include <string.h>

char *avd_true_path(const char *path) {
    char *resolved = realpath(path, NULL);
    char *copy = CPLStrdup(resolved ? resolved : path);
    free(resolved);
    return copy;
}

/* The length of what may stand before a path, as in /vsizip/stores.zip/stores.shp. */
static size_t prefix_length(const char *text) {
    static const char *const prefixes[] = {AVD_PREFIX, "CSV:",      "/vsizip/{",
                                           "/vsizip/", "/vsigzip/", "/vsitar/"};
    for (size_t i = 0; i < AVD_COUNT_OF(prefixes); i++) {
        if (STARTS_WITH_CI(text, prefixes[i])) {
            return strlen(prefixes[i]);
        }
    }
    return 0;
}

static bool is_connection(const char *text) {
    return text[strcspn(text, ":/.")] == ':';
}

/* The path is what follows the first `skip` bytes of the text. Unless it is `surely_path`, it
 * counts as one only if there is such a file. */
static void anchor(char **text, size_t skip, const char *folder, bool surely_path) {
    const char *path = *text + skip;
    if (*path == '/') {
        return;
    }
    const size_t size = strlen(*text) + strlen(folder) + 2;
    char *anchored = CPLMalloc(size);
    snprintf(anchored, size, "%.*s%s/%s", (int)skip, *text, folder, path);
    VSIStatBufL status;
    const bool is_path = surely_path || VSIStatL(anchored + skip, &status) == 0;
    CPLFree(is_path ? *text : anchored);
    *text = is_path ? anchored : *text;
}

static void anchor_source(char **source, const char *folder, bool surely_source) {
    size_t skip = 0;
    while (prefix_length(*source + skip)) {
        skip += prefix_length(*source + skip);
    }
    anchor(source, skip, folder, surely_source && !is_connection(*source + skip));
}

static bool anchor_option(avd_ogr_job *ogr, const avd_option *option, const char *folder,
                          avd_report *report) {
    const char *given = avd_ogr_job_word(ogr, option->key);
    if (!given || !(option->commands & ogr->command->bit)) {
        return true;
    }
    char *text = CPLStrdup(given);
    if (option->type == AVD_OPTION_SOURCE || option->type == AVD_OPTION_AREA) {
        anchor_source(&text, folder,
                      option->type == AVD_OPTION_SOURCE || !avd_option_spells_area(text));
    } else if ((EQUAL(option->key, "where") || EQUAL(option->key, "sql")) && *text == '@') {
        anchor(&text, 1, folder, true);
    } else if (EQUAL(option->arguments, "CRS")) {
        anchor(&text, 0, folder, false);
    }
    const bool ok = strcmp(text, given) == 0 ||
                    avd_job_set_words(ogr->job, option->key, (const char *const *)&text, 1, report);
    CPLFree(text);
    return ok;
}

bool avd_anchor_paths(avd_ogr_job *ogr, const char *recipe, avd_report *report) {
    char *home = avd_true_path(recipe), *folder = CPLStrdup(CPLGetDirname(home));
    anchor_source(&ogr->path, folder, true);
    bool ok = true;
    for (size_t i = 0; ok && avd_option_at(i); i++) {
        ok = anchor_option(ogr, avd_option_at(i), folder, report);
    }
    CPLFree(folder);
    CPLFree(home);
    return ok;
}
