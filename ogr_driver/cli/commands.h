/* The subcommands. Each is one file that defines an avd_subcommand, and one name in this list. */
#ifndef AVD_CLI_COMMANDS_H
#define AVD_CLI_COMMANDS_H

#include "cli/job.h"

#define AVD_EACH_SUBCOMMAND(X) X(voronoi) X(assign) X(whatif) X(circle) X(skeleton) X(path) X(along)

typedef struct avd_example {
    const char *purpose, *command;
} avd_example;

typedef struct avd_subcommand {
    const char *name;
    avd_command command;
    const char *usage;   /* the options that it cannot do without, followed by a space; or "" */
    const char *summary; /* one line */
    const char *description;
    const avd_example *examples; /* ended by a zeroed one */
    /* Gets a job whose study and output are open, and fills its results. See job.h. */
    bool (*run)(avd_job *job);
} avd_subcommand;

#define AVD_DECLARE_SUBCOMMAND(name) extern const avd_subcommand avd_##name##_subcommand;
AVD_EACH_SUBCOMMAND(AVD_DECLARE_SUBCOMMAND)

/* All of them, ended by NULL. */
extern const avd_subcommand *const avd_subcommands[];

#endif
