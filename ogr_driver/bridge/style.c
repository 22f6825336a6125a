/* Stores styles where QGIS looks for them: in a GeoPackage's table layer_styles. Only the rows
 * that avd wrote are ever changed, and a default that the user has saved stays the default. */
#include "bridge/style.h"

#include "bridge/array.h"
#include "bridge/output/sql.h"
#include "bridge/output/watch.h"
#include "bridge/source/dataset.h"

#include <cpl_string.h>
#include <string.h>

#define STYLES "layer_styles"
#define STYLE_NAME "avd"

/* Rows appended after an FID this high get no letters, since each lower FID would need one. */
#define LAST_LETTERED_FID 100000000

static const struct {
    const char *name;
    OGRFieldType type;
} columns[] = {{"f_table_catalog", OFTString},
               {"f_table_schema", OFTString},
               {"f_table_name", OFTString},
               {"f_geometry_column", OFTString},
               {"styleName", OFTString},
               {"styleQML", OFTString},
               {"styleSLD", OFTString},
               {"useAsDefault", OFTInteger},
               {"description", OFTString},
               {"owner", OFTString},
               {"ui", OFTString},
               {"update_time", OFTDateTime}};

static OGRLayerH create_styles(GDALDatasetH dataset) {
    OGRLayerH styles =
        GDALDatasetCreateLayer(dataset, STYLES, NULL, wkbNone, (char *[]){"FID=id", NULL});
    bool ok = styles != NULL;
    for (size_t i = 0; ok && i < AVD_COUNT_OF(columns); i++) {
        OGRFieldDefnH field = OGR_Fld_Create(columns[i].name, columns[i].type);
        OGR_Fld_SetSubType(field, columns[i].type == OFTInteger ? OFSTBoolean : OFSTNone);
        ok = OGR_L_CreateField(styles, field, TRUE) == OGRERR_NONE;
        OGR_Fld_Destroy(field);
    }
    return ok ? styles : NULL;
}

static bool holds_styles(OGRLayerH layer) {
    bool ok = true;
    for (size_t i = 0; ok && i < AVD_COUNT_OF(columns); i++) {
        ok = OGR_L_FindFieldIndex(layer, columns[i].name, TRUE) >= 0;
    }
    return ok;
}

static const char *get_text(OGRFeatureH row, const char *column) {
    return OGR_F_GetFieldAsString(row, OGR_F_GetFieldIndex(row, column));
}

static void set_text(OGRFeatureH row, const char *column, const char *text) {
    OGR_F_SetFieldString(row, OGR_F_GetFieldIndex(row, column), text);
}

/* Our row for the layer: the one that is there, or else a new one. */
static OGRFeatureH find_row(OGRLayerH styles, OGRLayerH layer) {
    OGRFeatureH own = NULL;
    bool has_other_default = false;
    OGR_L_ResetReading(styles);
    for (OGRFeatureH row; (row = OGR_L_GetNextFeature(styles));) {
        const bool is_of_layer = strcmp(get_text(row, "f_table_name"), OGR_L_GetName(layer)) == 0;
        if (is_of_layer && !own && strcmp(get_text(row, "styleName"), STYLE_NAME) == 0) {
            own = row;
            continue;
        }
        has_other_default |= is_of_layer && strcmp(get_text(row, "useAsDefault"), "1") == 0;
        OGR_F_Destroy(row);
    }
    own = own ? own : OGR_F_Create(OGR_L_GetLayerDefn(styles));
    set_text(own, "f_table_catalog", "");
    set_text(own, "f_table_schema", "");
    set_text(own, "f_table_name", OGR_L_GetName(layer));
    set_text(own, "f_geometry_column", OGR_L_GetGeometryColumn(layer));
    set_text(own, "styleName", STYLE_NAME);
    set_text(own, "useAsDefault", has_other_default ? "0" : "1");
    set_text(own, "description", "Written by avd, and replaced when the layer is");
    return own;
}

/* How many FIDs come before those of the last `count` rows, which SQLite numbered in turn. */
static size_t fids_before(GDALDatasetH dataset, OGRLayerH layer, size_t count) {
    char *name = CPLEscapeString(OGR_L_GetName(layer), -1, CPLES_SQLI);
    char *fid = CPLEscapeString(OGR_L_GetFIDColumn(layer), -1, CPLES_SQLI);
    char *last = avd_ask_sql(dataset, CPLSPrintf("SELECT max(\"%s\") FROM \"%s\"", fid, name));
    const GIntBig before = CPLAtoGIntBig(last) - (GIntBig)count;
    CPLFree(last);
    CPLFree(fid);
    CPLFree(name);
    return before > 0 ? (size_t)before : 0;
}

static bool store(avd_job *job, size_t result, avd_table *table, avd_report *report) {
    GDALDatasetH dataset = avd_table_dataset(table);
    const size_t earlier =
        fids_before(dataset, avd_table_layer(table), avd_job_result(job, result)->row_count);
    OGRLayerH styles = GDALDatasetGetLayerByName(dataset, STYLES);
    if (earlier > LAST_LETTERED_FID || (styles && !holds_styles(styles))) {
        return true;
    }
    CPLErrorReset();
    styles = styles ? styles : create_styles(dataset);
    if (!styles) {
        return avd_watch_fail("the table " STYLES, report);
    }
    OGRFeatureH row = find_row(styles, avd_table_layer(table));
    const char *qml = avd_job_style(job, result, earlier, get_text(row, "styleQML"), report);
    set_text(row, "styleQML", qml);
    const OGRErr error = OGR_F_GetFID(row) == OGRNullFID ? OGR_L_CreateFeature(styles, row)
                                                         : OGR_L_SetFeature(styles, row);
    OGR_F_Destroy(row);
    return qml && (error == OGRERR_NONE || avd_watch_fail("the table " STYLES, report));
}

/* Here the rows count from 1, whatever FIDs the format gives them. */
static bool save(const char *qml, const char *name, const char *folder, avd_report *report) {
    const char *path = CPLSPrintf("%s/%s.qml", folder, CPLGetFilename(name));
    VSILFILE *file = VSIFOpenL(path, "wb");
    bool ok = file && VSIFWriteL(qml, strlen(qml), 1, file) == 1;
    ok = file && VSIFCloseL(file) == 0 && ok;
    return ok || avd_report_fail(report, "AVD_STYLE_DIR: cannot write in %s", folder);
}

bool avd_style_write(avd_job *job, size_t result, const char *name, avd_table *table,
                     avd_report *report) {
    const char *folder = CPLGetConfigOption("AVD_STYLE_DIR", NULL);
    const bool is_stored = avd_dataset_is(avd_table_dataset(table), "GPKG") &&
                           CPLTestBool(CPLGetConfigOption("AVD_STYLE", "YES"));
    if (avd_job_result(job, result)->geometry == AVD_GEOMETRY_ANY) {
        return true;
    }
    const bool ok = !is_stored || store(job, result, table, report);
    const char *qml = ok && folder ? avd_job_style(job, result, 0, NULL, report) : NULL;
    return ok && (!folder || (qml && save(qml, name, folder, report)));
}
