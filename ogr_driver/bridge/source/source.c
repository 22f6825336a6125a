/* Opening a source: choosing its layers, and setting each one's filters and CRS. */
#include "bridge/source/source.h"

#include "bridge/source/dataset.h"
#include "bridge/source/extract.h"
#include "bridge/source/layer.h"
#include "bridge/source/tables.h"

#include <cpl_minixml.h>
#include <cpl_string.h>
#include <string.h>

struct avd_source {
    char *path, *definition;
    avd_tables tables;
    GDALDatasetH dataset; /* NULL for tables that are read whole */
    OGRLayerH sql_result;
    OGRSpatialReferenceH given_crs;
    AVD_ARRAY(avd_layer) layers;
};

/* A GeoPackage cannot have no CRS, and has two stand-ins, one of which claims to be lon/lat. */
static bool is_undefined(OGRSpatialReferenceH crs) {
    const char *name = OSRGetName(crs);
    return name && (STARTS_WITH_CI(name, "Undefined") || STARTS_WITH_CI(name, "GCS_Undefined"));
}

static OGRSpatialReferenceH find_crs(const avd_source *source, const avd_layer *layer) {
    if (source->given_crs) {
        return OSRClone(source->given_crs);
    }
    OGRSpatialReferenceH own = layer->ogr ? OGR_L_GetSpatialRef(layer->ogr) : NULL;
    if (own) {
        return is_undefined(own) ? NULL : OSRClone(own);
    }
    return layer->sheet && layer->sheet->crs ? OSRClone(layer->sheet->crs) : NULL;
}

/* The table goes by its name, since a path may hold a password. */
static char *make_note(const avd_named_sheet *table, OGRSpatialReferenceH crs) {
    const char *name = crs ? OSRGetName(crs) : NULL;
    return CPLStrdup(CPLSPrintf("Table %.200s: coordinates from %s, %s%.200s", table->name,
                                table->sheet.note, name ? "in " : "with no CRS", name ? name : ""));
}

static bool set_filters(const avd_source *source, avd_layer *layer,
                        const avd_source_settings *settings, avd_report *report) {
    const avd_box *box = settings->spat;
    if (box && layer->north_first) {
        OGR_L_SetSpatialFilterRect(layer->ogr, box->ymin, box->xmin, box->ymax, box->xmax);
    } else if (box) {
        OGR_L_SetSpatialFilterRect(layer->ogr, box->xmin, box->ymin, box->xmax, box->ymax);
    }
    if (!settings->where) {
        return true;
    }
    CPLErrorReset();
    bool ok = OGR_L_SetAttributeFilter(layer->ogr, settings->where) == OGRERR_NONE;
    if (ok && !source->sql_result) {
        /* Databases look at the condition only when the first row is asked for. */
        OGR_F_Destroy(OGR_L_GetNextFeature(layer->ogr));
        ok = CPLGetLastErrorType() < CE_Failure;
    }
    if (!ok) {
        avd_name_list fields = {0};
        avd_layer_list_fields(layer, &fields);
        return avd_report_gdal(report, "%s (fields: %s) cannot be filtered by \"%s\"", layer->label,
                               fields.text, settings->where);
    }
    OGR_L_ResetReading(layer->ogr);
    return true;
}

static char *make_label(const char *path, const char *name, bool sql) {
    size_t size = strlen(path) + strlen(name) + sizeof ", result of -sql";
    char *label = CPLMalloc(size);
    if (sql) {
        snprintf(label, size, "%s, result of -sql", path);
    } else if (strcmp(CPLGetBasename(path), name) == 0) {
        snprintf(label, size, "%s", path);
    } else {
        snprintf(label, size, "%s, layer %s", path, name);
    }
    return label;
}

