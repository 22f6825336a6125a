#include "bridge/job.h"

#include "bridge/operations.h"
#include "bridge/source/extract.h"

#include <cpl_string.h>
#include <string.h>

#define LONGEST_SQL 100000000 /* bytes */

static bool reproject(void *user, const avd_crs *from, const avd_crs *to, avd_point *points,
                      size_t count, avd_report *report) {
    avd_ogr_job *ogr = user;
    return avd_crs_set_reproject(&ogr->systems, from, to, points, count, report);
}

static avd_status operate(void *user, const avd_operation *operation, avd_geometry *result) {
    avd_ogr_job *ogr = user;
    return avd_ogr_operate(&ogr->room, operation, result);
}

bool avd_ogr_job_create(avd_ogr_job *ogr, const avd_command *command, const avd_host *watcher,
                        avd_report *report) {
    avd_host host = watcher ? *watcher : avd_default_host();
    host.user = ogr;
    host.reproject = reproject;
    host.operate = operate;
    ogr->command = command;
    ogr->job = avd_job_create(command->name, &host, report);
    return ogr->job != NULL;
}

const char *avd_ogr_job_word(const avd_ogr_job *ogr, const char *key) {
    const char *const *words = avd_job_get(ogr->job, key);
    return words ? words[0] : NULL;
}

avd_source *avd_ogr_job_source(const avd_ogr_job *ogr, const char *key) {
    for (size_t i = 0; key && i < ogr->sources.count; i++) {
        if (strcmp(ogr->sources.items[i].key, key) == 0) {
            return ogr->sources.items[i].source;
        }
    }
    return NULL;
}

char *avd_ogr_job_layer_name(const avd_ogr_job *ogr, const char *suffix) {
    const char *given = avd_ogr_job_word(ogr, "nln"), *stem = given ? given : ogr->command->name;
    char *name = CPLMalloc(strlen(stem) + strlen(suffix) + 1);
    stpcpy(stpcpy(name, stem), suffix);
    return name;
}

/* The text of -sql or -where, which as in ogr2ogr may be @FILE. Free it with CPLFree. */
static bool read_sql(const avd_ogr_job *ogr, const char *key, char **text, avd_report *report) {
    const char *given = avd_ogr_job_word(ogr, key);
    if (!given || given[0] != '@') {
        *text = given ? CPLStrdup(given) : NULL;
        return true;
    }
    GByte *bytes = NULL;
    if (!VSIIngestFile(NULL, given + 1, &bytes, NULL, LONGEST_SQL)) {
        return avd_report_gdal(report, "-%s: cannot read %s", key, given + 1);
    }
    const char *start = (const char *)bytes, mark[] = "\xef\xbb\xbf";
    *text = CPLStrdup(STARTS_WITH(start, mark) ? start + strlen(mark) : start);
    CPLFree(bytes);
    return true;
}

static avd_source *open_sites(const avd_ogr_job *ogr, const char *crs, avd_report *report) {
    const char *const *corners = avd_job_get(ogr->job, "spat");
    const avd_box spat = corners ? (avd_box){CPLAtof(corners[0]), CPLAtof(corners[1]),
                                             CPLAtof(corners[2]), CPLAtof(corners[3])}
                                 : (avd_box){0};
    char *sql = NULL, *where = NULL;
    avd_source *source = NULL;
    if (read_sql(ogr, "sql", &sql, report) && read_sql(ogr, "where", &where, report)) {
        source = avd_source_open(&(avd_source_settings){.path = ogr->path,
                                                        .layers = avd_job_get(ogr->job, "layer"),
                                                        .open_options = avd_job_get(ogr->job, "oo"),
                                                        .where = where,
                                                        .sql = sql,
                                                        .dialect = avd_ogr_job_word(ogr, "dialect"),
                                                        .spat = corners ? &spat : NULL,
                                                        .s_srs = crs},
                                 report);
    }
    CPLFree(sql);
    CPLFree(where);
    return source;
}

/* Takes over the source, which is NULL if it did not open. */
static bool add_source(avd_ogr_job *ogr, const char *key, avd_source *source, avd_report *report) {
    if (source && !avd_array_push(&ogr->sources, (avd_keyed_source){key, source})) {
        avd_source_close(source);
        return avd_report_memory(report);
    }
    bool ok = source != NULL;
    for (size_t i = 0; ok && i < avd_source_layer_count(source); i++) {
        avd_layer *layer = avd_source_layer(source, i);
        avd_input input = avd_layer_input(layer);
        ok = avd_crs_set_find(&ogr->systems, avd_layer_crs(layer), &input.crs, report) &&
             avd_job_add_input(ogr->job, key, &input, report);
    }
    return ok;
}

