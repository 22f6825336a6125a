/* Help for the terminal. */
#include "cli/help.h"

#include <cpl_string.h>
#include <string.h>

enum {
    LINE_WIDTH = 79,
    HELP_COLUMN = 23
};

bool avd_is_typed_for(const avd_option *option, unsigned commands) {
    return (option->commands & commands) && (option->front_ends & AVD_FOR_SHELL);
}

unsigned avd_all_commands(void) {
    unsigned commands = 0;
    AVD_FOR_EACH_COMMAND (each) {
        commands |= each->bit;
    }
    return commands;
}

const char *avd_option_synopsis(const avd_option *option) {
    return option->arguments ? CPLSPrintf("%s %s", option->name, option->arguments) : option->name;
}

const char *avd_command_usage(const avd_command *command) {
    const char *usage = "";
    AVD_FOR_EACH_OPTION (o) {
        if (o->required_by & command->bit) {
            usage = CPLSPrintf("%s%s ", usage, avd_option_synopsis(o));
        }
    }
    return usage;
}

const char *avd_option_description(const avd_option *option) {
    if (!option->choices) {
        return option->help;
    }
    char choices[256];
    return CPLSPrintf("%s %s of: %s.", option->help,
                      option->type == AVD_OPTION_CHOICE ? "One" : "With commas, any",
                      avd_option_describe_choices(option, choices, sizeof choices));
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
    wrap(example->command_line, printf("  "), 6, " \\");
}

void avd_print_overview(void) {
    printf("avd: " AVD_TAGLINE "\n\nUsage: avd COMMAND [options] " AVD_ARGUMENTS "\n");
    print_paragraph(AVD_INTRODUCTION);
    printf("\nCommands:\n");
    AVD_FOR_EACH_COMMAND (each) {
        print_entry(each->name, each->summary, 12);
    }
    printf("\nExamples:\n");
    AVD_FOR_EACH_COMMAND (each) {
        print_example(each->examples);
    }
    print_paragraph("'avd COMMAND --help' lists the options, with more examples. " AVD_EXIT_STATUS);
}

void avd_print_help(const avd_command *command) {
    printf("Usage: avd %s %s[options] " AVD_ARGUMENTS "\n", command->name,
           avd_command_usage(command));
    print_paragraph(command->description);
    print_paragraph(AVD_INTRODUCTION);
    const char *group = "";
    AVD_FOR_EACH_OPTION (o) {
        if (!avd_is_typed_for(o, command->bit)) {
            continue;
        }
        if (strcmp(group, o->group) != 0) {
            group = o->group;
            printf("\n%s:\n", group);
        }
        print_entry(avd_option_synopsis(o), avd_option_description(o), HELP_COLUMN);
    }
    printf("\nExamples:\n");
    for (const avd_example *example = command->examples; example->command_line; example++) {
        print_example(example);
    }
    print_paragraph(AVD_EXIT_STATUS);
}
