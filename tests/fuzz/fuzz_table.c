/* Any bytes as a CSV file, and as a number. They are only ever the content of a file in memory.
 *
 * A table fails with a message or gives clean rows; a number reads as strtod reads it; and the WKT
 * that we write reads back to the same bits. */
#include "bridge/output/cell.h"
#include "bridge/source/number.h"
#include "bridge/source/reading.h"
#include "bridge/source/shape.h"
#include "bridge/source/text.h"
#include "fuzz.h"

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

static void check_geometry(const avd_row *row) {
    require(row->part_count > 0);
    for (const avd_part *part = row->parts; part < row->parts + row->part_count; part++) {
        require(part->count >= (part->kind == AVD_PART_POINTS ? 1
                                : part->kind == AVD_PART_LINE ? 2
                                                              : 4));
        for (size_t i = 0; i < part->count; i++) {
            require(isfinite(part->points[i].x) && isfinite(part->points[i].y));
        }
    }
    OGRGeometryH geometry = avd_geometry_from_parts(row->parts, row->part_count, wkbUnknown);
    char *wkt = avd_cell_wkt(geometry);
    OGRGeometryH again = avd_cell_geometry(wkt);
    require(again && OGR_G_Equals(geometry, again));
    avd_shape shape = {0};
    require(avd_shape_read(&shape, again) == AVD_SHAPE_OK);
    require(avd_shape_repair(&shape) == AVD_SHAPE_OK && !shape.repaired);
    avd_shape_clear(&shape);
    OGR_G_DestroyGeometry(again);
    OGR_G_DestroyGeometry(geometry);
    free(wkt);
}

static void check_fields(avd_layer *layer, const avd_row *row, size_t kept, avd_report *report) {
    require(avd_layer_keep(layer, report));
    OGRFeatureH recalled = avd_layer_recall(layer, kept);
    require(OGR_F_GetFID(recalled) == row->fid);
    for (int i = 0; i < OGR_F_GetFieldCount(recalled); i++) {
        const char *text = OGR_F_GetFieldAsString(row->feature, i);
        require(avd_text_is_utf8(text) && !strcmp(text, OGR_F_GetFieldAsString(recalled, i)));
        require(avd_text_is_utf8(OGR_Fld_GetNameRef(OGR_F_GetFieldDefnRef(recalled, i))));
        check_number(text);
        double value = 0;
        require(avd_layer_number(layer, i, &value, report) != AVD_READ_OK || isfinite(value));
    }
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
    avd_source *source =
        avd_source_open(&(avd_source_settings){.path = PATH, .skip_failures = true}, &report);
    require(source ? !report.fault : report.fault && *report.message);
    if (source) {
        avd_layer *layer = avd_source_layer(source, 0);
        avd_row row;
        for (size_t kept = 0; avd_layer_next(layer, &row, &report) == AVD_READ_OK; kept++) {
            check_geometry(&row);
            check_fields(layer, &row, kept, &report);
        }
        require(!report.fault);
    }
    avd_source_close(source);
    avd_report_release_gdal();
    VSIUnlink(PATH);
    free(text);
    return 0;
}
