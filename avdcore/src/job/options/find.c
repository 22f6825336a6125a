/* Looking things up in the table of options. */
#include "job/options/table.h"

#include "job/string.h"

#include <stdio.h>
#include <string.h>

const avd_option *avd_option_at(size_t index) {
    return index < avd_option_count ? &avd_option_table[index].option : NULL;
}

static const char *without_dashes(const char *name) {
    return name + strspn(name, "-");
}

const avd_option *avd_option_find(const avd_command *command, const char *name) {
    const avd_option *option, *found = NULL;
    name = without_dashes(name);
    for (size_t i = 0; (option = avd_option_at(i)); i++) {
        if (avd_are_alike(name, option->key) ||
            (option->alias && avd_are_alike(name, without_dashes(option->alias)))) {
            found = !found || (command && option->commands & command->bit) ? option : found;
        }
    }
    return found;
}

/* Any short word is one slip from a key of one or two letters. */
const avd_option *avd_option_suggest(const avd_command *command, unsigned front_ends,
                                     const char *name) {
    const avd_option *option;
    for (size_t i = 0; (option = avd_option_at(i)); i++) {
        if ((!command || option->commands & command->bit) && option->front_ends & front_ends &&
            strlen(option->key) > 2 && avd_is_near_miss(without_dashes(name), option->key)) {
            break;
        }
    }
    return option;
}

size_t avd_option_argument_count(const avd_option *option) {
    size_t count = 0;
    for (const char *word = option->arguments; word; word = strchr(word + 1, ' ')) {
        count++;
    }
    return count;
}

const char *avd_option_describe_choices(const avd_option *option, char *text, size_t size) {
    const char *joint = "";
    size_t used = 0;
    for (const char *name = option->choices; used < size && *name;) {
        const size_t length = strcspn(name, "/|");
        const bool is_other_name = name > option->choices && name[-1] == '/';
        used +=
            (size_t)snprintf(text + used, size - used, is_other_name ? "%s (or %.*s)" : "%s%.*s",
                             is_other_name ? "" : joint, (int)length, name);
        joint = ", ";
        name += length + (name[length] != '\0');
    }
    return text;
}

int avd_option_find_choice(const avd_option *option, const char *name, size_t length) {
    int number = 1;
    for (const char *choice = option->choices;; choice++) {
        const size_t own = strcspn(choice, "/|");
        if (own == length && avd_starts_alike(choice, name, length)) {
            return number;
        }
        choice += own;
        if (*choice == '\0') {
            return 0;
        }
        number += *choice == '|';
    }
}

size_t avd_option_choice(const avd_option *option, int number, const char **name) {
    for (*name = option->choices; number > 1 && **name; number--) {
        *name += strcspn(*name, "|");
        *name += **name == '|';
    }
    return strcspn(*name, "/|");
}
