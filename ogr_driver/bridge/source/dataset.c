/* Finding the data in an archive, and the encoding of a .dbf file that does not state it. */
#include "bridge/source/dataset.h"

#include "bridge/source/tables.h"
#include "bridge/source/text.h"

#include <cpl_string.h>
#include <string.h>

bool avd_dataset_is(GDALDatasetH dataset, const char *driver) {
    GDALDriverH own = dataset ? GDALGetDatasetDriver(dataset) : NULL;
    return own && EQUAL(GDALGetDriverShortName(own), driver);
}

/* The members of an archive that hold data. Tables count only if there is nothing else, since a
 * readme.txt comes with many a shapefile. */
static char **data_members(const char *archive) {
    static const char *const LAYERS[] = {"shp", "gpkg", "geojson", "fgb", "gml",
                                         "kml", "tab",  "sqlite",  "gdb", NULL};
    char **members = VSIReadDirRecursive(archive), **layers = NULL, **tables = NULL;
    for (char **member = members; member && *member; member++) {
        size_t length = strlen(*member);
        if (length && (*member)[length - 1] == '/') {
            (*member)[length - 1] = '\0';
        }
        if (CPLGetFilename(*member)[0] == '.') {
            continue; /* macOS adds a hidden twin of every file */
        }
        if (CSLFindString((CSLConstList)LAYERS, CPLGetExtension(*member)) >= 0) {
            layers = CSLAddString(layers, *member);
        } else if (avd_tables_claim(*member)) {
            tables = CSLAddString(tables, *member);
        }
    }
    CSLDestroy(members);
    CSLDestroy(layers ? tables : NULL);
    return layers ? layers : tables;
}

static bool are_shapefiles_in_one_folder(char **members) {
    size_t folder = (size_t)(CPLGetFilename(members[0]) - members[0]);
    for (char **member = members; *member; member++) {
        if (!EQUAL(CPLGetExtension(*member), "shp") || strncmp(*member, members[0], folder) != 0 ||
            CPLGetFilename(*member) != *member + folder) {
            return false;
        }
    }
    return true;
}

static char *locate_in_zip(const char *path, avd_report *report) {
    char *archive = CPLStrdup(CPLSPrintf("/vsizip/%s", path)), *found = NULL;
    char **members = data_members(archive);
    if (!members) {
        found = CPLStrdup(path);
    } else if (!members[1] || are_shapefiles_in_one_folder(members)) {
        const char *inside = members[1] ? CPLGetPath(members[0]) : members[0];
        found = CPLStrdup(CPLSPrintf("%s%s%s", archive, *inside ? "/" : "", inside));
    } else {
        avd_name_list list = {0};
        for (char **member = members; *member; member++) {
            avd_name_list_add(&list, *member);
        }
        avd_report_set(report, AVD_FAULT_USAGE,
                       "%s holds several sources; name one, as in %s/%s. It holds: %s", path,
                       archive, members[0], list.text);
    }
    CSLDestroy(members);
    CPLFree(archive);
    return found;
}

char *avd_dataset_locate(const char *path, avd_report *report) {
    VSIStatBufL status;
    bool zip = EQUAL(CPLGetExtension(path), "zip"), gzip = EQUAL(CPLGetExtension(path), "gz");
    if (!(zip || gzip) || STARTS_WITH(path, "/vsizip/") || STARTS_WITH(path, "/vsigzip/") ||
        STARTS_WITH(path, "/vsitar/") || VSIStatL(path, &status) != 0) {
        return CPLStrdup(path);
    }
    return zip ? locate_in_zip(path, report) : CPLStrdup(CPLSPrintf("/vsigzip/%s", path));
}

static GDALDatasetH open_with(const char *path, const char *const *options, const char *encoding) {
    char **all = CSLDuplicate((CSLConstList)options);
    if (encoding) {
        all = CSLSetNameValue(all, "ENCODING", encoding);
    }
    CPLErrorReset();
    GDALDatasetH dataset = GDALOpenEx(path, GDAL_OF_VECTOR | GDAL_OF_VERBOSE_ERROR, NULL,
                                      (const char *const *)all, NULL);
    CSLDestroy(all);
    return dataset;
}

