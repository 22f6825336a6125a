/* Reads each option by its row in the table. As in ogr2ogr, the last of a repeated option wins. */
#include "job/options/table.h"

#include "job/string.h"

#include <avd/sites.h>
#include <math.h>
#include <string.h>

#define MOST_ARGUMENTS 4

static bool read_number(const avd_option *option, const char *word, double *number,
                        avd_report *report) {
    if (!avd_parse_numbers(word, 1, number)) {
        return avd_report_usage(report, "%s %s: '%s' is not a finite number%s", option->name,
                                option->type == AVD_OPTION_AREA ? "XMIN YMIN XMAX YMAX"
                                                                : option->arguments,
                                word, strchr(word, ',') ? "; write decimals with a point" : "");
    }
    if (option->type == AVD_OPTION_POSITIVE && *number <= 0) {
        return avd_report_usage(report, "%s must be more than 0, not %s", option->name, word);
    }
    if (option->type == AVD_OPTION_NON_NEGATIVE && *number < 0) {
        return avd_report_usage(report, "%s must be 0 or more, not %s", option->name, word);
    }
    return true;
}

static bool read_numbers(const avd_option *option, const char *const *words, size_t count,
                         double *numbers, avd_report *report) {
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        ok = read_number(option, words[i], &numbers[i], report);
    }
    return ok;
}

static bool read_count(const avd_option *option, const char *word, size_t *count,
                       avd_report *report) {
    double number;
    if (!avd_parse_numbers(word, 1, &number) || number < 1 || number > AVD_MAX_SITES ||
        number != floor(number)) {
        return avd_report_usage(report, "%s must be a whole number from 1 to %u, not '%s'",
                                option->name, AVD_MAX_SITES, word);
    }
    *count = (size_t)number;
    return true;
}

static bool read_choice(const avd_option *option, const char *word, size_t length, int *choice,
                        avd_report *report) {
    char choices[256];
    *choice = avd_option_find_choice(option, word, length);
    return *choice != 0 ||
           avd_report_usage(report, "%s does not know '%.*s'; choose from %s", option->name,
                            (int)length, word,
                            avd_option_describe_choices(option, choices, sizeof choices));
}

static bool read_choices(const avd_option *option, const char *list, int *bits,
                         avd_report *report) {
    list += strspn(list, ", ");
    do {
        const size_t length = strcspn(list, ", ");
        int choice;
        if (!read_choice(option, list, length, &choice, report)) {
            return false;
        }
        *bits |= 1 << (choice - 1);
        list += length + strspn(list + length, ", ");
    } while (*list);
    return true;
}

/* Checks the words, and sets the member unless that is text. */
static bool read_words(const avd_option *option, const char *const *words, size_t count,
                       void *member, avd_report *report) {
    double box[4];
    switch (option->type) {
    case AVD_OPTION_FLAG:
        *(bool *)member = true;
        return true;
    case AVD_OPTION_AREA:
        return count == 1 || read_numbers(option, words, count, box, report);
    case AVD_OPTION_PAIRS:
        return count == 2 || strchr(words[0], '=') ||
               avd_report_usage(report, "%s takes KEY=VALUE, not '%s'", option->name, words[0]);
    case AVD_OPTION_NUMBER:
    case AVD_OPTION_POSITIVE:
    case AVD_OPTION_NON_NEGATIVE:
        return read_numbers(option, words, count, member, report);
    case AVD_OPTION_COUNT:
        return read_count(option, words[0], member, report);
    case AVD_OPTION_CHOICE:
        return read_choice(option, words[0], strlen(words[0]), member, report);
    case AVD_OPTION_CHOICES:
        return read_choices(option, words[0], member, report);
    default:
        return true;
    }
}

static bool may_repeat(const avd_option *option) {
    return option->type == AVD_OPTION_LIST || option->type == AVD_OPTION_PAIRS;
}

/* Replaces the option's words by `count` texts that stand one after another. */
static bool store(avd_given *given, const avd_string *texts, size_t count) {
    const size_t table = (count + 1) * sizeof *given->words;
    char *block = texts->failed ? NULL : malloc(table + texts->chars.count);
    if (!block) {
        return false;
    }
    const char *text = memcpy(block + table, avd_string_get(texts), texts->chars.count);
    free((void *)given->words);
    given->words = (const char **)block;
    for (size_t i = 0; i < count; i++, text += strlen(text) + 1) {
        given->words[i] = text;
    }
    given->words[count] = NULL;
    return true;
}

/* The numbers of a box and the halves of a pair are kept as one word. */
static bool keep_words(avd_given *given, const avd_option *option, const char *const *words,
                       size_t count) {
    const char *joint = option->type == AVD_OPTION_AREA    ? " "
                        : option->type == AVD_OPTION_PAIRS ? "="
                                                           : "";
    avd_string texts = {0};
    size_t kept = 0;
    for (; may_repeat(option) && given->words && given->words[kept]; kept++) {
        avd_string_add_bytes(&texts, given->words[kept], strlen(given->words[kept]) + 1);
    }
    for (size_t i = 0; i < count; i++) {
        const bool ends = !*joint || i + 1 == count;
        avd_string_add_bytes(&texts, words[i], strlen(words[i]));
        avd_string_add_bytes(&texts, ends ? "" : joint, 1);
        kept += ends;
    }
    const bool ok = store(given, &texts, kept);
    avd_string_free(&texts);
    return ok;
}

