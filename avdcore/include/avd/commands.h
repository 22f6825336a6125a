/* The commands that a job can run, and their options. A front end makes its parser, its help and
 * its dialogs from these two tables. Both structs may gain members at their end. */
#ifndef AVD_COMMANDS_H
#define AVD_COMMANDS_H

#include <avd/base.h>

typedef struct avd_example {
    const char *purpose, *command_line;
} avd_example;

typedef struct avd_command {
    const char *name;
    const char *summary; /* one line */
    const char *description;
    const avd_example *examples; /* ended by a zeroed one */
    unsigned bit;                /* stands for it in an option's sets of commands */
} avd_command;

/* Each gives NULL past the last command, or if there is none. With `or_similar`, a name that one
 * typing slip would explain is found too. */
AVD_API const avd_command *avd_command_at(size_t index);
AVD_API const avd_command *avd_command_find(const char *name, bool or_similar);

typedef enum avd_option_type {
    AVD_OPTION_FLAG,
    AVD_OPTION_TEXT,
    AVD_OPTION_FIELD,        /* the name of a field for each argument */
    AVD_OPTION_CONDITION,    /* picks some sites; see avd_input */
    AVD_OPTION_SOURCE,       /* an input. For files, KEYlayer and KEYwhere choose from it */
    AVD_OPTION_AREA,         /* the same, or four numbers, or WKT */
    AVD_OPTION_LIST,         /* text; the option may be repeated */
    AVD_OPTION_PAIRS,        /* KEY=VALUE; the option may be repeated */
    AVD_OPTION_NUMBER,       /* one for each argument */
    AVD_OPTION_POSITIVE,     /* a number above 0 */
    AVD_OPTION_NON_NEGATIVE, /* a number from 0 */
    AVD_OPTION_COUNT,        /* a whole number from 1 */
    AVD_OPTION_CHOICE,       /* one of `choices` */
    AVD_OPTION_CHOICES       /* any of them, between commas */
} avd_option_type;

/* Who offers an option. The job itself heeds those of AVD_FOR_MEMORY; the others concern files,
 * and it only checks and keeps them for the front end. */
enum {
    AVD_FOR_SHELL = 1 << 0,
    AVD_FOR_DRIVER = 1 << 1,
    AVD_FOR_MEMORY = 1 << 2 /* front ends whose layers are in memory, such as Python and QGIS */
};

typedef struct avd_option {
    const char *name;      /* as typed in a shell: "-weight" */
    const char *key;       /* the same without dashes */
    const char *alias;     /* another name, or NULL */
    const char *arguments; /* their names, between spaces; NULL for a flag */
    const char *choices;   /* between bars; other names for a choice follow it after slashes */
    const char *needs;     /* the key of an option without which it has no meaning, or NULL */
    const char *group;
    const char *help;
    avd_option_type type;
    unsigned front_ends;
    unsigned commands;    /* that take it */
    unsigned required_by; /* the commands that cannot do without it */
} avd_option;

/* NULL past the last. Options of one group stand together. Two may share a name if no command
 * takes both. */
AVD_API const avd_option *avd_option_at(size_t index);

/* By key or alias, whatever the case and the number of dashes: the option that the command takes,
 * or else any of that name, or NULL. */
AVD_API const avd_option *avd_option_find(const avd_command *command, const char *name);

/* The option that one typing slip would turn into the name, among those that the command takes in
 * one of the front ends; or NULL. */
AVD_API const avd_option *avd_option_suggest(const avd_command *command, unsigned front_ends,
                                             const char *name);

AVD_API size_t avd_option_argument_count(const avd_option *option);

/* Whether the value of an AVD_OPTION_AREA reads as the area itself, not as the name of a source. */
AVD_API bool avd_option_spells_area(const char *text);

/* Writes the choices as "a, b (or c), d", cut to `size` bytes, and returns `text`. */
AVD_API const char *avd_option_describe_choices(const avd_option *option, char *text, size_t size);

#endif