static OGRSpatialReferenceH first_crs(const avd_source *source) {
    OGRSpatialReferenceH crs = NULL;
    for (size_t i = 0; !crs && i < avd_source_layer_count(source); i++) {
        crs = avd_layer_crs(avd_source_layer(source, i));
    }
    return crs;
}

static bool add_sites(avd_ogr_job *ogr, avd_report *report) {
    const char *label = avd_ogr_job_word(ogr, "a_srs");
    avd_source *source = open_sites(ogr, avd_ogr_job_word(ogr, "s_srs"), report);
    /* A label on the result of a source without a CRS says what its coordinates are. */
    if (source && label && !first_crs(source)) {
        avd_source_close(source);
        source = open_sites(ogr, label, report);
    }
    if (!add_source(ogr, AVD_SITES, source, report)) {
        return false;
    }
    OGRSpatialReferenceH crs = first_crs(source);
    if (label && OSRIsGeographic(crs) != OSRIsGeographic(ogr->label)) {
        avd_report_warn(report,
                        "-a_srs only labels the result, and distances follow the source's "
                        "own CRS, %s; if that is wrong, use -s_srs",
                        OSRGetName(crs));
    }
    ogr->label = ogr->label || !crs ? ogr->label : OSRClone(crs);
    return !crs || !OSRIsGeocentric(crs) ||
           avd_report_fail(report,
                           "%s is geocentric; reproject the source to a geographic or a projected "
                           "CRS first",
                           OSRGetName(crs));
}

static bool choose_output(avd_ogr_job *ogr, avd_report *report) {
    const char *target = avd_ogr_job_word(ogr, "t_srs"), *label = avd_ogr_job_word(ogr, "a_srs");
    if (!target && !label) {
        return true;
    }
    const avd_crs *crs = NULL;
    ogr->label = avd_crs_parse(target ? target : label, target ? "-t_srs" : "-a_srs", report);
    const bool ok =
        ogr->label && (!target || avd_crs_set_find(&ogr->systems, ogr->label, &crs, report));
    avd_job_set_output_crs(ogr->job, crs);
    return ok;
}

static bool names_source(const avd_ogr_job *ogr, const avd_option *option) {
    const char *word = avd_ogr_job_word(ogr, option->key);
    VSIStatBufL status;
    return word && option->commands & ogr->command->bit &&
           (option->type == AVD_OPTION_SOURCE ||
            (option->type == AVD_OPTION_AREA &&
             (!avd_option_spells_area(word) || VSIStatL(word, &status) == 0)));
}

static bool add_option_source(avd_ogr_job *ogr, const char *key, avd_report *report) {
    char layer_option[64];
    (void)snprintf(layer_option, sizeof layer_option, "-%slayer", key);
    const char *path = avd_ogr_job_word(ogr, key);
    const bool is_extract = strcmp(key, "roads") == 0 && avd_is_extract(path);
    const avd_source_settings settings = {.path = path,
                                          .layers = avd_job_get(ogr->job, layer_option),
                                          .layer_option = layer_option,
                                          .where =
                                              avd_ogr_job_word(ogr, CPLSPrintf("%swhere", key)),
                                          .as_extract = is_extract};
    return (!is_extract || avd_job_get(ogr->job, "mode") ||
            avd_job_set(ogr->job, "mode", "car", report)) &&
           add_source(ogr, key, avd_source_open(&settings, report), report);
}

bool avd_ogr_job_open(avd_ogr_job *ogr, avd_report *report) {
    bool ok =
        avd_job_check(ogr->job, report) && choose_output(ogr, report) && add_sites(ogr, report);
    const avd_option *option;
    for (size_t i = 0; ok && (option = avd_option_at(i)); i++) {
        ok = !names_source(ogr, option) || add_option_source(ogr, option->key, report);
    }
    return ok;
}

void avd_ogr_job_close(avd_ogr_job *ogr) {
    avd_job_free(ogr->job);
    while (ogr->sources.count > 0) {
        avd_source_close(ogr->sources.items[--ogr->sources.count].source);
    }
    avd_array_free(&ogr->sources);
    avd_crs_free(ogr->label);
    avd_crs_set_free(&ogr->systems);
    avd_ogr_parts_free(&ogr->room);
    CPLFree(ogr->path);
    *ogr = (avd_ogr_job){0};
}
