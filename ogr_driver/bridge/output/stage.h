/* A hidden folder beside a destination, in which its new files are written until they are whole.
 *
 * Nothing under the destination's own name changes before it is published. A run that is killed
 * leaves only the folder, which the next run for that destination removes. */
#ifndef AVD_BRIDGE_STAGE_H
#define AVD_BRIDGE_STAGE_H

#include "bridge/report.h"

#include <sys/stat.h>

typedef struct avd_stage {
    const char *label; /* the destination as the user wrote it */
    char *destination; /* with links followed */
    char **companions; /* the paths of files that go when the destination is replaced */
    bool stream;       /* a pipe or a virtual file: it gets a copy, and is never renamed over */
    bool exists;

    char *folder;
    char *fresh, *retired; /* in `folder`: for the new files, and for those they replace */
    char *path;            /* in `fresh`: where to write the destination */
    int folder_lock;

    bool copied; /* `path` began as a copy of the destination, which was then as in `original` */
    struct stat original;
    int original_lock;
} avd_stage;

/* Only looks. `companions` lists extensions, and may be NULL. `new_folder` allows the destination's
 * own folder not to exist yet. Call avd_stage_end whatever the result. */
bool avd_stage_plan(avd_stage *stage, const char *path, const char *companions, bool new_folder,
                    avd_report *report);

bool avd_stage_begin(avd_stage *stage, avd_report *report);

/* Starts from a copy of the destination. Waits for other runs that do the same. */
bool avd_stage_copy(avd_stage *stage, avd_report *report);

/* Removes the folder with all that is still in it. */
void avd_stage_end(avd_stage *stage);

/* A folder's entries as paths, to CSLDestroy. */
char **avd_folder_list(const char *folder);

/* The path with each of these extensions in place of its own, as written and in capitals; to
 * CSLDestroy. */
char **avd_path_siblings(const char *path, const char *extensions);

/* A copy, to CPLFree, of `folder`/`name`. */
char *avd_path_join(const char *folder, const char *name);

bool avd_file_copy(const char *from, const char *to);

#endif
