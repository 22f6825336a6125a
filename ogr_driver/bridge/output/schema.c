/* Names are settled before any column is created: own fields first, then carried fields that can
 * keep their names, then the rest. So a field never loses its name to another's suffix, and the
 * same run finds the same columns again when it appends. */
#include "bridge/output/schema.h"

#include "bridge/output/cell.h"
#include "bridge/source/text.h"

#include <cpl_string.h>
#include <string.h>

/* Characters of a .dbf number. GDAL's 24 leave 8 digits before the point, too few for areas. */
#define DBF_REAL_WIDTH 32
#define DBF_REAL_DECIMALS 15
/* Bytes, where the format sets no limit. */
#define MAX_NAME 1000

static bool add_column(avd_schema *schema, const char *name, OGRFieldType type, bool own) {
    if (!avd_array_push(&schema->columns, (avd_schema_column){NULL, own, SIZE_MAX, -1})) {
        return false;
    }
    schema->columns.items[schema->columns.count - 1].definition = OGR_Fld_Create(name, type);
    return true;
}

/* 0 for what is no number; a higher rank holds the values of a lower. */
static int number_rank(OGRFieldType type) {
    return type == OFTInteger ? 1 : type == OFTInteger64 ? 2 : type == OFTReal ? 3 : 0;
}

static void make_plain(OGRFieldDefnH column, OGRFieldType type) {
    OGR_Fld_SetSubType(column, OFSTNone);
    OGR_Fld_SetType(column, type);
    OGR_Fld_SetWidth(column, 0);
    OGR_Fld_SetPrecision(column, 0);
}

static void widen(OGRFieldDefnH column, OGRFieldDefnH field) {
    OGRFieldType a = OGR_Fld_GetType(column), b = OGR_Fld_GetType(field);
    OGRFieldSubType subtype = OGR_Fld_GetSubType(column);
    bool numbers = number_rank(a) && number_rank(b);
    make_plain(column, a == b ? a : !numbers ? OFTString : number_rank(a) > number_rank(b) ? a : b);
    if (a == b && subtype == OGR_Fld_GetSubType(field)) {
        OGR_Fld_SetSubType(column, subtype);
    }
}

/* Returns the field's place in `columns`, or -1 when memory runs out. Constraints are not copied:
 * a site may have several rows, and a row may be of another layer. */
static int carry_field(avd_schema *schema, size_t layer, OGRFieldDefnH field) {
    const char *name = OGR_Fld_GetNameRef(field);
    for (size_t i = 0; layer && i < schema->columns.count; i++) {
        avd_schema_column *column = &schema->columns.items[i];
        if (!column->own && column->last_layer != layer &&
            EQUAL(OGR_Fld_GetNameRef(column->definition), name)) {
            column->last_layer = layer;
            widen(column->definition, field);
            return (int)i;
        }
    }
    if (!add_column(schema, name, OGR_Fld_GetType(field), false)) {
        return -1;
    }
    avd_schema_column *column = &schema->columns.items[schema->columns.count - 1];
    column->last_layer = layer;
    OGR_Fld_SetSubType(column->definition, OGR_Fld_GetSubType(field));
    OGR_Fld_SetWidth(column->definition, OGR_Fld_GetWidth(field));
    OGR_Fld_SetPrecision(column->definition, OGR_Fld_GetPrecision(field));
    return (int)schema->columns.count - 1;
}

/* Carries the fields called `name`, or all if that is NULL. */
static bool carry_fields(avd_schema *schema, const avd_table_spec *spec, const char *name,
                         avd_report *report) {
    bool found = !name || !spec->carried_count;
    for (size_t layer = 0; layer < schema->carried_count; layer++) {
        OGRFeatureDefnH fields = avd_layer_fields(spec->carried[layer]);
        for (int i = 0; i < OGR_FD_GetFieldCount(fields); i++) {
            OGRFieldDefnH field = OGR_FD_GetFieldDefn(fields, i);
            if (name && !EQUAL(OGR_Fld_GetNameRef(field), name)) {
                continue;
            }
            found = true;
            int *place = &schema->carried[layer][i];
            *place = *place < 0 ? carry_field(schema, layer, field) : *place;
            if (*place < 0) {
                return avd_report_memory(report);
            }
        }
    }
    return found || avd_layer_find_field(spec->carried[0], name, "-select", report) >= 0;
}

