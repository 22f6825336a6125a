/* A layer as the input of a job, which judges the rows. */
#include "bridge/source/layer.h"

#include "bridge/source/extract.h"
#include <cpl_string.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

/* A batch ends at either. Small ones stay in the processor's cache. */
#define BATCH_ROWS 256
#define BATCH_POINTS 16384

#define NAMED_ROWS 5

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
    const avd_input input = {.label = layer->label,
                             .fields = (const char *const *)layer->field_names,
                             .field_count = (size_t)CSLCount(layer->field_names)};
    return avd_input_find_field(&input, name, option, report);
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

/* Text that is plainly a number counts as one. Returns why there is none, unless it is null. */
static const char *read_number(const avd_layer *layer, int field, double *number) {
    const OGRFieldType type = OGR_Fld_GetType(OGR_FD_GetFieldDefn(layer->fields, field));
    *number = NAN;
    if (!OGR_F_IsFieldSetAndNotNull(layer->feature, field)) {
        return "";
    }
    if (type == OFTInteger || type == OFTInteger64 || type == OFTReal) {
        *number = OGR_F_GetFieldAsDouble(layer->feature, field);
        return isnan(*number) ? "nan is not a finite number" : "";
    }
    if (type != OFTString) {
        return CPLSPrintf("a value of type %s is not a number", OGR_GetFieldTypeName(type));
    }
    const char *text = OGR_F_GetFieldAsString(layer->feature, field);
    const avd_marks marks = marks_of(layer, field);
    if (avd_number_read(text, marks, number) && isfinite(*number)) {
        return "";
    }
    *number = NAN;
    return avd_number_complaint(text, marks);
}

static bool finish(avd_layer *layer, avd_report *report) {
    layer->finished = true;
    if (CPLGetLastErrorType() >= CE_Failure) {
        return avd_report_gdal(report, "%s: cannot read on after %" PRId64 " rows", layer->label,
                               layer->rows_read);
    }
    if (layer->ogr && !layer->extract) {
        OGR_L_ResetReading(layer->ogr); /* lets go of database locks */
    }
    if (layer->recoded) {
        avd_report_warn(report,
                        "%s: read %zu row%s as Windows-1252, since the text is not UTF-8 (FID %s)",
                        layer->label, layer->recoded, layer->recoded == 1 ? "" : "s",
                        layer->first_recoded.text);
    }
    if (layer->lacks_dbf) {
        avd_report_warn(report, "%s has no attributes; is its .dbf file missing?", layer->label);
    }
    return true;
}

