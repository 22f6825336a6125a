/* Creating a layer and writing its rows. Whatever the format cannot hold is an error if it is ours
 * and a counted warning if it is carried over. */
#include "bridge/output/table.h"

#include "bridge/geometry.h"
#include "bridge/output/cell.h"
#include "bridge/output/prj.h"
#include "bridge/output/rtree.h"
#include "bridge/output/schema.h"
#include "bridge/output/watch.h"
#include "bridge/source/text.h"

#include <cpl_string.h>
#include <string.h>

/* From this version on, GDAL packs a GeoPackage's index itself. */
#define GDAL_PACKS_INDEX GDAL_COMPUTE_VERSION(3, 8, 0)

typedef struct changed_values {
    size_t count;
    int first_field;
} changed_values;

struct avd_table {
    avd_target *target;
    OGRLayerH layer;
    OGRwkbGeometryType type;
    avd_schema schema;
    OGRFeatureH row;
    bool checks_text, packs_index;
    avd_rtree index;
    changed_values cut, guarded;
};

/* With no CRS, GDAL would mark a GeoPackage's layer as some unknown kind of lon/lat. */
static OGRSpatialReferenceH crs_to_write(const avd_format *format, OGRSpatialReferenceH crs) {
    if (crs) {
        return OSRClone(crs);
    }
    return avd_format_is(format, "GPKG")
               ? OSRNewSpatialReference("LOCAL_CS[\"Undefined Cartesian SRS\"]")
               : NULL;
}

static void warn_of_losses(const avd_target *target, const avd_table_spec *spec, bool appending,
                           avd_report *report) {
    const avd_format *format = target->format;
    if (spec->geometry == wkbNone) {
        return;
    }
    /* GDAL takes no precision for rows that are added to a text file. */
    bool text = avd_format_is(format, "CSV") || STARTS_WITH(format->name, "GeoJSON");
    if (format->geometry_free) {
        avd_report_warn(report, "%s: the format holds no geometry, so only attributes are written",
                        target->path);
    } else if (!format->exact || (appending && text)) {
        avd_report_warn(report,
                        "%s: the format may round coordinates, which can make very small "
                        "regions invalid; GeoPackage keeps them exact",
                        target->path);
    }
    if (avd_format_is(format, "GeoJSON") && spec->crs && !OSRGetAuthorityCode(spec->crs, NULL)) {
        avd_report_warn(report,
                        "%s: GeoJSON can only name a CRS that has a code, and readers will assume "
                        "lon/lat; add -t_srs EPSG:4326",
                        target->path);
    }
}

static OGRLayerH create_layer(avd_table *table, const avd_table_spec *spec, bool as_wkt) {
    const avd_format *format = table->target->format;
    char **options = avd_format_layer_options(format, table->target->settings);
    table->packs_index = avd_format_is(format, "GPKG") && spec->geometry != wkbNone &&
                         strtol(GDALVersionInfo("VERSION_NUM"), NULL, 10) < GDAL_PACKS_INDEX &&
                         CPLFetchBool((CSLConstList)options, "SPATIAL_INDEX", true);
    if (table->packs_index) {
        options = CSLSetNameValue(options, "SPATIAL_INDEX", "NO");
    }
    if (as_wkt) {
        options = CSLSetNameValue(options, "GEOMETRY", NULL);
    }

    OGRSpatialReferenceH crs = crs_to_write(format, spec->crs);
    CPLErrorReset();
    OGRLayerH layer = GDALDatasetCreateLayer(table->target->dataset, spec->name, crs,
                                             as_wkt ? wkbNone : spec->geometry, options);
    avd_crs_free(crs);
    CSLDestroy(options);
    return layer;
}

static bool check_append(const avd_table *table, const avd_table_spec *spec, avd_report *report) {
    OGRSpatialReferenceH crs = OGR_L_GetSpatialRef(table->layer);
    const char *const alike[] = {"IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES", NULL};
    if (crs && spec->crs && !OSRIsSameEx(crs, spec->crs, alike)) {
        return avd_report_fail(report,
                               "cannot append to %s: it is in %s and the result in %s; add -t_srs",
                               table->target->path, OSRGetName(crs), OSRGetName(spec->crs));
    }
    OGRwkbGeometryType type = wkbFlatten(OGR_L_GetGeomType(table->layer));
    bool loose = table->target->format->store == AVD_STORE_FILE; /* about single and multiple */
    return type == wkbUnknown || spec->geometry == wkbUnknown ||
           type == wkbFlatten(spec->geometry) ||
           (loose && OGR_GT_GetCollection(type) == wkbFlatten(spec->geometry)) ||
           avd_report_fail(report, "cannot append to %s: its geometry type is %s, not %s",
                           table->target->path, OGRGeometryTypeToName(type),
                           OGRGeometryTypeToName(spec->geometry));
}

