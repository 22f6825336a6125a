/* Reading a layer row by row. Each row is delivered, counted in a tally, or stops the run. */
#include "bridge/source/layer.h"

#include <cpl_string.h>
#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <string.h>

/* Degrees. Longitudes may run from -180 or from 0, and rounding can put a pole a hair too far. */
#define MAX_LONGITUDE 360.000001
#define MAX_LATITUDE 90.000001

const char *avd_layer_name(const avd_layer *layer) {
    return layer->name;
}

const char *avd_layer_label(const avd_layer *layer) {
    return layer->label;
}

const char *avd_layer_note(const avd_layer *layer) {
    return layer->note;
}

OGRSpatialReferenceH avd_layer_crs(const avd_layer *layer) {
    return layer->crs;
}

OGRFeatureDefnH avd_layer_fields(const avd_layer *layer) {
    return layer->fields;
}

int64_t avd_layer_size_hint(const avd_layer *layer) {
    if (!layer->ogr) {
        return avd_sheet_row_count(layer->sheet);
    }
    return OGR_L_TestCapability(layer->ogr, OLCFastFeatureCount)
               ? OGR_L_GetFeatureCount(layer->ogr, FALSE)
               : -1;
}

size_t avd_layer_skipped(const avd_layer *layer) {
    return layer->without_geometry.count + layer->rejected.count;
}

bool avd_layer_transform_to(avd_layer *layer, OGRSpatialReferenceH crs, avd_report *report) {
    OCTDestroyCoordinateTransformation(layer->transformation);
    layer->transformation = NULL;
    if (crs && !layer->crs) {
        layer->crs_assumed = true;
        layer->in_degrees = OSRIsGeographic(crs);
        avd_report_warn(report, "%s has no CRS, and is taken to be in %s", layer->label,
                        OSRGetName(crs));
    }
    if (!crs || !layer->crs || OSRIsSame(crs, layer->crs)) {
        return true;
    }
    CPLErrorReset();
    layer->transformation = OCTNewCoordinateTransformation(layer->crs, crs);
    return layer->transformation ||
           avd_report_gdal(report, "%s: cannot reproject from %s to %s", layer->label,
                           OSRGetName(layer->crs), OSRGetName(crs));
}

static const char *field_name(const avd_layer *layer, int field) {
    return OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(layer->fields, field));
}

void avd_layer_list_fields(const avd_layer *layer, avd_name_list *list) {
    for (int i = 0; i < OGR_FD_GetFieldCount(layer->fields); i++) {
        avd_name_list_add(list, field_name(layer, i));
    }
    if (!*list->text) {
        avd_name_list_add(list, "none");
    }
}

int avd_layer_find_field(const avd_layer *layer, const char *name, const char *option,
                         avd_report *report) {
    for (int i = 0; i < OGR_FD_GetFieldCount(layer->fields); i++) {
        if (strcmp(field_name(layer, i), name) == 0) {
            return i;
        }
    }
    int field = OGR_FD_GetFieldIndex(layer->fields, name);
    if (field < 0) {
        avd_name_list list = {0};
        avd_layer_list_fields(layer, &list);
        avd_report_set(report, AVD_FAULT_FAILURE, "%s: %s has no field '%s'. Its fields are: %s",
                       option, layer->label, name, list.text);
    }
    return field;
}

static void count_row(avd_tally *tally, int64_t fid) {
    if (tally->count < sizeof tally->fids / sizeof *tally->fids) {
        tally->fids[tally->count] = fid;
    }
    tally->count++;
}