static bool gather(avd_schema *schema, const avd_table_spec *spec, avd_report *report) {
    schema->carried = calloc(spec->carried_count + 1, sizeof *schema->carried);
    if (!schema->carried) {
        return avd_report_memory(report);
    }
    bool ok = true;
    for (size_t i = 0; ok && i < spec->field_count; i++) {
        ok = add_column(schema, spec->fields[i].name, spec->fields[i].type, true);
    }
    schema->carried_count = spec->carried_count;
    for (size_t layer = 0; ok && layer < schema->carried_count; layer++) {
        int count = OGR_FD_GetFieldCount(avd_layer_fields(spec->carried[layer]));
        int *places = schema->carried[layer] = avd_allocate((size_t)count, sizeof *places);
        ok = places;
        for (int i = 0; ok && i < count; i++) {
            places[i] = -1;
        }
    }
    if (!ok) {
        return avd_report_memory(report);
    }
    for (const char *const *name = spec->select; ok && name && *name; name++) {
        ok = carry_fields(schema, spec, *name, report);
    }
    return spec->select ? ok : carry_fields(schema, spec, NULL, report);
}

/* A name as the destination compares it. Databases get these three marks as underscores. */
static const char *name_key(const char *name, const avd_format *format) {
    char *key = (char *)CPLSPrintf("%s", name);
    bool laundered = format->store == AVD_STORE_DATABASE || avd_format_is(format, "SQLite");
    for (char *c = key; *c; c++) {
        *c = (char)(laundered && strchr("'-#", *c) ? '_' : *c);
    }
    return key;
}

static bool claim(char ***taken, const char *name, const avd_format *format) {
    if (CSLFindString(*taken, name_key(name, format)) >= 0) {
        return false;
    }
    *taken = CSLAddString(*taken, name_key(name, format));
    return true;
}

static void rename_column(OGRFieldDefnH column, char ***taken, const avd_format *format,
                          size_t limit, avd_name_list *changes) {
    char *wanted = avd_text_mend(OGR_Fld_GetNameRef(column)), name[MAX_NAME + 1];
    const char *stem = wanted && *wanted ? wanted : "field";
    const char *guard = avd_cell_is_formula(format, stem) ? "'" : "";
    int number = 0;
    do {
        char suffix[16] = "";
        if (number++) {
            snprintf(suffix, sizeof suffix, "_%d", number - 1);
        }
        int length = avd_text_fit(stem, limit - strlen(suffix) - strlen(guard));
        snprintf(name, sizeof name, "%s%.*s%s", guard, length, stem, suffix);
    } while (!claim(taken, name, format));
    avd_name_list_add(changes, CPLSPrintf("%s as %s", stem, name));
    OGR_Fld_SetName(column, name);
    free(wanted);
}

static void settle_names(avd_schema *schema, OGRLayerH layer, const avd_format *format,
                         const char *wkt_name, const char *label, avd_report *report) {
    size_t limit = format->name_limit ? format->name_limit : MAX_NAME;
    char **taken = CSLTokenizeString(format->reserved ? format->reserved : "");
    claim(&taken, "", format);
    claim(&taken, OGR_L_GetFIDColumn(layer), format);
    claim(&taken, OGR_L_GetGeometryColumn(layer), format);
    claim(&taken, wkt_name ? wkt_name : "", format);
    bool *keeps_name = CPLCalloc(schema->columns.count + 1, sizeof *keeps_name);
    for (size_t i = 0; i < schema->columns.count; i++) {
        const char *name = OGR_Fld_GetNameRef(schema->columns.items[i].definition);
        keeps_name[i] = strlen(name) <= limit && avd_text_is_utf8(name) &&
                        !avd_cell_is_formula(format, name) && claim(&taken, name, format);
    }
    avd_name_list changes = {0};
    for (size_t i = 0; i < schema->columns.count; i++) {
        if (!keeps_name[i]) {
            rename_column(schema->columns.items[i].definition, &taken, format, limit, &changes);
        }
    }
    if (*changes.text) {
        avd_report_warn(report, "%s: fields whose names are taken or do not fit are renamed: %s",
                        label, changes.text);
    }
    CPLFree(keeps_name);
    CSLDestroy(taken);
}

static void settle_types(avd_schema *schema, const avd_format *format, const char *label,
                         avd_report *report) {
    avd_name_list as_text = {0};
    for (size_t i = 0; i < schema->columns.count; i++) {
        OGRFieldDefnH column = schema->columns.items[i].definition;
        bool fits = avd_format_has_type(format, OGR_Fld_GetType(column));
        if (!fits && OGR_Fld_GetType(column) == OFTInteger64) {
            make_plain(column, OFTReal);
        } else if (!fits) {
            avd_name_list_add(&as_text, OGR_Fld_GetNameRef(column));
            make_plain(column, OFTString);
        }
        if (avd_format_is(format, "ESRI Shapefile") && OGR_Fld_GetType(column) == OFTReal &&
            (!OGR_Fld_GetPrecision(column) || OGR_Fld_GetPrecision(column) == DBF_REAL_DECIMALS)) {
            OGR_Fld_SetWidth(column, DBF_REAL_WIDTH);
            OGR_Fld_SetPrecision(column, DBF_REAL_DECIMALS);
        }
        if (format->text_limit && (size_t)OGR_Fld_GetWidth(column) > format->text_limit) {
            OGR_Fld_SetWidth(column, (int)format->text_limit);
        }
    }
    if (*as_text.text) {
        avd_report_warn(report, "%s: the format lacks their type, so these fields become text: %s",
                        label, as_text.text);
    }
}

