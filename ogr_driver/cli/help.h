/* Help, the manual page, the reference and bash completion, all made from the two tables. */
#ifndef AVD_CLI_HELP_H
#define AVD_CLI_HELP_H

#include <avd/commands.h>

#define AVD_TAGLINE "Voronoi diagrams for GIS: any sites, any distance, any weights"
#define AVD_ARGUMENTS "DST SRC [LAYER...]"
#define AVD_INTRODUCTION                                                                           \
    "As in ogr2ogr, the destination comes first, its extension picks the format, and options may " \
    "stand anywhere. SRC is anything that GDAL/OGR opens, or a table with coordinate columns. "    \
    "Each feature is one site, and several layers compete in one diagram. Lengths are in the "     \
    "units of the source's CRS, or in metres on the ground for a lon/lat source."
#define AVD_EXIT_STATUS                                                                            \
    "Exit status: 0 on success, 1 on failure, 2 on wrong usage. A run that fails or is "           \
    "interrupted changes nothing."

/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define AVD_FOR_EACH(type, item, at)                                                               \
    for (size_t item##_index = 0; at(item##_index); item##_index++)                                \
        for (const type *item = at(item##_index); item; item = NULL)
/* NOLINTEND(bugprone-macro-parentheses) */

/* They are two loops, so `break` does not leave them. */
#define AVD_FOR_EACH_COMMAND(command) AVD_FOR_EACH(avd_command, command, avd_command_at)
#define AVD_FOR_EACH_OPTION(option) AVD_FOR_EACH(avd_option, option, avd_option_at)

/* These print to standard output. */
void avd_print_overview(void);
void avd_print_help(const avd_command *command);
void avd_print_man_page(void);
void avd_print_reference(void);
void avd_print_completion(void);

/* Whether one of the `commands` takes the option on its command line. */
bool avd_is_typed_for(const avd_option *option, unsigned commands);

/* The bits of the commands that this program has. */
unsigned avd_all_commands(void);

/* "-center X Y". Like the next two, it is in GDAL's scratch space, to be used at once. */
const char *avd_option_synopsis(const avd_option *option);

/* The options that a command cannot do without, each followed by a space. */
const char *avd_command_usage(const avd_command *command);

/* The help, followed by the choices. */
const char *avd_option_description(const avd_option *option);

#endif
