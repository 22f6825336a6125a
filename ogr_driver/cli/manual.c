/* The manual page in roff, the reference in Markdown, and the completion script for bash. */
#include "cli/help.h"

#include <cpl_string.h>
#include <string.h>

/* The names of the commands that take an option, or "all". */
static void print_takers(const avd_option *option) {
    if ((option->commands & avd_all_commands()) == avd_all_commands()) {
        printf("all");
        return;
    }
    const char *joint = "";
    AVD_FOR_EACH_COMMAND (each) {
        if (option->commands & each->bit) {
            printf("%s%s", joint, each->name);
            joint = ", ";
        }
    }
}

static void print_roff(const char *text) {
    printf("%s", *text == '.' ? "\\&" : "");
    for (; *text; text++) {
        if (*text == '-' || *text == '\\' || *text == '\'' || *text == '^') {
            printf("\\%s", *text == '-' ? "-" : *text == '\\' ? "e" : *text == '^' ? "(ha" : "(aq");
        } else {
            putchar(*text);
        }
    }
    putchar('\n');
}

static void print_roff_entry(const char *term, const char *text) {
    printf(".TP\n.B\n");
    print_roff(term);
    print_roff(text);
}

void avd_print_man_page(void) {
    printf(".TH AVD 1 \"\" \"avd " AVD_VERSION
           "\" \"User Commands\"\n.SH NAME\navd \\- " AVD_TAGLINE
           "\n.SH SYNOPSIS\n.B avd\nCOMMAND [options] " AVD_ARGUMENTS "\n.SH DESCRIPTION\n");
    print_roff(AVD_INTRODUCTION);
    printf(".SH COMMANDS\n");
    AVD_FOR_EACH_COMMAND (each) {
        print_roff_entry(CPLSPrintf("%s %s", each->name, avd_command_usage(each)),
                         each->description);
    }
    printf(".SH OPTIONS\n");
    const char *group = "";
    AVD_FOR_EACH_OPTION (o) {
        if (!avd_is_typed_for(o, avd_all_commands())) {
            continue;
        }
        if (strcmp(group, o->group) != 0) {
            group = o->group;
            printf(".SS %s\n", group);
        }
        print_roff_entry(avd_option_synopsis(o), avd_option_description(o));
        printf("Commands: ");
        print_takers(o);
        printf(".\n");
    }
    printf(".SH \"EXIT STATUS\"\n");
    print_roff(AVD_EXIT_STATUS);
    printf(".SH EXAMPLES\n");
    AVD_FOR_EACH_COMMAND (each) {
        for (const avd_example *example = each->examples; example->command_line; example++) {
            printf(".TP\n");
            print_roff(example->purpose);
            print_roff(example->command_line);
        }
    }
    printf(".SH \"SEE ALSO\"\n.BR ogr2ogr (1),\n.BR ogrinfo (1)\n");
}

void avd_print_reference(void) {
    printf("# Options\n\n<!-- Made by: avd --generate reference > docs/options.md -->\n\n"
           "    avd COMMAND [options] " AVD_ARGUMENTS "\n\n"
           "[The command](command.md) explains how they work together. Options marked as open "
           "options also\nwork in the GDAL driver, in capitals and without the dash.\n\n"
           "| Command | Result |\n|---|---|\n");
    AVD_FOR_EACH_COMMAND (each) {
        printf("| `%s` | %s |\n", each->name, each->description);
    }
    const char *group = "";
    AVD_FOR_EACH_OPTION (o) {
        if (!avd_is_typed_for(o, avd_all_commands())) {
            continue;
        }
        if (strcmp(group, o->group) != 0) {
            group = o->group;
            printf("\n## %s\n\n| Option | Meaning | Commands | Open option |\n|---|---|---|---|\n",
                   group);
        }
        printf("| `%s`%s | %s | ", avd_option_synopsis(o),
               o->alias ? CPLSPrintf(", `%s`", o->alias) : "", avd_option_description(o));
        print_takers(o);
        printf(" | %s |\n", o->front_ends & AVD_FOR_DRIVER &&
                                    o->commands & avd_command_find("voronoi", false)->bit
                                ? "yes"
                                : "no");
    }
}

static void print_argument_cases(void) {
    AVD_FOR_EACH_OPTION (o) {
        if (!avd_is_typed_for(o, avd_all_commands()) || !o->arguments) {
            continue;
        }
        const bool takes_file = o->type == AVD_OPTION_AREA || o->type == AVD_OPTION_SOURCE ||
                                STARTS_WITH(o->arguments, "FILE");
        if (o->choices) {
            char **choices = CSLTokenizeString2(o->choices, "|", 0);
            printf("        %s) words='", o->name);
            for (char **choice = choices; *choice; choice++) {
                printf("%s%.*s", choice == choices ? "" : " ", (int)strcspn(*choice, "/"), *choice);
            }
            printf("' ;;\n");
            CSLDestroy(choices);
        } else if (!takes_file) {
            printf("        %s) compopt +o default 2>/dev/null; return ;;\n", o->name);
        }
    }
}

void avd_print_completion(void) {
    printf("# bash completion for avd\n_avd() {\n"
           "    local word=${COMP_WORDS[COMP_CWORD]} words=\n    COMPREPLY=()\n"
           "    if ((COMP_CWORD == 1)); then\n        words='--help --version");
    AVD_FOR_EACH_COMMAND (each) {
        printf(" %s", each->name);
    }
    printf("'\n    elif [[ $word == -* ]]; then\n        case ${COMP_WORDS[1]} in\n");
    AVD_FOR_EACH_COMMAND (each) {
        printf("        %s) words='", each->name);
        AVD_FOR_EACH_OPTION (o) {
            if (avd_is_typed_for(o, each->bit)) {
                printf("%s ", o->name);
            }
        }
        printf("' ;;\n");
    }
    printf("        esac\n    else\n        case ${COMP_WORDS[COMP_CWORD - 1]} in\n");
    print_argument_cases();
    printf(
        "        esac\n    fi\n    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$word\")\n"
        "}\ncomplete -o default -F _avd avd\n");
}
