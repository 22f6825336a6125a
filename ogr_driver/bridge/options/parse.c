/* Reads each option by its row in the table. As in ogr2ogr, the last of a repeated option wins. */
#include "bridge/options/parse.h"

#include "bridge/options/table.h"

#include <avd/sites.h>
#include <cpl_minixml.h>
#include <cpl_string.h>
#include <ctype.h>
#include <math.h>
#include <string.h>

bool avd_parse_numbers(const char *text, size_t count, double *numbers) {
    for (size_t i = 0; i < count; i++) {
        char *end;
        numbers[i] = CPLStrtod(text, &end);
        const size_t gap = strspn(end, i + 1 < count ? ", \t" : " \t");
        if (end == text || !isfinite(numbers[i]) || (gap == 0 && *end != '\0')) {
            return false;
        }
        text = end + gap;
    }
    return *text == '\0';
}

bool avd_is_near_miss(const char *typed, const char *name) {
    while (*typed && tolower((unsigned char)*typed) == *name) {
        typed++;
        name++;
    }
    const bool swapped =
        *typed && *name && EQUALN(typed, name + 1, 1) && EQUALN(typed + 1, name, 1);
    return (*typed && EQUAL(typed + 1, name)) || (*name && EQUAL(typed, name + 1)) ||
           (*typed && *name && EQUAL(typed + 1, name + 1)) ||
           (swapped && EQUAL(typed + 2, name + 2));
}

static void set_text(char **member, const char *text) {
    CPLFree(*member);
    *member = CPLStrdup(text);
}