static bool add_layer(avd_source *source, OGRLayerH ogr, const avd_named_sheet *table,
                      const avd_source_settings *settings, avd_report *report) {
    if (!avd_array_push(&source->layers, (avd_layer){.ogr = ogr})) {
        return avd_report_memory(report);
    }
    avd_layer *layer = &source->layers.items[source->layers.count - 1];
    layer->name = CPLStrdup(ogr ? OGR_L_GetName(ogr) : table->name);
    layer->label = make_label(settings->path, layer->name, settings->sql);
    layer->sheet = table ? &table->sheet : NULL;
    layer->fids_are_rows = table && !settings->sql;
    layer->fields = ogr ? OGR_L_GetLayerDefn(ogr) : table->sheet.fields;
    for (int i = 0; i < OGR_FD_GetFieldCount(layer->fields); i++) {
        layer->field_names = CSLAddString(
            layer->field_names, OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(layer->fields, i)));
    }
    if (ogr && OGR_L_GetGeomType(ogr) == wkbNone) {
        return avd_report_fail(report, "%s has no geometry", layer->label);
    }
    layer->crs = find_crs(source, layer);
    layer->north_first = layer->crs && avd_crs_put_east_first(layer->crs);
    layer->note = table ? make_note(table, layer->crs) : NULL;
    const bool is_shapefile = avd_dataset_is(source->dataset, "ESRI Shapefile");
    layer->lacks_prj = is_shapefile && !layer->crs;
    layer->lacks_dbf = is_shapefile && !settings->sql && OGR_FD_GetFieldCount(layer->fields) == 0;
    return !ogr || set_filters(source, layer, settings, report);
}

static bool add_sql_layer(avd_source *source, const avd_source_settings *settings,
                          avd_report *report) {
    if (settings->layers && *settings->layers) {
        avd_report_warn(report, "layer names are ignored with -sql");
    }
    CPLErrorReset();
    source->sql_result =
        GDALDatasetExecuteSQL(source->dataset, settings->sql, NULL, settings->dialect);
    if (!source->sql_result) {
        return avd_report_gdal(report, "-sql gives no rows from %s", settings->path);
    }
    const avd_named_sheet *table = NULL;
    for (size_t i = 0; i < source->tables.sheets.count; i++) {
        const avd_named_sheet *other = &source->tables.sheets.items[i];
        if (!table || avd_text_has_name(settings->sql, other->name)) {
            table = other;
        }
    }
    return add_layer(source, source->sql_result, table, settings, report);
}

/* The names of the layers that have geometry. */
static char **list_layers(const avd_source *source) {
    char **names = NULL;
    for (size_t i = 0; i < source->tables.sheets.count; i++) {
        names = CSLAddString(names, source->tables.sheets.items[i].name);
    }
    int count = names ? 0 : GDALDatasetGetLayerCount(source->dataset);
    for (int i = 0; i < count; i++) {
        OGRLayerH layer = GDALDatasetGetLayer(source->dataset, i);
        if (layer && OGR_L_GetGeomType(layer) != wkbNone) {
            names = CSLAddString(names, OGR_L_GetName(layer));
        }
    }
    return names;
}

static bool add_named_layer(avd_source *source, const char *name, const char *known,
                            const avd_source_settings *settings, avd_report *report) {
    const avd_named_sheet *table = NULL;
    for (size_t i = 0; i < source->tables.sheets.count; i++) {
        if (EQUAL(source->tables.sheets.items[i].name, name)) {
            table = &source->tables.sheets.items[i];
        }
    }
    OGRLayerH ogr = source->dataset ? GDALDatasetGetLayerByName(source->dataset, name) : NULL;
    if (!ogr && !table) {
        return avd_report_fail(report, "%s has no layer '%s'%s. Its layers are: %s", settings->path,
                               name, source->tables.sheets.count ? " with coordinates" : "", known);
    }
    for (size_t i = 0; i < source->layers.count; i++) {
        const avd_layer *earlier = &source->layers.items[i];
        if (ogr ? earlier->ogr == ogr : earlier->sheet == &table->sheet) {
            return avd_report_usage(report, "the layer %s is named twice", name);
        }
    }
    return add_layer(source, ogr, table, settings, report);
}

static bool add_layers(avd_source *source, const avd_source_settings *settings,
                       avd_report *report) {
    char **all = list_layers(source);
    avd_name_list known = {0};
    for (char **name = all; name && *name; name++) {
        avd_name_list_add(&known, *name);
    }
    const char *const *names = settings->layers;
    bool ok = true;
    if (!names || !*names) {
        names = (const char *const *)all;
        if (!all) {
            ok = avd_report_fail(report, "%s has no layer with geometry", settings->path);
        } else if (all[1]) {
            ok = avd_report_usage(report, "%s has several layers; name %s%s. Its layers are: %s",
                                  settings->path,
                                  settings->layer_option ? "one with " : "one or more after it",
                                  settings->layer_option ? settings->layer_option : "", known.text);
        }
    }
    for (; ok && *names; names++) {
        ok = add_named_layer(source, *names, known.text, settings, report);
    }
    CSLDestroy(all);
    return ok;
}

