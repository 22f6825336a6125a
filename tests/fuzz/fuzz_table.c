/* Any bytes as a CSV file, and as a number. They are only ever the content of a file in memory.
 *
 * A table fails with a message or gives clean rows; a number reads as strtod reads it; and the WKT
 * that we write reads back to the same bits. */
#include "bridge/operations.h"
#include "bridge/output/cell.h"
#include "bridge/source/number.h"
#include "bridge/source/reading.h"
#include "bridge/source/source.h"
#include "bridge/source/text.h"
#include "fuzz.h"
#include "rows.h"

#include <cpl_string.h>
#include <math.h>
#include <string.h>

#define PATH "/vsimem/fuzz.csv"

static void check_number(const char *text) {
    const avd_marks english = {AVD_MARK_DECIMAL, AVD_MARK_GROUPS};
    const avd_marks german = {AVD_MARK_GROUPS, AVD_MARK_DECIMAL};
    double a = 0, b = 0, sure = 0;
    bool is_number = avd_number_form(text);
    require(avd_number_read(text, english, &a) == is_number);
    require(avd_number_read(text, german, &b) == is_number);
    require(avd_number_read(text, (avd_marks){0}, &sure) == (is_number && a == b));
    char *end = NULL;
    double plain = strtod(text, &end);
    if (end != text && !*end && !text[strspn(text, "0123456789+-.eE")] && strlen(text) < 100) {
        require(is_number && a == plain);
    }
}

static void check_geometry(const avd_geometry *row) {
    require(row->count > 0);
    for (const avd_part *part = row->parts; part < row->parts + row->count; part++) {
        require(part->count >= (part->kind == AVD_PART_POINTS ? 1
                                : part->kind == AVD_PART_LINE ? 2
                                                              : 4));
        for (size_t i = 0; i < part->count; i++) {
            require(isfinite(part->points[i].x) && isfinite(part->points[i].y));
        }
    }
    OGRGeometryH geometry = avd_geometry_from_parts(row->parts, row->count, wkbUnknown);
    char *wkt = avd_cell_wkt(geometry);
    OGRGeometryH again = avd_cell_geometry(wkt);
    require(again && OGR_G_Equals(geometry, again));
    OGRGeometryH polygons = avd_collection_of(row->parts, row->count, wkbMultiPolygon);
    require(OGR_G_IsValid(polygons));
    OGR_G_DestroyGeometry(polygons);
    OGR_G_DestroyGeometry(again);
    OGR_G_DestroyGeometry(geometry);
    free(wkt);
}

typedef struct table {
    avd_layer *layer;
    avd_ogr_parts room;
} table;

static void check_row(const seen_row *row, void *user) {
    const table *t = user;
    check_geometry(&row->geometry);
    OGRFeatureH recalled = avd_layer_recall(t->layer, row->number);
    require(OGR_F_GetFID(recalled) == row->fid && isfinite(row->value));
    for (int i = 0; i < OGR_F_GetFieldCount(recalled); i++) {
        const char *text = OGR_F_GetFieldAsString(recalled, i);
        require(avd_text_is_utf8(text));
        require(avd_text_is_utf8(OGR_Fld_GetNameRef(OGR_F_GetFieldDefnRef(recalled, i))));
        check_number(text);
    }
}

static avd_status operate(void *user, const avd_operation *operation, avd_geometry *result) {
    table *t = user;
    return avd_ogr_operate(&t->room, operation, result);
}

static void ignore_warning(const char *message, void *context) {
    (void)context;
    require(*message);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = calloc(size + 1, 1);
    require(text);
    memcpy(text, data, size);
    check_number(text);

    avd_report report = {.warn = ignore_warning};
    avd_report_capture_gdal(&report);
    VSIFCloseL(VSIFileFromMemBuffer(PATH, (GByte *)text, size, FALSE));
    avd_source *source = avd_source_open(&(avd_source_settings){.path = PATH}, &report);
    require(source ? !report.fault : report.fault && *report.message);
    if (source) {
        table t = {.layer = avd_source_layer(source, 0)};
        const avd_input input = avd_layer_input(t.layer);
        const avd_host host = {.user = &t, .operate = operate};
        const char *field = input.field_count ? input.fields[size % input.field_count] : NULL;
        read_as_job(&input, &host, size % 2 ? field : NULL, true, check_row, &report);
        avd_ogr_parts_free(&t.room);
        require(!report.fault);
    }
    avd_source_close(source);
    avd_report_release_gdal();
    VSIUnlink(PATH);
    free(text);
    return 0;
}