static void *member_of(avd_settings *settings, const avd_option *option) {
    const size_t offset = avd_option_table[avd_option_index(option)].member;
    return offset ? (char *)settings + offset : NULL;
}

bool avd_settings_set_words(avd_settings *settings, const avd_option *option,
                            const char *const *words, size_t count, avd_report *report) {
    const bool fits = count == 0 ? option->type == AVD_OPTION_FLAG
                                 : count == avd_option_argument_count(option) ||
                                       (option->type == AVD_OPTION_AREA && count == 4) ||
                                       (option->type == AVD_OPTION_PAIRS && count == 1);
    if (!fits) {
        return avd_report_usage(report, "%s takes %s", option->name,
                                option->arguments ? option->arguments : "no value");
    }
    avd_given *given = &settings->given[avd_option_index(option)];
    void *member = member_of(settings, option);
    double unused[MOST_ARGUMENTS] = {0};
    if (!read_words(option, words, count, member ? member : unused, report)) {
        return false;
    }
    if (!keep_words(given, option, words, count)) {
        return avd_report_memory(report);
    }
    const bool is_text = option->type >= AVD_OPTION_TEXT && option->type <= AVD_OPTION_AREA;
    for (size_t i = 0; member && is_text && given->words[i]; i++) {
        ((const char **)member)[i] = given->words[i];
    }
    return true;
}

static bool set_flag(avd_settings *settings, const avd_option *option, const char *value,
                     avd_report *report) {
    static const char *const answers[] = {"YES", "NO", "TRUE", "FALSE", "ON", "OFF", "1", "0"};
    size_t answer = 0;
    while (answer < AVD_COUNT_OF(answers) && !avd_are_alike(value, answers[answer])) {
        answer++;
    }
    if (answer == AVD_COUNT_OF(answers)) {
        return avd_report_usage(report, "%s takes YES or NO, not '%s'", option->name, value);
    }
    if (answer % 2 == 0) {
        return avd_settings_set_words(settings, option, NULL, 0, report);
    }
    avd_given *given = &settings->given[avd_option_index(option)];
    free((void *)given->words);
    given->words = NULL;
    bool *member = member_of(settings, option);
    if (member) {
        *member = false;
    }
    return true;
}

/* Adds the word at `text`, trimmed and ended by a zero, and returns what follows it. Within double
 * quotes a separator is text, and a backslash makes a quote or a backslash text. */
static const char *take_word(const char *text, char separator, avd_string *words) {
    const size_t start = words->chars.count;
    bool quoted = false;
    for (; *text && (quoted || *text != separator); text++) {
        if (*text == '"') {
            quoted = !quoted;
        } else if (quoted || words->chars.count > start || !strchr(" \t", *text)) {
            text += quoted && *text == '\\' && (text[1] == '"' || text[1] == '\\');
            avd_string_add_bytes(words, text, 1);
        }
    }
    while (words->chars.count > start &&
           strchr(" \t", words->chars.items[words->chars.count - 1])) {
        words->chars.count--;
    }
    avd_string_add_bytes(words, "", words->chars.count > start);
    return text + (*text != '\0');
}

/* Spaces part the words only where commas do not, so that names may hold spaces. */
static bool set_several(avd_settings *settings, const avd_option *option, const char *value,
                        avd_report *report) {
    const char separator = may_repeat(option) || strchr(value, ',') ? ',' : ' ';
    avd_string texts = {0};
    for (const char *rest = value; *rest;) {
        rest = take_word(rest, separator, &texts);
    }
    const char *words[MOST_ARGUMENTS];
    size_t count = 0;
    bool ok = !texts.failed || avd_report_memory(report);
    for (size_t at = 0; ok && at < texts.chars.count; at += strlen(texts.chars.items + at) + 1) {
        words[count++ % MOST_ARGUMENTS] = texts.chars.items + at;
        ok = !may_repeat(option) ||
             avd_settings_set_words(settings, option, &words[--count], 1, report);
    }
    if (ok && !may_repeat(option)) {
        ok = count == avd_option_argument_count(option)
                 ? avd_settings_set_words(settings, option, words, count, report)
                 : avd_report_usage(report, "%s takes %s, not '%s'", option->name,
                                    option->arguments, value);
    }
    avd_string_free(&texts);
    return ok;
}

bool avd_settings_set(avd_settings *settings, const avd_option *option, const char *value,
                      avd_report *report) {
    if (option->type == AVD_OPTION_FLAG) {
        return set_flag(settings, option, value, report);
    }
    return avd_option_argument_count(option) == 1 && !may_repeat(option)
               ? avd_settings_set_words(settings, option, &value, 1, report)
               : set_several(settings, option, value, report);
}
