/* Moving staged files into place, all of them or none. */
#ifndef AVD_BRIDGE_PUBLISH_H
#define AVD_BRIDGE_PUBLISH_H

#include "bridge/array.h"
#include "bridge/output/guard.h"
#include "bridge/output/stage.h"

typedef struct avd_move {
    char *from, *to;
} avd_move;

/* Zeroed it is empty. */
typedef struct avd_publication {
    AVD_ARRAY(avd_move) renames;
    AVD_ARRAY(avd_move) copies; /* to streams */
    char *new_folder;
} avd_publication;

/* Flushes a stage's files to disk, checks that they may take their places, and lists the moves.
 * The stage that is added `last`, if it is one file, replaces its destination in a single step. */
bool avd_publication_add(avd_publication *publication, const avd_stage *stage, bool may_replace,
                         bool last, const avd_guard *guard, avd_report *report);

bool avd_publication_run(const avd_publication *publication, avd_report *report);
void avd_publication_free(avd_publication *publication);

#endif
