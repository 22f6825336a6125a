/* Writes the XML that QGIS 3.22 and later read: a renderer with one category for each colour. It
 * needs no field, since it looks a feature's colour up by its id in a text of one letter for each.
 */
#include "job/map/style.h"

#include "job/result/colors.h"

#include <string.h>

#define LOOKUP_START "substr('"
#define LOOKUP_END "', $id, 1)"

/* A larger layer gets one colour: finding its neighbours would double the run's peak memory. */
#define MOST_COLORED_ROWS 500000

/* The symbol for features that have no letter. */
#define SPARE AVD_COLOR_COUNT
#define SPARE_COLOR "#b0b0b0"

#define OPTION(name, value) "<Option type=\"QString\" name=\"" name "\" value=\"" value "\" />\n"

static bool is_area(avd_geometry_type type) {
    return type == AVD_GEOMETRY_POLYGON || type == AVD_GEOMETRY_MULTIPOLYGON;
}

static const char *color_for(avd_geometry_type type, int color) {
    return is_area(type) ? avd_color_code(color) : avd_color_line_code(color);
}

bool avd_style_color(avd_result_layer *layer, size_t index, avd_string *code, avd_report *report) {
    const uint8_t *colors = avd_result_colors(layer, report);
    const bool is_row = index < layer->table.row_count, is_shaded = is_row && layer->shading.count;
    avd_result_row row;
    if (!colors || (is_shaded && !avd_result_read(layer, index, &row, report))) {
        return false;
    }
    const int color = is_row ? colors[index] : 0;
    avd_string_add(code, "%s",
                   is_shaded ? avd_result_fill(layer, color, &row).code
                             : color_for(layer->table.geometry, color));
    return true;
}

/* The fill comes from an expression on the field of the band. */
static void add_shades(avd_string *qml, avd_shading shading, int color) {
    avd_string_add(
        qml, "<data_defined_properties><Option type=\"Map\">\n" OPTION(
                 "type", "collection") "<Option type=\"Map\" name=\"properties\"><Option "
                                       "type=\"Map\" name=\"fillColor\">\n"
                                       "<Option type=\"bool\" name=\"active\" value=\"true\" />\n"
                                       "<Option type=\"int\" name=\"type\" value=\"3\" />\n"
                                       "<Option type=\"QString\" name=\"expression\" value=\"CASE");
    for (size_t band = 0; band < shading.count; band++) {
        avd_string_add_numbers(qml, " WHEN band &lt;= %.17g THEN '%s'", shading.bands[band],
                               avd_color_shade(color, band, shading.count).code);
    }
    avd_string_add(qml,
                   " ELSE '%s' END\" />\n</Option></Option></Option></data_defined_properties>\n",
                   avd_color_shade(color, shading.count, shading.count).code);
}

/* From "#rrggbb" to QGIS's "r,g,b,a". */
static void add_color(avd_string *qml, const char *name, const char *code) {
    const long rgb = strtol(code + 1, NULL, 16);
    avd_string_add(qml, OPTION("%s", "%ld,%ld,%ld,255"), name, rgb >> 16, rgb >> 8 & 255,
                   rgb & 255);
}

/* Fills let the sites and a base map show through. Sizes are in millimetres. */
static void add_symbol(avd_string *qml, const avd_result_layer *layer, int color) {
    const avd_geometry_type type = layer->table.geometry;
    static const struct {
        const char *type, *layer, *alpha, *color, *outline, *options;
    } looks[] = {{"fill", "SimpleFill", "0.8", "color", AVD_OUTLINE_COLOR,
                  OPTION("outline_width", "0.2") OPTION("joinstyle", "round")},
                 {"line", "SimpleLine", "1", "line_color", NULL,
                  OPTION("line_width", "0.5") OPTION("joinstyle", "round")},
                 {"marker", "SimpleMarker", "1", "color", "#ffffff",
                  OPTION("name", "circle") OPTION("size", "2")}};
    const int i = is_area(type)                                                 ? 0
                  : type == AVD_GEOMETRY_LINE || type == AVD_GEOMETRY_MULTILINE ? 1
                                                                                : 2;
    avd_string_add(qml,
                   "<symbol name=\"%d\" type=\"%s\" alpha=\"%s\">\n"
                   "<layer class=\"%s\" enabled=\"1\"><Option type=\"Map\">\n%s",
                   color, looks[i].type, looks[i].alpha, looks[i].layer, looks[i].options);
    add_color(qml, looks[i].color, color == SPARE ? SPARE_COLOR : color_for(type, color));
    if (looks[i].outline) {
        add_color(qml, "outline_color", looks[i].outline);
    }
    avd_string_add(qml, "</Option>");
    if (layer->shading.count && color != SPARE) {
        add_shades(qml, layer->shading, color);
    }
    avd_string_add(qml, "</layer>\n</symbol>\n");
}

/* Features from before keep their letters, and get one that is no colour's if they had none. */
static void add_letters(avd_string *qml, const uint8_t *colors, size_t count, size_t earlier,
                        const char *before, bool *is_used) {
    const char *old = before ? strstr(before, LOOKUP_START) : NULL;
    old = old ? old + strlen(LOOKUP_START) : "";
    const size_t known = strspn(old, "abcdefghijklmnopqrstuvwxyz");
    for (size_t i = 0; i < earlier + count; i++) {
        const char letter = (char)(i >= earlier ? 'a' + colors[i - earlier]
                                   : i < known  ? old[i]
                                                : 'z');
        is_used[letter - 'a'] = true;
        avd_string_add_bytes(qml, &letter, 1);
    }
}

static void add_categories(avd_string *qml, const avd_result_layer *layer, const bool *is_used) {
    avd_string_add(qml, "<categories>\n");
    for (int color = 0; color < AVD_COLOR_COUNT; color++) {
        if (is_used[color]) {
            avd_string_add(qml, "<category value=\"%c\" symbol=\"%d\" label=\"Colour %d\" />\n",
                           'a' + color, color, color + 1);
        }
    }
    /* The empty value takes the features that are added later. */
    avd_string_add(qml, "<category value=\"\" symbol=\"%d\" label=\"Added later\" />\n", SPARE);
    avd_string_add(qml, "</categories>\n<symbols>\n");
    for (int color = 0; color <= SPARE; color++) {
        if (color == SPARE || is_used[color]) {
            add_symbol(qml, layer, color);
        }
    }
}

bool avd_style_make(avd_result_layer *layer, size_t earlier, const char *before, avd_string *qml,
                    avd_report *report) {
    const avd_result *table = &layer->table;
    avd_string_add(qml, "<qgis version=\"3.22.0\" styleCategories=\"Symbology\">\n");
    if (layer->color && table->row_count <= MOST_COLORED_ROWS) {
        const uint8_t *colors = avd_result_colors(layer, report);
        bool is_used['z' - 'a' + 1] = {false};
        if (!colors) {
            return false;
        }
        avd_string_add(qml, "<renderer-v2 type=\"categorizedSymbol\" attr=\"" LOOKUP_START);
        add_letters(qml, colors, table->row_count, earlier, before, is_used);
        avd_string_add(qml, LOOKUP_END "\">\n");
        add_categories(qml, layer, is_used);
    } else {
        avd_string_add(qml, "<renderer-v2 type=\"singleSymbol\">\n<symbols>\n");
        add_symbol(qml, layer, 0);
    }
    avd_string_add(qml, "</symbols>\n</renderer-v2>\n</qgis>\n");
    return true;
}
