/* Builds the XML that QGIS 3.22 and later read: a renderer with one category for each colour. */
#include "bridge/style/qml.h"

#include "bridge/colors.h"

#include <cpl_minixml.h>
#include <cpl_string.h>
#include <string.h>

#define LOOKUP_START "substr('"
#define LOOKUP_END "', $id, 1)"

/* The symbol for features that have no letter. */
#define SPARE AVD_COLOR_COUNT
#define SPARE_COLOR "#b0b0b0"

/* `attributes` holds names and values in turn, and ends with NULL. */
static CPLXMLNode *add_element(CPLXMLNode *parent, const char *name,
                               const char *const *attributes) {
    CPLXMLNode *element = CPLCreateXMLNode(parent, CXT_Element, name);
    for (; *attributes; attributes += 2) {
        CPLAddXMLAttributeAndValue(element, attributes[0], attributes[1]);
    }
    return element;
}
#define ADD(parent, name, ...) add_element(parent, name, (const char *const[]){__VA_ARGS__, NULL})

static void set_option(CPLXMLNode *options, const char *name, const char *value) {
    ADD(options, "Option", "type", "QString", "name", name, "value", value);
}

/* From "#rrggbb" to QGIS's "r,g,b,a". */
static void set_color(CPLXMLNode *options, const char *name, const char *code) {
    const long rgb = strtol(code + 1, NULL, 16);
    set_option(options, name, CPLSPrintf("%ld,%ld,%ld,255", rgb >> 16, rgb >> 8 & 255, rgb & 255));
}

/* Returns the node for the symbol's options. */
static CPLXMLNode *start_symbol(CPLXMLNode *symbols, int color, const char *type, const char *class,
                                const char *alpha) {
    CPLXMLNode *symbol =
        ADD(symbols, "symbol", "name", CPLSPrintf("%d", color), "type", type, "alpha", alpha);
    return ADD(ADD(symbol, "layer", "class", class, "enabled", "1"), "Option", "type", "Map");
}

/* Fills let the sites and a base map show through. Sizes are in millimetres. */
static void add_symbol(CPLXMLNode *symbols, avd_symbol symbol, int color) {
    const char *code = color == SPARE              ? SPARE_COLOR
                       : symbol == AVD_SYMBOL_FILL ? avd_color_code(color)
                                                   : avd_color_line_code(color);
    if (symbol == AVD_SYMBOL_FILL) {
        CPLXMLNode *options = start_symbol(symbols, color, "fill", "SimpleFill", "0.8");
        set_color(options, "color", code);
        set_color(options, "outline_color", AVD_OUTLINE_COLOR);
        set_option(options, "outline_width", "0.2");
        set_option(options, "joinstyle", "round");
    } else if (symbol == AVD_SYMBOL_LINE) {
        CPLXMLNode *options = start_symbol(symbols, color, "line", "SimpleLine", "1");
        set_color(options, "line_color", code);
        set_option(options, "line_width", "0.5");
        set_option(options, "joinstyle", "round");
    } else {
        CPLXMLNode *options = start_symbol(symbols, color, "marker", "SimpleMarker", "1");
        set_color(options, "color", code);
        set_color(options, "outline_color", "#ffffff");
        set_option(options, "name", "circle");
        set_option(options, "size", "2");
    }
}

static void add_categories(CPLXMLNode *root, avd_symbol symbol, const char *letters) {
    char *lookup = CPLMalloc(strlen(letters) + sizeof LOOKUP_START + sizeof LOOKUP_END);
    stpcpy(stpcpy(stpcpy(lookup, LOOKUP_START), letters), LOOKUP_END);
    CPLXMLNode *renderer = ADD(root, "renderer-v2", "type", "categorizedSymbol", "attr", lookup);
    CPLFree(lookup);
    CPLXMLNode *categories = CPLCreateXMLNode(renderer, CXT_Element, "categories");
    CPLXMLNode *symbols = CPLCreateXMLNode(renderer, CXT_Element, "symbols");
    for (int color = 0; color < AVD_COLOR_COUNT; color++) {
        if (strchr(letters, 'a' + color)) {
            ADD(categories, "category", "value", CPLSPrintf("%c", 'a' + color), "symbol",
                CPLSPrintf("%d", color), "label", CPLSPrintf("Colour %d", color + 1));
            add_symbol(symbols, symbol, color);
        }
    }
    /* The empty value takes the features that are added later. */
    ADD(categories, "category", "value", "", "symbol", CPLSPrintf("%d", SPARE), "label",
        "Added later");
    add_symbol(symbols, symbol, SPARE);
}

char *avd_qml_make(avd_symbol symbol, const char *letters) {
    CPLXMLNode *root = ADD(NULL, "qgis", "version", "3.22.0", "styleCategories", "Symbology");
    if (letters) {
        add_categories(root, symbol, letters);
    } else {
        CPLXMLNode *renderer = ADD(root, "renderer-v2", "type", "singleSymbol");
        add_symbol(CPLCreateXMLNode(renderer, CXT_Element, "symbols"), symbol, 0);
    }
    char *text = CPLSerializeXMLTree(root);
    CPLDestroyXMLNode(root);
    return text;
}

const char *avd_qml_letters(const char *qml, size_t *count) {
    const char *start = strstr(qml, LOOKUP_START);
    start = start ? start + strlen(LOOKUP_START) : "";
    *count = strspn(start, "abcdefghijklmnopqrstuvwxyz");
    return start;
}