static bool read_number(const avd_option *option, const char *word, double *number,
                        avd_report *report) {
    if (!avd_parse_numbers(word, 1, number)) {
        return avd_report_usage(report, "%s %s: '%s' is not a finite number%s", option->name,
                                option->arguments, word,
                                strchr(word, ',') ? "; write decimals with a point" : "");
    }
    if (option->type == AVD_OPTION_POSITIVE && *number <= 0) {
        return avd_report_usage(report, "%s must be more than 0, not %s", option->name, word);
    }
    if (option->type == AVD_OPTION_NON_NEGATIVE && *number < 0) {
        return avd_report_usage(report, "%s must be 0 or more, not %s", option->name, word);
    }
    return true;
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

static bool read_choice(const avd_option *option, const char *word, int *choice,
                        avd_report *report) {
    *choice = avd_option_find_choice(option, word);
    if (*choice == 0) {
        char *choices = avd_option_describe_choices(option);
        avd_report_set(report, AVD_FAULT_USAGE, "%s does not know '%s'; choose from %s",
                       option->name, word, choices);
        CPLFree(choices);
    }
    return *choice != 0;
}

static bool read_choices(const avd_option *option, const char *word, int *bits,
                         avd_report *report) {
    char **names = CSLTokenizeString2(word, ", ", 0);
    int choice = 0;
    bool ok = *names || read_choice(option, word, &choice, report);
    for (char **name = names; ok && *name; name++) {
        ok = read_choice(option, *name, &choice, report);
        *bits |= ok ? 1 << (choice - 1) : 0;
    }
    CSLDestroy(names);
    return ok;
}

static bool read_pair(const avd_option *option, const char *const *words, size_t count,
                      char ***pairs, avd_report *report) {
    if (count == 2) {
        *pairs = CSLAddNameValue(*pairs, words[0], words[1]);
    } else if (strchr(words[0], '=')) {
        *pairs = CSLAddString(*pairs, words[0]);
    } else {
        return avd_report_usage(report, "%s takes KEY=VALUE, not '%s'", option->name, words[0]);
    }
    return true;
}

static bool read_area(const avd_option *option, const char *const *words, size_t count, char **area,
                      avd_report *report) {
    if (count == 1) {
        set_text(area, words[0]);
        return true;
    }
    double box[4];
    for (size_t i = 0; i < 4; i++) {
        if (!avd_parse_numbers(words[i], 1, &box[i])) {
            return avd_report_usage(report, "%s XMIN YMIN XMAX YMAX: '%s' is not a finite number",
                                    option->name, words[i]);
        }
    }
    set_text(area, CPLSPrintf("%.17g %.17g %.17g %.17g", box[0], box[1], box[2], box[3]));
    return true;
}

static bool read_arguments(avd_settings *settings, const avd_option *option,
                           const char *const *words, size_t count, avd_report *report) {
    void *member = avd_option_member(option, settings);
    char ***list = member;
    switch (option->type) {
    case AVD_OPTION_FLAG:
        *(bool *)member = true;
        return true;
    case AVD_OPTION_TEXT:
        set_text(member, words[0]);
        return true;
    case AVD_OPTION_AREA:
        return read_area(option, words, count, member, report);
    case AVD_OPTION_WORDS:
    case AVD_OPTION_LIST:
        if (option->type == AVD_OPTION_WORDS) {
            CSLDestroy(*list);
            *list = NULL;
        }
        for (size_t i = 0; i < count; i++) {
            *list = CSLAddString(*list, words[i]);
        }
        return true;
    case AVD_OPTION_PAIRS:
        return read_pair(option, words, count, list, report);
    case AVD_OPTION_COUNT:
        return read_count(option, words[0], member, report);
    case AVD_OPTION_CHOICE:
        return read_choice(option, words[0], member, report);
    case AVD_OPTION_CHOICES:
        return read_choices(option, words[0], member, report);
    default:
        for (size_t i = 0; i < count; i++) {
            if (!read_number(option, words[i], (double *)member + i, report)) {
                return false;
            }
        }
        return true;
    }
}

static bool is_offered(const avd_option *option, avd_command command, avd_option_scope place) {
    return (option->commands & command) &&
           (option->scope == AVD_EVERYWHERE || option->scope == place);
}

static bool refuse_option(const avd_settings *settings, const char *word, avd_report *report) {
    const avd_option *known = avd_option_find(word);
    if (known && known->scope == AVD_DRIVER_ONLY) {
        return avd_report_usage(report, "there is no option %s; name layers after the source",
                                word);
    }
    if (known) {
        return avd_report_usage(report, "%s has no meaning for this command", word);
    }
    for (size_t i = 0; i < avd_option_count; i++) {
        const avd_option *option = &avd_option_table[i];
        if (is_offered(option, settings->command, AVD_COMMAND_ONLY) &&
            strlen(avd_option_key(option)) > 2 &&
            avd_is_near_miss(word + strspn(word, "-"), avd_option_key(option))) {
            return avd_report_usage(report, "there is no option %s; did you mean %s?", word,
                                    option->name);
        }
    }
    return avd_report_usage(report, "there is no option %s", word);
}

/* Two options take a varying number of words, which the first of them tells. */
static size_t words_wanted(const avd_option *option, const char *first) {
    double number;
    if (first && option->type == AVD_OPTION_AREA && avd_parse_numbers(first, 1, &number)) {
        return 4;
    }
    if (first && option->type == AVD_OPTION_PAIRS && strchr(first, '=')) {
        return 1;
    }
    return avd_option_argument_count(option);
}

/* Reads the option at `*words`, and leaves `*words` at its last argument. */
static bool read_option(avd_settings *settings, const char *const **words, avd_report *report) {
    const avd_option *option = avd_option_find(**words);
    if (!option || !is_offered(option, settings->command, AVD_COMMAND_ONLY)) {
        return refuse_option(settings, **words, report);
    }
    const char *const *arguments = *words + 1;
    const size_t count = words_wanted(option, arguments[0]);
    for (size_t i = 0; i < count; i++) {
        if (!arguments[i] || (arguments[i][0] == '-' && avd_option_find(arguments[i]))) {
            return avd_report_usage(report, "%s must be followed by %s", option->name,
                                    count == 4 ? "XMIN YMIN XMAX YMAX" : option->arguments);
        }
    }
    *words += count;
    return read_arguments(settings, option, arguments, count, report);
}

bool avd_settings_parse(avd_settings *settings, const char *const *words, avd_report *report) {
    bool options_ended = false;
    for (; *words; words++) {
        if (!options_ended && strcmp(*words, "--") == 0) {
            options_ended = true;
        } else if (!options_ended && (*words)[0] == '-') {
            if (!read_option(settings, &words, report)) {
                return false;
            }
        } else if (!settings->destination) {
            set_text(&settings->destination, *words);
        } else if (!settings->source) {
            set_text(&settings->source, *words);
        } else {
            settings->layers = CSLAddString(settings->layers, *words);
        }
    }
    return true;
}

static bool read_flag(const char *key, const char *value, bool *flag, avd_report *report) {
    static const char *const answers[] = {"YES",   "TRUE", "ON", "1", "NO",
                                          "FALSE", "OFF",  "0",  NULL};
    if (CSLFindString((char **)answers, value) < 0) {
        return avd_report_usage(report, "%s takes YES or NO, not '%s'", key, value);
    }
    *flag = CPLTestBool(value);
    return true;
}

bool avd_settings_set_open_option(avd_settings *settings, const char *key, const char *value,
                                  avd_report *report) {
    const avd_option *option = avd_option_find(key);
    if (!option || !is_offered(option, settings->command, AVD_DRIVER_ONLY)) {
        return avd_report_usage(report, "there is no open option %s", key);
    }
    if (option->type == AVD_OPTION_FLAG) {
        return read_flag(key, value, avd_option_member(option, settings), report);
    }
    const size_t wanted = avd_option_argument_count(option);
    const bool is_list = option->type == AVD_OPTION_LIST || option->type == AVD_OPTION_PAIRS;
    if (wanted == 1 && !is_list) {
        return read_arguments(settings, option, &value, 1, report);
    }
    /* Spaces part the words only where commas do not, so that names may hold spaces. */
    char **words =
        CSLTokenizeString2(value, is_list || strchr(value, ',') ? "," : " ",
                           CSLT_HONOURSTRINGS | CSLT_STRIPLEADSPACES | CSLT_STRIPENDSPACES);
    const size_t count = (size_t)CSLCount(words);
    bool ok = is_list || count == wanted ||
              avd_report_usage(report, "%s takes %s, not '%s'", key, option->arguments, value);
    for (size_t i = 0; ok && i < count; i += wanted) {
        ok = read_arguments(settings, option, (const char *const *)words + i, wanted, report);
    }
    CSLDestroy(words);
    return ok;
}

static const char *open_option_type(const avd_option *option) {
    switch (option->type) {
    case AVD_OPTION_FLAG:
        return "boolean";
    case AVD_OPTION_COUNT:
        return "int";
    case AVD_OPTION_CHOICE:
        return "string-select";
    case AVD_OPTION_NUMBER:
    case AVD_OPTION_POSITIVE:
    case AVD_OPTION_NON_NEGATIVE:
        return avd_option_argument_count(option) == 1 ? "float" : "string";
    default:
        return "string";
    }
}

static void describe_open_option(CPLXMLNode *list, const avd_option *option) {
    CPLXMLNode *node = CPLCreateXMLNode(list, CXT_Element, "Option");
    char *name = CPLStrdup(avd_option_key(option));
    for (char *c = name; *c; c++) {
        *c = (char)toupper((unsigned char)*c);
    }
    CPLAddXMLAttributeAndValue(node, "name", name);
    CPLFree(name);
    CPLAddXMLAttributeAndValue(node, "type", open_option_type(option));
    const char *form = option->type == AVD_OPTION_CHOICES      ? option->choices
                       : avd_option_argument_count(option) > 1 ? option->arguments
                                                               : NULL;
    CPLAddXMLAttributeAndValue(node, "description",
                               form ? CPLSPrintf("%s: %s", form, option->help) : option->help);
    if (option->type == AVD_OPTION_CHOICE) {
        char **values = CSLTokenizeString2(option->choices, "|/", 0);
        for (char **value = values; *value; value++) {
            CPLCreateXMLElementAndValue(node, "Value", *value);
        }
        CSLDestroy(values);
    }
}

char *avd_open_option_list(void) {
    CPLXMLNode *list = CPLCreateXMLNode(NULL, CXT_Element, "OpenOptionList");
    for (size_t i = 0; i < avd_option_count; i++) {
        if (is_offered(&avd_option_table[i], AVD_VORONOI, AVD_DRIVER_ONLY)) {
            describe_open_option(list, &avd_option_table[i]);
        }
    }
    char *xml = CPLSerializeXMLTree(list);
    CPLDestroyXMLNode(list);
    return xml;
}
