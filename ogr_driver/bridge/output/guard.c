/* A file's identity is its device and inode. A PostgreSQL database's is its name and the moment its
 * server started, and a table's is its OID. */
#include "bridge/output/guard.h"

#include "bridge/output/sql.h"
#include "bridge/source/dataset.h"
#include "bridge/source/text.h"

#include <cpl_string.h>
#include <string.h>
#include <sys/stat.h>

/* Identities are copies to CPLFree. */
static char *file_identity(const char *path) {
    struct stat status;
    return CPLStrdup(stat(path, &status) == 0
                         ? CPLSPrintf("%llu-%llu", (unsigned long long)status.st_dev,
                                      (unsigned long long)status.st_ino)
                         : path);
}

static char *home_identity(GDALDatasetH dataset, const char *path) {
    if (!avd_dataset_is(dataset, "PostgreSQL")) {
        return file_identity(path);
    }
    return avd_ask_sql(dataset, "SELECT md5(current_database() || "
                                "extract(epoch FROM pg_postmaster_start_time()))");
}

static char *layer_identity(GDALDatasetH dataset, const char *home, const char *name) {
    char *table = NULL;
    if (avd_dataset_is(dataset, "PostgreSQL")) {
        /* In hexadecimal a name needs no quoting. GDAL may add "(column)" to it. */
        char *hex = CPLBinaryToHex((int)strlen(name), (const GByte *)name);
        table = avd_ask_sql(
            dataset, CPLSPrintf("SELECT c.oid::text FROM pg_class c JOIN pg_namespace n ON n.oid = "
                                "relnamespace, convert_from(decode('%s', 'hex'), 'UTF8') AS given, "
                                "unnest(ARRAY[given, split_part(given, '(', 1)]) AS wanted WHERE "
                                "nspname || '.' || relname = wanted OR "
                                "(relname = wanted AND pg_table_is_visible(c.oid))",
                                hex));
        CPLFree(hex);
    }
    char *identity = CPLStrdup(CPLSPrintf("%s/%s", home, table && *table ? table : name));
    CPLFree(table);
    return identity;
}

static void add_layers(avd_guard *guard, const avd_source *source, const char *path) {
    GDALDatasetH dataset = avd_source_dataset(source);
    char *home = home_identity(dataset, path);
    if (*avd_source_definition(source)) {
        guard->definitions =
            CSLAddNameValue(guard->definitions, home, avd_source_definition(source));
    }
    for (size_t i = 0; !*avd_source_definition(source) && i < avd_source_layer_count(source); i++) {
        char *layer = layer_identity(dataset, home, avd_layer_name(avd_source_layer(source, i)));
        guard->layers = CSLAddString(guard->layers, layer);
        CPLFree(layer);
    }
    CPLFree(home);
}

void avd_guard_add(avd_guard *guard, const avd_source *source) {
    char **paths = avd_source_files(source);
    for (char **path = paths; *path; path++) {
        char *file = file_identity(*path);
        guard->files = CSLAddString(guard->files, file);
        CPLFree(file);
        add_layers(guard, source, *path);
    }
    CSLDestroy(paths);
}

void avd_guard_free(avd_guard *guard) {
    CSLDestroy(guard->files);
    CSLDestroy(guard->layers);
    CSLDestroy(guard->definitions);
}

bool avd_guard_check_file(const avd_guard *guard, const char *path, avd_report *report) {
    char *file = file_identity(path);
    bool read = CSLFindStringCaseSensitive(guard->files, file) >= 0;
    CPLFree(file);
    return !read || avd_report_fail(report,
                                    "%s is a source of this run, and is never replaced; choose "
                                    "another destination",
                                    path);
}

bool avd_guard_check_layer(const avd_guard *guard, const char *path, GDALDatasetH dataset,
                           const char *name, avd_report *report) {
    char *home = home_identity(dataset, path), *layer = layer_identity(dataset, home, name);
    bool read = CSLFindString(guard->layers, layer) >= 0;
    const char *unqualified = strchr(name, '.') ? strchr(name, '.') + 1 : name;
    for (char **entry = guard->definitions; entry && *entry; entry++) {
        read |= STARTS_WITH(*entry, home) && (*entry)[strlen(home)] == '=' &&
                avd_text_has_name(*entry + strlen(home), unqualified);
    }
    CPLFree(layer);
    CPLFree(home);
    return !read || avd_report_fail(report,
                                    "the layer %s of %s is a source of this run, and is never "
                                    "changed; choose another name with -nln",
                                    name, path);
}

bool avd_sqlite_is_in_use(const char *path) {
    struct stat status;
    return stat(CPLSPrintf("%s-wal", path), &status) == 0 ||
           stat(CPLSPrintf("%s-journal", path), &status) == 0;
}
