/* What a run reads, and must therefore not replace. Files and tables are known by identity, not by
 * name, so links and other connection strings do not get past. Zeroed it guards nothing. */
#ifndef AVD_BRIDGE_GUARD_H
#define AVD_BRIDGE_GUARD_H

#include "bridge/source/source.h"

typedef struct avd_guard {
    char **files;
    char **layers;      /* HOME/LAYER, where HOME identifies a file or a database */
    char **definitions; /* HOME=TEXT, for SQL or VRT text that may read any layer that it names */
} avd_guard;

void avd_guard_add(avd_guard *guard, const avd_source *source);
void avd_guard_free(avd_guard *guard);

bool avd_guard_check_file(const avd_guard *guard, const char *path, avd_report *report);

/* For an existing layer of a dataset that was opened from `path`. */
bool avd_guard_check_layer(const avd_guard *guard, const char *path, GDALDatasetH dataset,
                           const char *name, avd_report *report);

/* Whether a program has this SQLite file open with a journal, or died while it had. */
bool avd_sqlite_is_in_use(const char *path);

#endif
