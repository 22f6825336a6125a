#include "gdal/options.h"

#include <cpl_minixml.h>
#include <cpl_string.h>
#include <ctype.h>

static bool is_offered(const avd_option *option) {
    return option && option->commands & avd_driver_command()->bit &&
           option->front_ends & AVD_FOR_DRIVER;
}

const avd_option *avd_open_option_find(const char *key) {
    const avd_option *option = avd_option_find(avd_driver_command(), key);
    return is_offered(option) ? option : NULL;
}

/* Programs also pass options that are meant for other drivers, as ogr2ogr does with NATIVE_DATA.
 * GDAL warns of those that the user typed. A slip in one of ours must not be passed over. */
static bool read_option(avd_job *job, const char *key, const char *value, avd_report *report) {
    if (avd_open_option_find(key)) {
        return avd_job_set(job, key, value, report);
    }
    return !(avd_option_find(NULL, key) || avd_option_suggest(NULL, ~0U, key)) ||
           avd_report_usage(report, "there is no open option %s", key);
}

bool avd_open_options_read(avd_job *job, const char *const *options, avd_report *report) {
    bool ok = true;
    for (; ok && options && *options; options++) {
        char *key = NULL;
        const char *value = CPLParseNameValue(*options, &key);
        ok = key ? read_option(job, key, value, report)
                 : avd_report_usage(report, "an open option is KEY=VALUE, not '%s'", *options);
        CPLFree(key);
    }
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
    char *name = CPLStrdup(option->key);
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
    for (size_t i = 0; avd_option_at(i); i++) {
        if (is_offered(avd_option_at(i))) {
            describe_open_option(list, avd_option_at(i));
        }
    }
    char *xml = CPLSerializeXMLTree(list);
    CPLDestroyXMLNode(list);
    return xml;
}
