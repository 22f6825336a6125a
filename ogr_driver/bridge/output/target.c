/* An existing GeoPackage is changed in a copy. Changed in place, a kill would leave a journal that
 * programs which only read cannot roll back. But while another program has it open with a journal,
 * as QGIS does, swapping the file would corrupt it: then SQLite's own transaction does the job. */
#include "bridge/output/target.h"

#include "bridge/output/sql.h"
#include "bridge/output/watch.h"
#include "bridge/source/text.h"

#include <cpl_string.h>
#include <string.h>

static GDALDatasetH open_existing(const avd_target *target, const char *path, unsigned access) {
    CPLErrorReset();
    return GDALOpenEx(path, GDAL_OF_VECTOR | GDAL_OF_VERBOSE_ERROR | access,
                      (const char *const[]){target->format->name, NULL}, NULL, NULL);
}

static bool open_database(avd_target *target, avd_report *report) {
    target->dataset = open_existing(target, target->path, GDAL_OF_UPDATE);
    if (!target->dataset) {
        return avd_report_gdal(report, "cannot open %s", target->path);
    }
    if (!GDALDatasetTestCapability(target->dataset, ODsCTransactions)) {
        return avd_report_fail(report,
                               "GDAL has no transactions for %s, so a failure could leave half a "
                               "result; write a GeoPackage and load that with ogr2ogr",
                               target->format->name);
    }
    /* Replacing a table waits for all who are reading it, which could be for ever. */
    return !avd_format_is(target->format, "PostgreSQL") ||
           avd_run_sql(target->dataset, "SET lock_timeout = '30s'") ||
           avd_report_gdal(report, "cannot open %s", target->path);
}

static bool plan_container(avd_target *target, avd_report *report) {
    const avd_output_settings *settings = target->settings;
    if (!settings->overwrite && !settings->update && !settings->append) {
        return avd_report_fail(report,
                               "%s exists; add -update to add a layer to it, -overwrite to replace "
                               "the layer, or -append to add rows",
                               target->path);
    }
    /* Only a writer can roll back the journal of a program that died. */
    unsigned access = avd_sqlite_is_in_use(target->stage.destination) ? GDAL_OF_UPDATE : 0;
    target->dataset = open_existing(target, target->stage.destination, access);
    if (!target->dataset && !access) {
        /* A GeoPackage without layers opens only for writing. */
        target->dataset = open_existing(target, target->stage.destination, GDAL_OF_UPDATE);
    }
    return target->dataset ||
           avd_report_gdal(report, "%s exists but does not open as %s, and is left alone",
                           target->path, target->format->name);
}

static bool plan_file(avd_target *target, const avd_guard *guard, avd_report *report) {
    const avd_stage *stage = &target->stage;
    struct stat status;
    if (stat(target->path, &status) == 0 && S_ISDIR(status.st_mode)) {
        return avd_report_fail(report, "%s is a folder; name a file in it", target->path);
    }
    const char *in_the_way = stage->exists ? target->path : NULL;
    bool ok = avd_guard_check_file(guard, target->path, report);
    for (char **path = stage->companions; ok && path && *path; path++) {
        in_the_way = !in_the_way && stat(*path, &status) == 0 ? *path : in_the_way;
        ok = avd_guard_check_file(guard, *path, report);
    }
    if (!ok || !in_the_way || target->settings->overwrite) {
        return ok;
    }
    const avd_format *format = target->format;
    bool appendable = stage->exists && format->store == AVD_STORE_FILE && format->exact;
    return (appendable && target->settings->append) ||
           avd_report_fail(report, "%s exists; add -overwrite to replace it%s", in_the_way,
                           appendable ? ", or -append to add rows" : "");
}

bool avd_target_plan(avd_target *target, const char *path, bool new_folder, const avd_guard *guard,
                     avd_report *report) {
    avd_store store = target->format->store;
    target->path = CPLStrdup(path);
    target->stage = (avd_stage){.folder_lock = -1, .original_lock = -1};
    if (store == AVD_STORE_MEMORY || store == AVD_STORE_DATABASE) {
        return store == AVD_STORE_MEMORY || open_database(target, report);
    }
    /* A zipped shapefile has its companions inside. */
    const char *extension = avd_path_extension(path);
    bool zipped = EQUAL(extension, ".shp.zip") || EQUAL(extension, ".shz");
    if (!avd_stage_plan(&target->stage, target->path, zipped ? NULL : target->format->companions,
                        new_folder, report)) {
        return false;
    }
    if (store == AVD_STORE_CONTAINER && target->stage.exists) {
        return plan_container(target, report);
    }
    return plan_file(target, guard, report);
}

