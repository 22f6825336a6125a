/* Help for the terminal. */
#include "cli/help.h"

#include <cpl_string.h>
#include <string.h>

enum {
    LINE_WIDTH = 79,
    HELP_COLUMN = 23
};

bool avd_is_typed_for(const avd_option *option, unsigned commands) {
    return (option->commands & commands) && option->scope != AVD_DRIVER_ONLY;
}

unsigned avd_all_commands(void) {
    unsigned commands = 0;
    for (const avd_subcommand *const *each = avd_subcommands; *each; each++) {
        commands |= (*each)->command;
    }
    return commands;
}

const char *avd_option_synopsis(const avd_option *option) {
    return option->arguments ? CPLSPrintf("%s %s", option->name, option->arguments) : option->name;
}

const char *avd_option_description(const avd_option *option) {
    if (!option->choices) {
        return option->help;
    }
    char *choices = avd_option_describe_choices(option);
    const char *text =
        CPLSPrintf("%s %s of: %s.", option->help,
                   option->type == AVD_OPTION_CHOICE ? "One" : "With commas, any", choices);
    CPLFree(choices);
    return text;
}

/* Goes on from `column`. Lines that are full end in `joint`. */
static void wrap(const char *text, int column, int indent, const char *joint) {
    for (bool first = true; *text; first = false) {
        const int length = (int)strcspn(text, " ");
        if (!first && column + 1 + length + (int)strlen(joint) > LINE_WIDTH) {
            printf("%s\n%*s", joint, indent, "");
            column = indent;
        } else if (!first) {
            column += printf(" ");
        }
        column += printf("%.*s", length, text);
        text += length + (text[length] == ' ');
    }
    printf("\n");
}

static void print_paragraph(const char *text) {
    printf("\n");
    wrap(text, 0, 0, "");
}

static void print_entry(const char *term, const char *text, int column) {
    const int used = printf("  %s", term);
    if (used + 2 > column) {
        printf("\n%*s", column, "");
    } else {
        printf("%*s", column - used, "");
    }
    wrap(text, column, column, "");
}

static void print_example(const avd_example *example) {
    wrap(example->purpose, printf("  # "), 4, "");
    wrap(example->command, printf("  "), 6, " \\");
}

void avd_print_overview(void) {
    printf("avd: " AVD_TAGLINE "\n\nUsage: avd COMMAND [options] " AVD_ARGUMENTS "\n");
    print_paragraph(AVD_INTRODUCTION);
    printf("\nCommands:\n");
    for (const avd_subcommand *const *each = avd_subcommands; *each; each++) {
        print_entry((*each)->name, (*each)->summary, 12);
    }
    printf("\nExamples:\n");
    for (const avd_subcommand *const *each = avd_subcommands; *each; each++) {
        print_example((*each)->examples);
    }
    print_paragraph("'avd COMMAND --help' lists the options, with more examples. " AVD_EXIT_STATUS);
}

void avd_print_help(const avd_subcommand *subcommand) {
    printf("Usage: avd %s %s[options] " AVD_ARGUMENTS "\n", subcommand->name, subcommand->usage);
    print_paragraph(subcommand->description);
    print_paragraph(AVD_INTRODUCTION);
    const char *group = "";
    for (const avd_option *o = avd_option_table; o < avd_option_table + avd_option_count; o++) {
        if (!avd_is_typed_for(o, subcommand->command)) {
            continue;
        }
        if (strcmp(group, o->group) != 0) {
            group = o->group;
            printf("\n%s:\n", group);
        }
        print_entry(avd_option_synopsis(o), avd_option_description(o), HELP_COLUMN);
    }
    printf("\nExamples:\n");
    for (const avd_example *example = subcommand->examples; example->command; example++) {
        print_example(example);
    }
    print_paragraph(AVD_EXIT_STATUS);
}