/* GDAL takes the language byte 87, which only means "the system's code page", for Latin-1. */
static bool lacks_encoding(GDALDatasetH dataset) {
    for (int i = 0; i < GDALDatasetGetLayerCount(dataset); i++) {
        OGRLayerH layer = GDALDatasetGetLayer(dataset, i);
        const char *language = GDALGetMetadataItem(layer, "LDID_VALUE", "SHAPEFILE");
        if (GDALGetMetadataItem(layer, "CPG_VALUE", "SHAPEFILE") ||
            (language && !EQUAL(language, "87"))) {
            return false;
        }
    }
    return true;
}

static const char *encoding_shown_by(const char *text) {
    for (const char *c = text; *c; c++) {
        if ((unsigned char)*c >= 0x80) {
            return avd_text_is_utf8(text) ? "UTF-8" : "CP1252";
        }
    }
    return NULL;
}

/* The encoding of the first name or value that is not ASCII, or NULL. */
static const char *guess_encoding(OGRLayerH raw) {
    OGRFeatureDefnH fields = OGR_L_GetLayerDefn(raw);
    const char *found = NULL;
    bool has_text = false;
    for (int i = 0; !found && i < OGR_FD_GetFieldCount(fields); i++) {
        found = encoding_shown_by(OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(fields, i)));
        has_text |= OGR_Fld_GetType(OGR_FD_GetFieldDefn(fields, i)) == OFTString;
    }
    OGR_L_SetIgnoredFields(raw, (const char *[]){"OGR_GEOMETRY", NULL});
    for (OGRFeatureH row; has_text && !found && (row = OGR_L_GetNextFeature(raw));) {
        for (int i = 0; !found && i < OGR_FD_GetFieldCount(fields); i++) {
            if (OGR_Fld_GetType(OGR_FD_GetFieldDefn(fields, i)) == OFTString) {
                found = encoding_shown_by(OGR_F_GetFieldAsString(row, i));
            }
        }
        OGR_F_Destroy(row);
    }
    return found;
}

static GDALDatasetH reopen_shapefile(const char *path, const avd_source_settings *settings,
                                     avd_report *report) {
    GDALDatasetH raw = open_with(path, settings->open_options, "");
    if (!raw) {
        return NULL;
    }
    const char *encoding = NULL;
    for (int i = 0; !encoding && i < GDALDatasetGetLayerCount(raw); i++) {
        encoding = guess_encoding(GDALDatasetGetLayer(raw, i));
    }
    GDALClose(raw);
    bool legacy = encoding && !EQUAL(encoding, "UTF-8");
    if (legacy) {
        avd_report_warn(report,
                        "%s has no .cpg file and is read as Windows-1252; if names come out wrong, "
                        "give the encoding, such as -oo ENCODING=CP1250",
                        settings->path);
    }
    return open_with(path, settings->open_options, legacy ? encoding : "");
}

GDALDatasetH avd_dataset_open(const char *path, const avd_source_settings *settings,
                              avd_report *report) {
    GDALDatasetH dataset = open_with(path, settings->open_options, NULL);
    if (avd_dataset_is(dataset, "ESRI Shapefile") && !CPLGetConfigOption("SHAPE_ENCODING", NULL) &&
        !CSLFetchNameValue((CSLConstList)settings->open_options, "ENCODING") &&
        lacks_encoding(dataset)) {
        GDALClose(dataset);
        dataset = reopen_shapefile(path, settings, report);
    }
    if (!dataset) {
        avd_report_set_gdal(report, "cannot open %s", settings->path);
    }
    return dataset;
}

const char *avd_memory_format(void) {
    GDALDriverH driver = GDALGetDriverByName("MEM");
    return driver && GDALGetMetadataItem(driver, GDAL_DCAP_VECTOR, NULL) ? "MEM" : "Memory";
}