static bool fetch(avd_layer *layer) {
    CPLErrorReset();
    if (layer->ogr) {
        OGR_F_Destroy(layer->feature);
        layer->feature =
            layer->extract ? avd_extract_next(layer->extract) : OGR_L_GetNextFeature(layer->ogr);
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
    if (mended && layer->recoded++ <= NAMED_ROWS) {
        avd_name_list_add(&layer->first_recoded,
                          layer->recoded > NAMED_ROWS
                              ? "..."
                              : CPLSPrintf(CPL_FRMT_GIB, OGR_F_GetFID(layer->feature)));
    }
    return true;
}

static const char *complaint_of(const avd_layer *layer) {
    if (!layer->sheet && CPLGetLastErrorType() >= CE_Failure) {
        return CPLSPrintf("the row is damaged: %.1000s", CPLGetLastErrorMsg());
    }
    const char *complaint = layer->fids_are_rows && !OGR_F_GetGeometryRef(layer->feature)
                                ? avd_sheet_complaint(layer->sheet, OGR_F_GetFID(layer->feature))
                                : NULL;
    return complaint ? complaint : "";
}

static bool add_row(avd_layer *layer, const avd_request *request) {
    avd_row_arrays *arrays = &layer->arrays;
    OGRFeatureH feature = layer->feature;
    bool ok = avd_row_arrays_add(arrays, OGR_F_GetFID(feature), OGR_F_GetGeometryRef(feature),
                                 complaint_of(layer)) &&
              (layer->sheet || mend_text(layer));
    for (size_t i = 0; ok && i < arrays->field_count; i++) {
        double number = NAN;
        const char *text = request->uses[i] == AVD_USE_NUMBERS ? read_number(layer, (int)i, &number)
                           : request->uses[i] == AVD_USE_TEXTS
                               ? OGR_F_GetFieldAsString(feature, (int)i)
                               : NULL;
        ok = !text || avd_row_arrays_add_value(arrays, i, number, text);
    }
    return ok && (!request->keep || avd_records_add(&layer->kept, feature));
}

static bool read_batch(void *user, const avd_request *request, avd_batch *batch,
                       avd_report *report) {
    avd_layer *layer = user;
    avd_row_arrays *arrays = &layer->arrays;
    bool ok = avd_row_arrays_restart(arrays, (size_t)OGR_FD_GetFieldCount(layer->fields)) ||
              avd_report_memory(report);
    while (ok && !layer->finished && arrays->fids.count < BATCH_ROWS &&
           arrays->geometry.points.count < BATCH_POINTS) {
        ok = fetch(layer) ? add_row(layer, request) || avd_report_memory(report)
                          : finish(layer, report);
    }
    for (size_t i = 0; layer->north_first && i < arrays->geometry.points.count; i++) {
        avd_point *p = &arrays->geometry.points.items[i];
        *p = (avd_point){p->y, p->x};
    }
    if (ok) {
        avd_row_arrays_finish(arrays, batch);
    }
    return ok;
}

/* A field called name, or else the first of text. */
static const char *name_of(void *user, size_t row) {
    OGRFeatureH feature = avd_layer_recall(user, row);
    const char *name = NULL;
    for (int i = OGR_F_GetFieldCount(feature); i-- > 0;) {
        OGRFieldDefnH field = OGR_F_GetFieldDefnRef(feature, i);
        if (OGR_Fld_GetType(field) == OFTString && !EQUAL(OGR_Fld_GetNameRef(field), "WKT") &&
            *OGR_F_GetFieldAsString(feature, i)) {
            name = OGR_F_GetFieldAsString(feature, i);
            if (EQUAL(OGR_Fld_GetNameRef(field), "name")) {
                break;
            }
        }
    }
    return name;
}

static const char *fid_text(void *user, int64_t fid, bool alone) {
    const avd_layer *layer = user;
    return alone && layer->fids_are_rows ? CPLSPrintf("%" PRId64 " (%s %zu)", fid,
                                                      layer->sheet->grid.separator ? "line" : "row",
                                                      avd_sheet_row(layer->sheet, fid)->line)
                                         : NULL;
}

avd_input avd_layer_input(avd_layer *layer) {
    avd_input input = avd_default_input();
    input.field_count = (size_t)OGR_FD_GetFieldCount(layer->fields);
    const int64_t rows = !layer->ogr ? avd_sheet_row_count(layer->sheet)
                         : OGR_L_TestCapability(layer->ogr, OLCFastFeatureCount)
                             ? OGR_L_GetFeatureCount(layer->ogr, FALSE)
                             : 0;
    input.name = layer->name;
    input.label = layer->label;
    input.fields = (const char *const *)layer->field_names;
    input.read = read_batch;
    input.expected_rows = rows > 0 ? (size_t)rows : 0;
    input.user = layer;
    input.match = avd_layer_match;
    input.name_of = name_of;
    input.fid_text = fid_text;
    input.missing_crs = layer->lacks_prj ? "readable .prj file" : NULL;
    return input;
}

OGRFeatureH avd_layer_recall(avd_layer *layer, size_t row) {
    if (!layer->recalled) {
        layer->recalled = OGR_F_Create(layer->fields);
    }
    avd_records_get(&layer->kept, row, layer->recalled);
    return layer->recalled;
}

void avd_layer_free(avd_layer *layer) {
    OGR_F_Destroy(layer->feature);
    OGR_F_Destroy(layer->recalled);
    avd_crs_free(layer->crs);
    avd_row_arrays_free(&layer->arrays);
    avd_records_free(&layer->kept);
    CPLFree(layer->name);
    CPLFree(layer->label);
    CPLFree(layer->note);
    CSLDestroy(layer->field_names);
}