/* The column in which we write a CSV file's geometry ourselves, or NULL. */
static const char *wkt_column(const avd_target *target, const avd_table_spec *spec) {
    CSLConstList options = (CSLConstList)target->settings->layer_options;
    bool wanted = avd_format_is(target->format, "CSV") && spec->geometry != wkbNone &&
                  EQUAL(CSLFetchNameValueDef(options, "GEOMETRY", "AS_WKT"), "AS_WKT");
    return wanted ? CSLFetchNameValueDef(options, "GEOMETRY_NAME", "WKT") : NULL;
}

static bool open_layer(avd_table *table, const avd_table_spec *spec, avd_report *report) {
    avd_target *target = table->target;
    const char *wkt_name = wkt_column(target, spec);
    if (!avd_target_prepare(target, spec->name, &table->layer, report) ||
        !avd_prj_settle(target, spec->crs, report) ||
        (table->layer && !check_append(table, spec, report))) {
        return false;
    }
    warn_of_losses(target, spec, table->layer, report);
    table->layer = table->layer ? table->layer : create_layer(table, spec, wkt_name);
    if (!table->layer) {
        return avd_watch_fail(target->path, report);
    }
    return avd_schema_create(&table->schema, table->layer, spec, target->format, wkt_name,
                             target->path, report);
}

avd_table *avd_table_create(avd_target *target, const avd_table_spec *spec, avd_report *report) {
    avd_table *table = calloc(1, sizeof *table);
    if (!table) {
        avd_report_set(report, AVD_FAULT_FAILURE, "out of memory");
        return NULL;
    }
    const avd_format *format = target->format;
    table->target = target;
    table->type = spec->geometry;
    table->checks_text =
        format->text_limit || avd_format_is(format, "CSV") || avd_format_is(format, "ODS");
    if (!open_layer(table, spec, report)) {
        avd_table_free(table);
        return NULL;
    }
    table->row = OGR_F_Create(OGR_L_GetLayerDefn(table->layer));
    return table;
}

static int index_of(const avd_table *table, size_t field) {
    return table->schema.columns.items[field].index;
}

static const char *name_at(const avd_table *table, int index) {
    return OGR_Fld_GetNameRef(OGR_F_GetFieldDefnRef(table->row, index));
}

void avd_table_set_integer(avd_table *table, size_t field, int64_t value) {
    OGR_F_SetFieldInteger64(table->row, index_of(table, field), value);
}

void avd_table_set_real(avd_table *table, size_t field, double value) {
    OGR_F_SetFieldDouble(table->row, index_of(table, field), value);
}

void avd_table_set_text(avd_table *table, size_t field, const char *value) {
    OGR_F_SetFieldString(table->row, index_of(table, field), value);
}

void avd_table_carry(avd_table *table, size_t layer, OGRFeatureH feature) {
    for (int from = 0, count = OGR_F_GetFieldCount(feature); from < count; from++) {
        int to = table->schema.carried[layer][from];
        if (to < 0 || !OGR_F_IsFieldSet(feature, from)) {
            continue;
        }
        OGRFieldType type = OGR_Fld_GetType(OGR_F_GetFieldDefnRef(feature, from));
        if (OGR_F_IsFieldNull(feature, from)) {
            OGR_F_SetFieldNull(table->row, to);
        } else if (type == OGR_Fld_GetType(OGR_F_GetFieldDefnRef(table->row, to))) {
            OGR_F_SetFieldRaw(table->row, to, OGR_F_GetRawFieldRef(feature, from));
        } else {
            OGR_F_SetFieldString(table->row, to, OGR_F_GetFieldAsString(feature, from));
        }
    }
}

static void replace_text(avd_table *table, int index, const char *prefix, size_t length,
                         changed_values *changes) {
    size_t size = strlen(prefix) + length + 1;
    char *text = CPLMalloc(size);
    snprintf(text, size, "%s%s", prefix, OGR_F_GetFieldAsString(table->row, index));
    OGR_F_SetFieldString(table->row, index, text);
    CPLFree(text);
    if (!changes->count++) {
        changes->first_field = index;
    }
}

static bool check_text(avd_table *table, avd_report *report) {
    const avd_format *format = table->target->format;
    for (size_t i = 0; i < table->schema.columns.count; i++) {
        int index = index_of(table, i);
        if (OGR_Fld_GetType(table->schema.columns.items[i].definition) != OFTString) {
            continue;
        }
        const char *text = OGR_F_GetFieldAsString(table->row, index);
        size_t length = strlen(text);
        if (avd_cell_is_formula(format, text)) {
            replace_text(table, index, "'", length, &table->guarded);
        } else if (format->text_limit && length > format->text_limit) {
            if (table->schema.columns.items[i].own) {
                return avd_report_fail(report,
                                       "%s: a value of %s has %zu bytes, and the format holds %zu; "
                                       "write a GeoPackage instead",
                                       table->target->path, name_at(table, index), length,
                                       format->text_limit);
            }
            replace_text(table, index, "", (size_t)avd_text_fit(text, format->text_limit),
                         &table->cut);
        }
    }
    return true;
}

