/* The one description of every option. The command's parser, help, manual page and completion,
 * and the GDAL driver's open options, are all made from it. */
#ifndef AVD_BRIDGE_OPTIONS_TABLE_H
#define AVD_BRIDGE_OPTIONS_TABLE_H

#include "bridge/options/settings.h"

/* How the arguments are read, and the type of the member of avd_settings that receives them. */
typedef enum avd_option_type {
    AVD_OPTION_FLAG,         /* bool */
    AVD_OPTION_TEXT,         /* char * */
    AVD_OPTION_AREA,         /* char *: one word, or four numbers */
    AVD_OPTION_WORDS,        /* char **: one for each argument */
    AVD_OPTION_LIST,         /* char **: the option may be repeated */
    AVD_OPTION_PAIRS,        /* char **: KEY=VALUE, and the option may be repeated */
    AVD_OPTION_NUMBER,       /* double, one for each argument */
    AVD_OPTION_POSITIVE,     /* double */
    AVD_OPTION_NON_NEGATIVE, /* double */
    AVD_OPTION_COUNT,        /* size_t, from 1 */
    AVD_OPTION_CHOICE,       /* int, from 1 */
    AVD_OPTION_CHOICES       /* int: a bit for each choice named in a list with commas */
} avd_option_type;

typedef enum avd_option_scope {
    AVD_EVERYWHERE,
    AVD_COMMAND_ONLY,
    AVD_DRIVER_ONLY
} avd_option_scope;

typedef struct avd_option {
    const char *name;      /* as typed, with its dashes */
    const char *arguments; /* their names, between spaces; NULL for a flag */
    avd_option_type type;
    size_t member;     /* offset in avd_settings */
    unsigned commands; /* avd_command bits */
    avd_option_scope scope;
    const char *group;
    const char *help;
    const char *choices; /* between bars; other names for a choice follow it after slashes */
    const char *alias;
} avd_option;

/* Options of one group stand together. */
extern const avd_option avd_option_table[];
extern const size_t avd_option_count;

/* By name or alias, whatever the case and the number of dashes. NULL if there is none. */
const avd_option *avd_option_find(const char *name);

/* The name without dashes, which in capitals is the driver's open option. */
const char *avd_option_key(const avd_option *option);

static inline void *avd_option_member(const avd_option *option, avd_settings *settings) {
    return (char *)settings + option->member;
}

size_t avd_option_argument_count(const avd_option *option);

/* The first name of each choice, as a list for CSLDestroy. */
char **avd_option_choices(const avd_option *option);

/* "a, b (or c), d", for messages and help. Free it with CPLFree. */
char *avd_option_describe_choices(const avd_option *option);

/* The number of the choice that has this name, from 1, or 0 if none has. */
int avd_option_find_choice(const avd_option *option, const char *name);

#endif
