/* Help, the manual page, the reference and bash completion, all made from the two tables. */
#ifndef AVD_CLI_HELP_H
#define AVD_CLI_HELP_H

#include "bridge/options/table.h"
#include "cli/commands.h"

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

/* These print to standard output. */
void avd_print_overview(void);
void avd_print_help(const avd_subcommand *subcommand);
void avd_print_man_page(void);
void avd_print_reference(void);
void avd_print_completion(void);

/* Whether one of the `commands` takes the option on its command line. */
bool avd_is_typed_for(const avd_option *option, unsigned commands);

/* The bits of the commands that this program has. */
unsigned avd_all_commands(void);

/* "-center X Y". Like the next, it is in GDAL's scratch space, to be used at once. */
const char *avd_option_synopsis(const avd_option *option);

/* The help, followed by the choices. */
const char *avd_option_description(const avd_option *option);

#endif