static bool open_data(avd_source *source, const avd_source_settings *settings, avd_report *report) {
    char *path = avd_dataset_locate(settings->path, report);
    bool ok = path && (!avd_tables_claim(path) ||
                       avd_tables_read(&source->tables, path, settings, source->given_crs, report));
    if (ok && !source->tables.sheets.count) {
        source->dataset = avd_dataset_open(path, settings, report);
        ok = source->dataset;
    } else if (ok && (settings->where || settings->sql || settings->spat)) {
        source->dataset = avd_tables_copy(&source->tables, report);
        ok = source->dataset;
    }
    if (avd_dataset_is(source->dataset, "OGR_VRT")) {
        CPLXMLNode *tree = CPLParseXMLFile(path);
        source->definition = tree ? CPLSerializeXMLTree(tree) : CPLStrdup(path);
        CPLDestroyXMLNode(tree);
    } else {
        source->definition = CPLStrdup(settings->sql);
    }
    CPLFree(path);
    return ok;
}

static bool add_extract(avd_source *source, const avd_source_settings *settings,
                        avd_report *report) {
    source->definition = CPLStrdup(NULL);
    source->dataset = avd_extract_open(settings, report);
    if (!source->dataset) {
        return false;
    }
    OGRLayerH lines = GDALDatasetGetLayerByName(source->dataset, "lines");
    if (!lines) {
        return avd_report_fail(report, "%s has no layer of lines", settings->path);
    }
    if (!add_layer(source, lines, NULL, &(avd_source_settings){.path = settings->path}, report)) {
        return false;
    }
    avd_layer *layer = source->layers.items;
    layer->extract = source->dataset;
    CPLFree(layer->label);
    layer->label = CPLStrdup(settings->path);
    return true;
}

static bool open_layers(avd_source *source, const avd_source_settings *settings,
                        avd_report *report) {
    return settings->as_extract
               ? add_extract(source, settings, report)
               : open_data(source, settings, report) &&
                     (settings->sql ? add_sql_layer : add_layers)(source, settings, report);
}

avd_source *avd_source_open(const avd_source_settings *settings, avd_report *report) {
    avd_source *source = calloc(1, sizeof *source);
    if (!source) {
        avd_report_set(report, AVD_FAULT_FAILURE, "out of memory");
        return NULL;
    }
    source->path = CPLStrdup(settings->path);
    if (settings->s_srs) {
        source->given_crs = avd_crs_parse(settings->s_srs, "-s_srs", report);
    }
    if ((settings->s_srs && !source->given_crs) || !open_layers(source, settings, report)) {
        avd_source_close(source);
        return NULL;
    }
    return source;
}

void avd_source_close(avd_source *source) {
    if (!source) {
        return;
    }
    for (size_t i = 0; i < source->layers.count; i++) {
        avd_layer_free(&source->layers.items[i]);
    }
    avd_array_free(&source->layers);
    if (source->sql_result) {
        GDALDatasetReleaseResultSet(source->dataset, source->sql_result);
    }
    if (source->dataset) {
        GDALClose(source->dataset);
    }
    avd_tables_free(&source->tables);
    avd_crs_free(source->given_crs);
    CPLFree(source->path);
    CPLFree(source->definition);
    free(source);
}

size_t avd_source_layer_count(const avd_source *source) {
    return source->layers.count;
}

avd_layer *avd_source_layer(const avd_source *source, size_t index) {
    return &source->layers.items[index];
}

GDALDatasetH avd_source_dataset(const avd_source *source) {
    return source->tables.sheets.count ? NULL : source->dataset;
}

static bool has_layer(const avd_source *source, const char *name) {
    for (size_t i = 0; i < source->layers.count; i++) {
        if (EQUAL(source->layers.items[i].name, name)) {
            return true;
        }
    }
    return false;
}

char **avd_source_files(const avd_source *source) {
    GDALDatasetH dataset = avd_source_dataset(source);
    char **files = dataset ? GDALGetFileList(dataset) : CSLDuplicate(source->tables.files);
    /* A folder of shapefiles lists them all, an earlier result too. */
    bool by_layer = avd_dataset_is(dataset, "ESRI Shapefile") && !source->sql_result;
    for (int i = by_layer ? CSLCount(files) : 0; i--;) {
        if (!has_layer(source, CPLGetBasename(files[i]))) {
            files = CSLRemoveStrings(files, i, 1, NULL);
        }
    }
    return CSLAddString(files, source->path);
}

const char *avd_source_definition(const avd_source *source) {
    return source->definition;
}