/* The name that PostgreSQL's driver gives a new table, to CPLFree. */
static char *table_name(const avd_target *target, const char *name) {
    CSLConstList options = (CSLConstList)target->settings->layer_options;
    const char *schema = CSLFetchNameValue(options, "SCHEMA"), *dot = strchr(name, '.');
    const char *table = dot ? dot + 1 : name;
    char *full = CPLStrdup(schema ? CPLSPrintf("%s.%s", schema, table) : name);
    for (char *c = full + strlen(full) - strlen(table);
         *c && CPLFetchBool(options, "LAUNDER", true); c++) {
        *c = (char)(strchr("'-#", *c) ? '_' : *c >= 'A' && *c <= 'Z' ? *c - 'A' + 'a' : *c);
    }
    return full;
}

static OGRLayerH find_layer(const avd_target *target, const char *name) {
    if (target->format->store == AVD_STORE_FILE) {
        return GDALDatasetGetLayerCount(target->dataset) ? GDALDatasetGetLayer(target->dataset, 0)
                                                         : NULL;
    }
    char *stored =
        avd_format_is(target->format, "PostgreSQL") ? table_name(target, name) : CPLStrdup(name);
    CPLPushErrorHandler(CPLQuietErrorHandler);
    OGRLayerH layer = GDALDatasetGetLayerByName(target->dataset, stored);
    CPLPopErrorHandler();
    CPLErrorReset();
    CPLFree(stored);
    return layer;
}

static bool may_touch(const avd_target *target, const char *name, avd_report *report) {
    return target->settings->overwrite || target->settings->append ||
           avd_report_fail(report,
                           "%s has a layer %s already; add -overwrite to replace it, -append to "
                           "add rows, or -nln to choose another name",
                           target->path, name);
}

/* A document is replaced whole, so it must have no layers but the ones that a run writes. */
static bool check_document(const avd_target *target, const char *name, avd_report *report) {
    GDALDatasetH document = open_existing(target, target->stage.destination, 0);
    avd_name_list others = {0};
    for (int i = 0; document && i < GDALDatasetGetLayerCount(document); i++) {
        const char *other = OGR_L_GetName(GDALDatasetGetLayer(document, i));
        if (!STARTS_WITH_CI(other, name) || (other[strlen(name)] && other[strlen(name)] != '_')) {
            avd_name_list_add(&others, other);
        }
    }
    if (document) {
        GDALClose(document);
    }
    return !*others.text ||
           avd_report_fail(report,
                           "%s can only be replaced whole, which would lose its layers %s; remove "
                           "it first, or choose another destination",
                           target->path, others.text);
}

bool avd_target_plan_layer(avd_target *target, const char *name, const avd_guard *guard,
                           avd_report *report) {
    if (target->format->store == AVD_STORE_DOCUMENT && target->stage.exists) {
        bool first = !target->checked_whole;
        target->checked_whole = true;
        return !first || check_document(target, name, report);
    }
    OGRLayerH layer = target->dataset ? find_layer(target, name) : NULL;
    return !layer || (avd_guard_check_layer(guard, target->path, target->dataset,
                                            OGR_L_GetName(layer), report) &&
                      may_touch(target, name, report));
}

static GDALDatasetH create(const avd_target *target, const char *path) {
    CPLErrorReset();
    return GDALCreate(target->format->driver, path, 0, 0, 0, GDT_Unknown,
                      (char **)target->settings->dataset_options);
}

static bool open_staged(avd_target *target, bool from_copy, avd_report *report) {
    const avd_format *format = target->format;
    avd_stage *stage = &target->stage;
    if (!avd_stage_begin(stage, report) || (from_copy && !avd_stage_copy(stage, report))) {
        return false;
    }
    /* These drivers would make a folder of a name with another extension. */
    const char *extension = avd_format_extension(format);
    bool single =
        avd_format_is(format, "CSV") || avd_format_is(format, "FlatGeobuf") || format->sqlite;
    if (single && !from_copy && !EQUAL(CPLGetExtension(stage->path), extension)) {
        target->draft = CPLStrdup(CPLResetExtension(stage->path, extension));
    }
    const char *real = target->draft ? target->draft : stage->path;
    bool watched =
        !format->sqlite && GDALGetMetadataItem(format->driver, GDAL_DCAP_VIRTUALIO, NULL);
    char *path = watched ? avd_watch_path(real) : CPLStrdup(real);
    /* A staged file is flushed once at the end, and thrown away if anything fails. */
    char **saved = CPLGetThreadLocalConfigOptions();
    CPLSetThreadLocalConfigOption("OGR_SQLITE_SYNCHRONOUS", "OFF");
    target->dataset =
        from_copy ? open_existing(target, path, GDAL_OF_UPDATE) : create(target, path);
    CPLSetThreadLocalConfigOptions((const char *const *)saved);
    CSLDestroy(saved);
    CPLFree(path);
    return target->dataset || avd_watch_fail(target->path, report);
}

