/* One dataset being written: a staged file, or a database inside a transaction. */
#ifndef AVD_BRIDGE_TARGET_H
#define AVD_BRIDGE_TARGET_H

#include "bridge/output/format.h"
#include "bridge/output/guard.h"
#include "bridge/output/stage.h"

typedef struct avd_target {
    const avd_output_settings *settings;
    const avd_format *format;
    char *path;
    avd_stage stage;
    GDALDatasetH dataset;
    char *draft;  /* where the driver writes, if that is not the stage's path */
    bool writing; /* until then, `dataset` is only looked at */
    bool in_transaction;
    bool checked_whole; /* the layers of an existing document have been looked at */
} avd_target;

/* These two only look. Call avd_target_close whatever the result. */
bool avd_target_plan(avd_target *target, const char *path, bool new_folder, const avd_guard *guard,
                     avd_report *report);
bool avd_target_plan_layer(avd_target *target, const char *name, const avd_guard *guard,
                           avd_report *report);

/* Opens the dataset for writing, if it is not yet, and makes way for the layer. Sets `existing` to
 * the layer to append to, or to NULL. */
bool avd_target_prepare(avd_target *target, const char *name, OGRLayerH *existing,
                        avd_report *report);

/* Whether the destination is a staged file, so that finishing does not yet change it. */
static inline bool avd_target_is_staged(const avd_target *target) {
    return target->stage.folder;
}

static inline bool avd_target_is_cancelled(const avd_target *target) {
    return target->settings->cancelled && target->settings->cancelled(target->settings->user);
}

/* Fails if the run has been cancelled. */
bool avd_target_may_go_on(const avd_target *target, avd_report *report);

/* Commits the transaction and closes the dataset, unless that is in memory. */
bool avd_target_finish(avd_target *target, avd_report *report);
void avd_target_close(avd_target *target);

#endif
