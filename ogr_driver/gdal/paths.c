/* Tells paths from what else an option can hold: connection strings, boxes, WKT and CRS codes. */
#include "gdal/paths.h"

#include "bridge/count.h"
#include "bridge/options/parse.h"

#include <cpl_string.h>
#include <ogr_api.h>
#include <string.h>

char *avd_true_path(const char *path) {
    char *resolved = realpath(path, NULL);
    char *copy = CPLStrdup(resolved ? resolved : path);
    free(resolved);
    return copy;
}

/* The length of what may stand before a path, as in /vsizip/stores.zip/stores.shp. */
static size_t prefix_length(const char *text) {
    static const char *const prefixes[] = {AVD_PREFIX, "CSV:",      "/vsizip/{",
                                           "/vsizip/", "/vsigzip/", "/vsitar/"};
    for (size_t i = 0; i < AVD_COUNT_OF(prefixes); i++) {
        if (STARTS_WITH_CI(text, prefixes[i])) {
            return strlen(prefixes[i]);
        }
    }
    return 0;
}

static bool is_connection(const char *text) {
    return text[strcspn(text, ":/.")] == ':';
}

static bool is_area(const char *text) {
    double box[4];
    OGRGeometryH geometry = NULL;
    char *rest = (char *)text;
    const bool is_wkt = OGR_G_CreateFromWkt(&rest, NULL, &geometry) == OGRERR_NONE;
    OGR_G_DestroyGeometry(geometry);
    return is_wkt || EQUAL(text, "spat_extent") || avd_parse_numbers(text, 4, box);
}

/* The path is what follows the first `skip` bytes of the text. Unless it is `surely_path`, it
 * counts as one only if there is such a file. */
static void anchor(char **text, size_t skip, const char *folder, bool surely_path) {
    const char *path = *text + skip;
    if (*path == '/') {
        return;
    }
    const size_t size = strlen(*text) + strlen(folder) + 2;
    char *anchored = CPLMalloc(size);
    snprintf(anchored, size, "%.*s%s/%s", (int)skip, *text, folder, path);
    VSIStatBufL status;
    const bool is_path = surely_path || VSIStatL(anchored + skip, &status) == 0;
    CPLFree(is_path ? *text : anchored);
    *text = is_path ? anchored : *text;
}

static void anchor_source(char **source, const char *folder) {
    if (*source) {
        size_t skip = 0;
        while (prefix_length(*source + skip)) {
            skip += prefix_length(*source + skip);
        }
        anchor(source, skip, folder, !is_connection(*source + skip));
    }
}

void avd_anchor_paths(avd_settings *settings, const char *recipe) {
    char *home = avd_true_path(recipe), *folder = CPLStrdup(CPLGetDirname(home));
    anchor_source(&settings->source, folder);
    anchor_source(&settings->demand.source, folder);
    if (settings->clipdst.source && !is_area(settings->clipdst.source)) {
        anchor_source(&settings->clipdst.source, folder);
    }
    char **queries[] = {&settings->where, &settings->sql};
    for (size_t i = 0; i < AVD_COUNT_OF(queries); i++) {
        if (*queries[i] && **queries[i] == '@') {
            anchor(queries[i], 1, folder, true);
        }
    }
    char **systems[] = {&settings->s_srs, &settings->t_srs, &settings->a_srs};
    for (size_t i = 0; i < AVD_COUNT_OF(systems); i++) {
        if (*systems[i]) {
            anchor(systems[i], 0, folder, false);
        }
    }
    CPLFree(folder);
    CPLFree(home);
}