static bool open_file(avd_target *target, avd_report *report) {
    const avd_stage *stage = &target->stage;
    if (target->dataset) {
        GDALClose(target->dataset);
        target->dataset = NULL;
    }
    bool container = target->format->store == AVD_STORE_CONTAINER;
    if (!container || !stage->exists || !avd_sqlite_is_in_use(stage->destination)) {
        return open_staged(target, stage->exists && (container || !target->settings->overwrite),
                           report);
    }
    target->dataset = open_existing(target, stage->destination, GDAL_OF_UPDATE);
    return target->dataset || avd_watch_fail(target->path, report);
}

static bool begin(avd_target *target, avd_report *report) {
    avd_watch_take_error();
    if (target->format->store == AVD_STORE_MEMORY) {
        target->dataset = create(target, "");
    } else if (target->format->store != AVD_STORE_DATABASE && !open_file(target, report)) {
        return false;
    }
    if (!target->dataset) {
        return avd_report_memory(report);
    }
    target->writing = true;
    if (!GDALDatasetTestCapability(target->dataset, ODsCTransactions)) {
        return true;
    }
    target->in_transaction = GDALDatasetStartTransaction(target->dataset, FALSE) == OGRERR_NONE;
    return target->in_transaction || avd_watch_fail(target->path, report);
}

static bool delete_layer(const avd_target *target, OGRLayerH layer) {
    for (int i = 0; i < GDALDatasetGetLayerCount(target->dataset); i++) {
        if (GDALDatasetGetLayer(target->dataset, i) == layer) {
            CPLErrorReset();
            return GDALDatasetDeleteLayer(target->dataset, i) == OGRERR_NONE &&
                   CPLGetLastErrorType() < CE_Failure;
        }
    }
    return false;
}

bool avd_target_prepare(avd_target *target, const char *name, OGRLayerH *existing,
                        avd_report *report) {
    *existing = NULL;
    if (!target->writing && !begin(target, report)) {
        return false;
    }
    bool fresh = target->format->store == AVD_STORE_MEMORY ||
                 (avd_target_is_staged(target) && !target->stage.copied);
    OGRLayerH layer = fresh ? NULL : find_layer(target, name);
    if (!layer || !may_touch(target, name, report)) {
        return !layer;
    }
    if (!target->settings->overwrite) {
        *existing = layer;
        return true;
    }
    return delete_layer(target, layer) ||
           avd_report_gdal(report, "cannot replace the layer %s of %s", name, target->path);
}

bool avd_target_may_go_on(const avd_target *target, avd_report *report) {
    return !avd_target_is_cancelled(target) || avd_report_interrupted(report);
}

bool avd_target_finish(avd_target *target, avd_report *report) {
    if (!target->writing || target->format->store == AVD_STORE_MEMORY) {
        return true;
    }
    CPLErrorReset();
    if (target->in_transaction && GDALDatasetCommitTransaction(target->dataset) != OGRERR_NONE) {
        return avd_watch_fail(target->path, report);
    }
    GDALDatasetH dataset = target->dataset;
    target->dataset = NULL;
    target->in_transaction = false;
    if (!avd_target_is_staged(target)) {
        GDALClose(dataset); /* the commit stands, whatever happens now */
        return true;
    }
    return avd_watch_close(dataset, target->path, report) &&
           (!target->draft || rename(target->draft, target->stage.path) == 0 ||
            avd_report_fail(report, "cannot write %s", target->path));
}

void avd_target_close(avd_target *target) {
    CPLPushErrorHandler(CPLQuietErrorHandler);
    if (target->in_transaction) {
        GDALDatasetRollbackTransaction(target->dataset);
    }
    if (target->dataset) {
        GDALClose(target->dataset);
    }
    CPLPopErrorHandler();
    avd_stage_end(&target->stage);
    CPLFree(target->draft);
    CPLFree(target->path);
}