avd_read avd_layer_reject(avd_layer *layer, int field, avd_report *report, const char *format,
                          ...) {
    count_row(&layer->rejected, layer->fid);
    if (layer->first_rejection) {
        return AVD_READ_SKIP;
    }
    char cause[AVD_REPORT_SIZE / 2], line[40] = "", text[AVD_REPORT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (layer->fids_are_rows) {
        snprintf(line, sizeof line, " (%s %zu)", layer->sheet->grid.separator ? "line" : "row",
                 avd_sheet_row(layer->sheet, layer->fid)->line);
    }
    snprintf(text, sizeof text, "FID %" PRId64 "%s%s%s: %s", layer->fid, line,
             field >= 0 ? ", field " : "", field >= 0 ? field_name(layer, field) : "", cause);
    if (layer->skip_failures) {
        layer->first_rejection = CPLStrdup(text);
        return AVD_READ_SKIP;
    }
    avd_report_set(report, AVD_FAULT_FAILURE,
                   "%s, %s. Correct the row, or leave such rows out with -skipfailures",
                   layer->label, text);
    return AVD_READ_FAILED;
}

/* Outside a table there is no column to learn from, and a point is what programs write. */
static avd_marks marks_of(const avd_layer *layer, int field) {
    const avd_sheet *sheet = layer->sheet;
    if (sheet && !layer->fids_are_rows) {
        field = OGR_FD_GetFieldIndex(sheet->fields, field_name(layer, field));
    }
    return sheet && field >= 0 ? sheet->columns[sheet->field_columns[field]].marks
                               : (avd_marks){AVD_MARK_DECIMAL, AVD_MARK_UNKNOWN};
}

avd_read avd_layer_number(avd_layer *layer, int field, double *value, avd_report *report) {
    if (!OGR_F_IsFieldSetAndNotNull(layer->feature, field)) {
        return avd_layer_reject(layer, field, report, "the value is null");
    }
    OGRFieldType type = OGR_Fld_GetType(OGR_FD_GetFieldDefn(layer->fields, field));
    if (type == OFTInteger || type == OFTInteger64 || type == OFTReal) {
        *value = OGR_F_GetFieldAsDouble(layer->feature, field);
        return isfinite(*value)
                   ? AVD_READ_OK
                   : avd_layer_reject(layer, field, report, "%g is not a finite number", *value);
    }
    if (type != OFTString) {
        return avd_layer_reject(layer, field, report, "a value of type %s is not a number",
                                OGR_GetFieldTypeName(type));
    }
    const char *text = OGR_F_GetFieldAsString(layer->feature, field);
    avd_marks marks = marks_of(layer, field);
    return avd_number_read(text, marks, value) && isfinite(*value)
               ? AVD_READ_OK
               : avd_layer_reject(layer, field, report, "%s", avd_number_complaint(text, marks));
}

static void warn_of(const avd_layer *layer, const avd_tally *tally, const char *verb,
                    const char *what, avd_report *report) {
    const size_t shown = sizeof tally->fids / sizeof *tally->fids;
    avd_name_list fids = {0};
    for (size_t i = 0; i < tally->count && i <= shown; i++) {
        avd_name_list_add(&fids, i < shown ? CPLSPrintf("%lld", (long long)tally->fids[i]) : "...");
    }
    if (tally->count) {
        avd_report_warn(report, "%s: %s %zu row%s %s (FID %s)", layer->label, verb, tally->count,
                        tally->count == 1 ? "" : "s", what, fids.text);
    }
}

static void finish(avd_layer *layer, avd_report *report) {
    layer->finished = true;
    if (layer->ogr) {
        OGR_L_ResetReading(layer->ogr); /* lets go of database locks */
    }
    warn_of(layer, &layer->without_geometry, "skipped", "with no geometry", report);
    warn_of(layer, &layer->repaired, "repaired", "with an invalid polygon", report);
    warn_of(layer, &layer->recoded, "read", "as Windows-1252, since the text is not UTF-8", report);
    if (layer->first_rejection) {
        avd_report_warn(report, "%s: skipped %zu bad row%s, first %s", layer->label,
                        layer->rejected.count, layer->rejected.count == 1 ? "" : "s",
                        layer->first_rejection);
    }
    if (layer->lacks_dbf) {
        avd_report_warn(report, "%s has no attributes; is its .dbf file missing?", layer->label);
    }
    if (layer->crs || layer->crs_assumed) {
        return;
    }
    if (layer->has_fractions && !layer->beyond_degrees) {
        avd_report_warn(report,
                        "%s has no %s and is taken as planar, but its coordinates look like "
                        "degrees; if they are, add -s_srs EPSG:4326",
                        layer->label, layer->lacks_prj ? "readable .prj file" : "CRS");
    } else if (layer->lacks_prj) {
        avd_report_warn(report,
                        "%s has no readable .prj file and is taken as planar; -s_srs gives its CRS",
                        layer->label);
    }
}

static bool fetch(avd_layer *layer) {
    CPLErrorReset();
    if (layer->ogr) {
        OGR_F_Destroy(layer->feature);
        layer->feature = OGR_L_GetNextFeature(layer->ogr);
        if (!layer->feature) {
            return false;
        }
    } else {
        if (layer->rows_read == avd_sheet_row_count(layer->sheet)) {
            return false;
        }
        layer->feature = layer->feature ? layer->feature : OGR_F_Create(layer->fields);
        avd_sheet_read(layer->sheet, layer->rows_read + 1, layer->feature);
    }
    if (OGR_F_GetFID(layer->feature) == OGRNullFID) {
        OGR_F_SetFID(layer->feature, layer->rows_read);
    }
    layer->fid = OGR_F_GetFID(layer->feature);
    layer->rows_read++;
    return true;
}

/* Formats that declare no encoding hand over their bytes as they are. */
static bool mend_text(avd_layer *layer) {
    bool mended = false;
    for (int i = 0, count = OGR_FD_GetFieldCount(layer->fields); i < count; i++) {
        if (OGR_Fld_GetType(OGR_FD_GetFieldDefn(layer->fields, i)) != OFTString ||
            avd_text_is_utf8(OGR_F_GetFieldAsString(layer->feature, i))) {
            continue;
        }
        char *text = avd_text_mend(OGR_F_GetFieldAsString(layer->feature, i));
        if (!text) {
            return false;
        }
        OGR_F_SetFieldString(layer->feature, i, text);
        free(text);
        mended = true;
    }
    if (mended) {
        count_row(&layer->recoded, layer->fid);
    }
    return true;
}

static avd_read check_degrees(avd_layer *layer, avd_report *report) {
    for (size_t i = 0; i < layer->shape.points.count; i++) {
        avd_point point = layer->shape.points.items[i];
        bool beyond = fabs(point.x) > MAX_LONGITUDE || fabs(point.y) > MAX_LATITUDE;
        if (beyond && layer->in_degrees) {
            bool swapped = fabs(point.y) <= MAX_LONGITUDE && fabs(point.x) <= MAX_LATITUDE;
            return avd_layer_reject(
                layer, -1, report, "(%.10g, %.10g) is not a longitude and a latitude; %s", point.x,
                point.y,
                swapped ? "the two may be swapped"
                        : "if the layer is projected, give its CRS with -s_srs");
        }
        layer->beyond_degrees |= beyond;
        layer->has_fractions |= point.x != floor(point.x) || point.y != floor(point.y);
    }
    return AVD_READ_OK;
}

static avd_read pass_over(avd_layer *layer, avd_report *report) {
    const char *complaint = NULL;
    if (layer->fids_are_rows && !OGR_F_GetGeometryRef(layer->feature)) {
        complaint = avd_sheet_complaint(layer->sheet, layer->fid);
    }
    if (complaint) {
        return avd_layer_reject(layer, -1, report, "%s", complaint);
    }
    count_row(&layer->without_geometry, layer->fid);
    return AVD_READ_SKIP;
}

static avd_read clean_row(avd_layer *layer, avd_report *report) {
    if (!layer->sheet && CPLGetLastErrorType() >= CE_Failure) {
        return avd_layer_reject(layer, -1, report, "the row is damaged: %s", CPLGetLastErrorMsg());
    }
    avd_shape *shape = &layer->shape;
    avd_shape_status status = avd_shape_read(shape, OGR_F_GetGeometryRef(layer->feature));
    if (status == AVD_SHAPE_OK) {
        avd_read read =
            shape->parts.count ? check_degrees(layer, report) : pass_over(layer, report);
        if (read != AVD_READ_OK) {
            return read;
        }
    }
    if (status == AVD_SHAPE_OK && layer->transformation) {
        status = avd_shape_transform(shape, layer->transformation);
    }
    if (status == AVD_SHAPE_OK) {
        status = avd_shape_repair(shape);
    }
    if (status == AVD_SHAPE_NO_MEMORY || (!layer->sheet && !mend_text(layer))) {
        avd_report_set(report, AVD_FAULT_FAILURE, "%s: out of memory", layer->label);
        return AVD_READ_FAILED;
    }
    if (status != AVD_SHAPE_OK) {
        return avd_layer_reject(layer, -1, report, "%s", avd_shape_complaint(status));
    }
    if (shape->repaired) {
        count_row(&layer->repaired, layer->fid);
    }
    return AVD_READ_OK;
}

avd_read avd_layer_next(avd_layer *layer, avd_row *row, avd_report *report) {
    if (layer->finished) {
        return AVD_READ_END;
    }
    while (fetch(layer)) {
        avd_read read = clean_row(layer, report);
        if (read != AVD_READ_SKIP) {
            *row = (avd_row){layer->fid, layer->feature, layer->shape.parts.items,
                             layer->shape.parts.count};
            return read;
        }
    }
    if (CPLGetLastErrorType() >= CE_Failure) {
        avd_report_set_gdal(report, "%s: cannot read on after %" PRId64 " rows", layer->label,
                            layer->rows_read);
        return AVD_READ_FAILED;
    }
    finish(layer, report);
    return AVD_READ_END;
}

bool avd_layer_keep(avd_layer *layer, avd_report *report) {
    return avd_records_add(&layer->kept, layer->feature) || avd_report_memory(report);
}

OGRFeatureH avd_layer_recall(avd_layer *layer, size_t kept) {
    if (!layer->recalled) {
        layer->recalled = OGR_F_Create(layer->fields);
    }
    avd_records_get(&layer->kept, kept, layer->recalled);
    return layer->recalled;
}

void avd_layer_free(avd_layer *layer) {
    OGR_F_Destroy(layer->feature);
    OGR_F_Destroy(layer->recalled);
    OCTDestroyCoordinateTransformation(layer->transformation);
    avd_crs_free(layer->crs);
    avd_shape_clear(&layer->shape);
    avd_records_free(&layer->kept);
    CPLFree(layer->name);
    CPLFree(layer->label);
    CPLFree(layer->note);
    CPLFree(layer->first_rejection);
}