static bool write_row(avd_table *table, avd_report *report) {
    OGRGeometryH geometry = OGR_F_GetGeometryRef(table->row);
    CPLErrorReset();
    if (OGR_L_CreateFeature(table->layer, table->row) != OGRERR_NONE) {
        return avd_watch_fail(table->target->path, report);
    }
    if (table->packs_index && !avd_rtree_add(&table->index, OGR_F_GetFID(table->row), geometry)) {
        return avd_report_memory(report);
    }
    OGR_F_SetFID(table->row, OGRNullFID);
    for (int i = 0, count = OGR_F_GetFieldCount(table->row); i < count; i++) {
        OGR_F_UnsetField(table->row, i);
    }
    return true;
}

/* Most regions are one ring, which can take the place of the last row's. */
static bool refill(const avd_table *table, const avd_part *parts, size_t count) {
    OGRGeometryH last = OGR_F_GetGeometryRef(table->row);
    if (count != 1 || parts->kind != AVD_PART_SHELL || !last || table->schema.wkt >= 0 ||
        table->type != wkbMultiPolygon || OGR_G_GetGeometryType(last) != wkbMultiPolygon ||
        OGR_G_GetGeometryCount(last) != 1) {
        return false;
    }
    OGRGeometryH polygon = OGR_G_GetGeometryRef(last, 0);
    if (OGR_G_GetGeometryCount(polygon) != 1) {
        return false;
    }
    const avd_point *points = parts->points;
    OGR_G_SetPoints(OGR_G_GetGeometryRef(polygon, 0), (int)parts->count, &points->x, sizeof *points,
                    &points->y, sizeof *points, NULL, 0);
    return true;
}

bool avd_table_write(avd_table *table, const avd_part *parts, size_t count, avd_report *report) {
    bool ok = !table->checks_text || check_text(table, report);
    if (refill(table, parts, count)) {
        return ok && write_row(table, report);
    }
    OGRGeometryH geometry = count ? avd_geometry_from_parts(parts, count, table->type) : NULL;
    if (ok && geometry && table->schema.wkt >= 0) {
        char *wkt = avd_cell_wkt(geometry);
        ok = wkt || avd_report_memory(report);
        OGR_F_SetFieldString(table->row, table->schema.wkt, wkt);
        free(wkt);
    }
    if (OGR_F_GetGeomFieldCount(table->row)) {
        OGR_F_SetGeometryDirectly(table->row, geometry);
    } else {
        OGR_G_DestroyGeometry(geometry);
    }
    return ok && write_row(table, report);
}

GDALDatasetH avd_table_dataset(const avd_table *table) {
    return table->target->dataset;
}

OGRLayerH avd_table_layer(const avd_table *table) {
    return table->layer;
}

const char *avd_table_field_name(const avd_table *table, size_t field) {
    return name_at(table, index_of(table, field));
}

bool avd_table_finish(avd_table *table, avd_report *report) {
    const avd_target *target = table->target;
    if (table->cut.count) {
        avd_report_warn(report,
                        "%s: cut %zu text value%s to the format's %zu bytes, first in the field %s",
                        target->path, table->cut.count, table->cut.count == 1 ? "" : "s",
                        target->format->text_limit, name_at(table, table->cut.first_field));
    }
    if (table->guarded.count) {
        avd_report_warn(report,
                        "%s: put an apostrophe before %zu text value%s that a spreadsheet would "
                        "run as a formula, first in the field %s",
                        target->path, table->guarded.count, table->guarded.count == 1 ? "" : "s",
                        name_at(table, table->guarded.first_field));
    }
    /* Drivers put off creating tables and sending rows; their errors must come before the commit.
     */
    CPLErrorReset();
    bool ok = !target->in_transaction ||
              (OGR_L_SyncToDisk(table->layer) == OGRERR_NONE && CPLGetLastErrorType() < CE_Failure);
    ok = ok && (!table->packs_index || avd_rtree_write(&table->index, target, table->layer));
    return avd_target_may_go_on(target, report) && (ok || avd_watch_fail(target->path, report));
}

void avd_table_free(avd_table *table) {
    OGR_F_Destroy(table->row);
    avd_schema_free(&table->schema);
    avd_array_free(&table->index);
    free(table);
}
