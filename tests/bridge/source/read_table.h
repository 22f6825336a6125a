/* Reads a text as a CSV file, and gives the outcome as strings to compare. */
#ifndef AVD_TESTS_READ_TABLE_H
#define AVD_TESTS_READ_TABLE_H

#include "bridge/source/source.h"
#include "rows.h"
#include "support/check.h"

#include <cpl_string.h>
#include <string.h>

#define PATH "/vsimem/shops.csv"

typedef struct reading {
    char rows[1024]; /* FID, name, x, y and size; or the error */
    char fields[256];
    char warnings[AVD_REPORT_SIZE];
    char crs[16]; /* its EPSG code, "?" for another, or "" */
    avd_layer *layer;
} reading;

static inline void keep_warning(const char *message, void *context) {
    reading *result = context;
    CPLStrlcat(result->warnings, message, sizeof result->warnings);
}

static inline void see_row(const seen_row *row, void *user) {
    reading *result = user;
    OGRFeatureH feature = avd_layer_recall(result->layer, row->number);
    const int name = OGR_F_GetFieldIndex(feature, "name");
    const avd_point first = row->geometry.parts->points[0];
    CPLStrlcat(result->rows,
               CPLSPrintf("%d %s %.10g %.10g %.10g|", (int)row->fid,
                          name < 0 ? "-" : OGR_F_GetFieldAsString(feature, name), first.x, first.y,
                          row->value),
               sizeof result->rows);
}

static inline void read_rows(avd_layer *layer, reading *result, avd_report *report) {
    OGRFeatureDefnH fields = avd_layer_fields(layer);
    for (int i = 0; i < OGR_FD_GetFieldCount(fields); i++) {
        OGRFieldDefnH field = OGR_FD_GetFieldDefn(fields, i);
        CPLStrlcat(result->fields,
                   CPLSPrintf("%s:%s ", OGR_Fld_GetNameRef(field),
                              OGR_GetFieldTypeName(OGR_Fld_GetType(field))),
                   sizeof result->fields);
    }
    if (avd_layer_crs(layer)) {
        const char *code = OSRGetAuthorityCode(avd_layer_crs(layer), NULL);
        CPLStrlcpy(result->crs, code ? code : "?", sizeof result->crs);
    }
    result->layer = layer;
    avd_crs_set systems = {0};
    avd_input input = avd_layer_input(layer);
    assert_true(avd_crs_set_find(&systems, avd_layer_crs(layer), &input.crs, report));
    read_as_job(&input, &(avd_host){.user = result}, "size", false, see_row, report);
    avd_crs_set_free(&systems);
}

/* `options` are open options with spaces between them; an EPSG code before them is -s_srs. */
static inline const reading *read_bytes(const char *bytes, size_t size, const char *options) {
    static reading result;
    result = (reading){0};
    avd_report report = {.warn = keep_warning, .context = &result};
    VSIFCloseL(VSIFileFromMemBuffer(PATH, (GByte *)bytes, size, FALSE));
    char **list = CSLTokenizeString(options);
    avd_report_capture_gdal(&report);
    const bool has_crs = STARTS_WITH(options, "EPSG:");
    const avd_source_settings settings = {.path = PATH,
                                          .s_srs = has_crs ? list[0] : NULL,
                                          .open_options = (const char *const *)list + has_crs};
    avd_source *source = avd_source_open(&settings, &report);
    if (source) {
        read_rows(avd_source_layer(source, 0), &result, &report);
    }
    if (report.fault) {
        CPLStrlcpy(result.rows, report.message, sizeof result.rows);
    }
    avd_source_close(source);
    avd_report_release_gdal();
    CSLDestroy(list);
    VSIUnlink(PATH);
    return &result;
}

static inline const reading *read_text(const char *text) {
    return read_bytes(text, strlen(text), "");
}

static inline void assert_mentions(const char *text, const char *part) {
    if (!strstr(text, part)) {
        fail_msg("\"%s\" is not in \"%s\"", part, text);
    }
}

#endif
