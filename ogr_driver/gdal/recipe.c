/* Reads a recipe line by line. The version comes first, so that a newer recipe is refused for its
 * version and not for a key that this release does not know. */
#include "gdal/recipe.h"

#include "bridge/source/text.h"
#include "gdal/options.h"
#include "gdal/paths.h"

#include <cpl_string.h>
#include <string.h>

#define LONGEST_RECIPE 10000000 /* bytes; a study area as WKT can be long */

typedef struct recipe {
    const char *const *overrides;
    avd_ogr_job *ogr;
    char **seen; /* the keys so far */
} recipe;

static bool read_version(const char *key, const char *value, avd_report *report) {
    if (!value || !EQUAL(key, "VERSION")) {
        return avd_report_fail(report, "a recipe starts with VERSION=%d", AVD_RECIPE_VERSION);
    }
    const long version = strtol(value, NULL, 10);
    if (version < 1 || value[strspn(value, "0123456789")] != '\0') {
        return avd_report_fail(report, "VERSION is a whole number from 1, not '%s'", value);
    }
    return version <= AVD_RECIPE_VERSION ||
           avd_report_fail(report,
                           "the recipe has version %s, and avd %s reads up to version %d; "
                           "install a newer avd",
                           value, avd_version(), AVD_RECIPE_VERSION);
}

static bool refuse_key(const char *key, avd_report *report) {
    const avd_option *similar = avd_option_suggest(avd_driver_command(), AVD_FOR_DRIVER, key);
    if (similar) {
        return avd_report_fail(report, "unknown key %s; did you mean %s?", key, similar->name);
    }
    return avd_report_fail(report, "unknown key %s; 'ogrinfo --format AVD' lists the keys", key);
}

static bool is_overridden(const recipe *r, const avd_option *option) {
    bool found = false;
    for (const char *const *pair = r->overrides; pair && *pair; pair++) {
        char *key = NULL;
        CPLParseNameValue(*pair, &key);
        found |= key && avd_open_option_find(key) == option;
        CPLFree(key);
    }
    return found;
}

static bool note_key(recipe *r, const char *key, avd_report *report) {
    if (CSLFindString(r->seen, key) >= 0) {
        return avd_report_fail(report, "the key %s is given twice", key);
    }
    r->seen = CSLAddString(r->seen, key);
    return true;
}

static bool read_entry(recipe *r, const char *key, const char *value, avd_report *report) {
    if (!r->seen) {
        return read_version(key, value, report) && note_key(r, key, report);
    }
    if (!value) {
        return avd_report_fail(report, "'%.60s' is not KEY=VALUE", key);
    }
    if (EQUAL(key, "SOURCE") || EQUAL(key, "VERSION")) {
        if (!note_key(r, key, report)) {
            return false;
        }
        r->ogr->path = *value ? CPLStrdup(value) : NULL;
        return true;
    }
    const avd_option *option = avd_open_option_find(key);
    if (!option) {
        return refuse_key(key, report);
    }
    const bool may_repeat = option->type == AVD_OPTION_LIST || option->type == AVD_OPTION_PAIRS;
    return (may_repeat || note_key(r, option->key, report)) &&
           (is_overridden(r, option) || avd_job_set(r->ogr->job, key, value, report));
}

static bool read_line(recipe *r, char *line, avd_report *report) {
    line = avd_text_trim(line);
    if (*line == '\0' || *line == '#') {
        return true;
    }
    char *value = strchr(line, '=');
    if (value) {
        *value = '\0';
        value = avd_text_trim(value + 1);
    }
    return read_entry(r, avd_text_trim(line), value, report);
}

static bool read_lines(recipe *r, char *text, const char *path, avd_report *report) {
    avd_report cause = {0};
    for (size_t number = 1; *text; number++) {
        char *end = text + strcspn(text, "\r\n");
        char *next = end + (end[0] == '\r' && end[1] == '\n' ? 2 : end[0] != '\0');
        *end = '\0';
        if (!read_line(r, text, &cause)) {
            return avd_report_fail(report, "%s, line %zu: %s", path, number, cause.message);
        }
        text = next;
    }
    return r->ogr->path ||
           avd_report_fail(report, "%s names no source; a recipe needs VERSION=%d and SOURCE=FILE",
                           path, AVD_RECIPE_VERSION);
}

bool avd_recipe_read(const char *path, const char *const *overrides, avd_ogr_job *ogr,
                     avd_report *report) {
    GByte *bytes = NULL;
    vsi_l_offset size = 0;
    if (!VSIIngestFile(NULL, path, &bytes, &size, LONGEST_RECIPE)) {
        return avd_report_gdal(report, "cannot read %s", path);
    }
    char *text = avd_text_decode((const char *)bytes, (size_t)size, NULL, path, report);
    CPLFree(bytes);
    recipe r = {overrides, ogr, NULL};
    const bool ok =
        text && read_lines(&r, text, path, report) && avd_anchor_paths(ogr, path, report);
    CSLDestroy(r.seen);
    free(text);
    return ok;
}