static bool can_hold(OGRFieldType column, OGRFieldType value) {
    /* Formats without a schema, and .dbf files, do not keep the width of whole numbers. */
    return column == value || column == OFTString || (column == OFTDateTime && value == OFTDate) ||
           (number_rank(column) && number_rank(value) && (column == OFTReal || value != OFTReal));
}

/* Finds the column among the first `existing` of the layer, or creates it. */
static bool place(OGRLayerH layer, int existing, OGRFieldDefnH column, int *index,
                  const avd_format *format, const char *label, avd_report *report) {
    const char *name = OGR_Fld_GetNameRef(column);
    OGRFeatureDefnH fields = OGR_L_GetLayerDefn(layer);
    for (*index = 0; *index < existing; ++*index) {
        OGRFieldDefnH found = OGR_FD_GetFieldDefn(fields, *index);
        if (EQUAL(OGR_Fld_GetNameRef(found), name_key(name, format))) {
            return can_hold(OGR_Fld_GetType(found), OGR_Fld_GetType(column)) ||
                   avd_report_fail(report, "cannot append to %s: its field %s is %s, not %s", label,
                                   name, OGR_GetFieldTypeName(OGR_Fld_GetType(found)),
                                   OGR_GetFieldTypeName(OGR_Fld_GetType(column)));
        }
    }
    *index = OGR_FD_GetFieldCount(fields);
    CPLErrorReset();
    return (OGR_L_CreateField(layer, column, TRUE) == OGRERR_NONE &&
            OGR_FD_GetFieldCount(OGR_L_GetLayerDefn(layer)) == *index + 1) ||
           avd_report_gdal(report, "cannot create the field %s in %s", name, label);
}

static bool place_all(avd_schema *schema, OGRLayerH layer, const avd_table_spec *spec,
                      const avd_format *format, const char *wkt_name, const char *label,
                      avd_report *report) {
    enum {
        LEADING,
        CARRIED,
        TRAILING
    };
    int existing = OGR_FD_GetFieldCount(OGR_L_GetLayerDefn(layer));
    bool ok = true;
    if (wkt_name) {
        OGRFieldDefnH column = OGR_Fld_Create(wkt_name, OFTString);
        ok = place(layer, existing, column, &schema->wkt, format, label, report);
        OGR_Fld_Destroy(column);
    }
    for (int turn = LEADING; turn <= TRAILING; turn++) {
        for (size_t i = 0; ok && i < schema->columns.count; i++) {
            avd_schema_column *column = &schema->columns.items[i];
            if (turn == (!column->own ? CARRIED : spec->fields[i].leading ? LEADING : TRAILING)) {
                ok = place(layer, existing, column->definition, &column->index, format, label,
                           report);
            }
        }
    }
    return ok;
}

bool avd_schema_create(avd_schema *schema, OGRLayerH layer, const avd_table_spec *spec,
                       const avd_format *format, const char *wkt_name, const char *label,
                       avd_report *report) {
    *schema = (avd_schema){.wkt = -1};
    if (!gather(schema, spec, report)) {
        return false;
    }
    settle_names(schema, layer, format, wkt_name, label, report);
    settle_types(schema, format, label, report);
    if (!place_all(schema, layer, spec, format, wkt_name, label, report)) {
        return false;
    }
    for (size_t source = 0; source < spec->carried_count; source++) {
        int *places = schema->carried[source];
        for (int i = 0; i < OGR_FD_GetFieldCount(avd_layer_fields(spec->carried[source])); i++) {
            places[i] = places[i] < 0 ? -1 : schema->columns.items[places[i]].index;
        }
    }
    return true;
}

void avd_schema_free(avd_schema *schema) {
    for (size_t i = 0; i < schema->columns.count; i++) {
        OGR_Fld_Destroy(schema->columns.items[i].definition);
    }
    avd_array_free(&schema->columns);
    for (size_t i = 0; i < schema->carried_count; i++) {
        free(schema->carried[i]);
    }
    free(schema->carried);
}
