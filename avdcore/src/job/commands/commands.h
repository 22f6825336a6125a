/* The commands. Each is one file that defines an avd_command_row, a bit in options/settings.h, and
 * one name in this list. It then appears in every front end. */
#ifndef AVD_JOB_COMMANDS_COMMANDS_H
#define AVD_JOB_COMMANDS_COMMANDS_H

#include "job/result/result.h"
#include "job/study/study.h"

// clang-format off
#define AVD_EACH_COMMAND(X)                                                                        \
    X(voronoi) X(assign) X(whatif) X(huff) X(locate) X(balance)                                    \
    X(circle) X(skeleton) X(path) X(along)
// clang-format on

typedef struct avd_command_row {
    avd_command command;
    /* Gets a study that is open, and fills the results. */
    bool (*run)(avd_study *study, avd_results *results);
    /* The suffix of each layer after the main one, from 0, and then NULL. May itself be NULL. */
    const char *(*extra_suffix)(const avd_settings *settings, size_t extra);
} avd_command_row;

#define AVD_DECLARE_COMMAND(name) extern const avd_command_row avd_##name##_command;
AVD_EACH_COMMAND(AVD_DECLARE_COMMAND)

#endif
