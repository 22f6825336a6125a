/* The table behind avd/commands.h, and where in avd_settings each option goes. */
#ifndef AVD_JOB_OPTIONS_TABLE_H
#define AVD_JOB_OPTIONS_TABLE_H

#include "job/options/settings.h"

/* The member's type follows the option's: bool for a flag, double or const char * for each
 * argument, size_t for a count, and int for a choice, from 1, or for the bits of several. */
typedef struct avd_option_row {
    avd_option option;
    size_t member; /* its offset, or 0 if there is none */
} avd_option_row;

extern const avd_option_row avd_option_table[];
extern const size_t avd_option_count;

static inline size_t avd_option_index(const avd_option *option) {
    return (size_t)((const avd_option_row *)option - avd_option_table);
}

/* The number of the choice that has this name, from 1, or 0 if none has. */
int avd_option_find_choice(const avd_option *option, const char *name, size_t length);

/* The first name of a choice, which is not ended by a zero, and its length; 0 past the last. */
size_t avd_option_choice(const avd_option *option, int number, const char **name);

#endif
