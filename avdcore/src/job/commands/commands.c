#include "job/commands/commands.h"

#include <string.h>

#define ADDRESS_OF(name) &avd_##name##_command,
static const avd_command_row *const table[] = {AVD_EACH_COMMAND(ADDRESS_OF)};

const avd_command *avd_command_at(size_t index) {
    /* NOLINTNEXTLINE(bugprone-sizeof-expression): the items are meant to be pointers */
    return index < AVD_COUNT_OF(table) ? &table[index]->command : NULL;
}

const avd_command *avd_command_find(const char *name, bool or_similar) {
    const avd_command *command, *similar = NULL;
    for (size_t i = 0; (command = avd_command_at(i)) && strcmp(name, command->name) != 0; i++) {
        similar =
            !similar && or_similar && avd_is_near_miss(name, command->name) ? command : similar;
    }
    return command ? command : similar;
}
