/* Choosing the driver for a destination, and the traits of the formats that we have tried. */
#include "bridge/output/format.h"

#include "bridge/source/text.h"

#include <cpl_string.h>
#include <string.h>

static const avd_format FORMATS[] = {
    {.name = "GPKG", .store = AVD_STORE_CONTAINER, .exact = true, .sqlite = true},
    {.name = "SQLite", .store = AVD_STORE_CONTAINER, .exact = true, .sqlite = true},
    {.name = "OpenFileGDB", .store = AVD_STORE_CONTAINER, .name_limit = 64},
    {.name = "ESRI Shapefile",
     .store = AVD_STORE_FILE,
     .layer_defaults = "ENCODING=UTF-8",
     .companions =
         "shx dbf prj cpg qix sbn sbx qpj idm ind fbn fbx ain aih ixs mxs shp.xml SHP.xml",
     .name_limit = 10,
     .text_limit = 254,
     .exact = true,
     .fills_folder = true},
    /* With 17 figures GDAL still rounds what looks like a round number. */
    {.name = "GeoJSON",
     .store = AVD_STORE_FILE,
     .layer_defaults = "SIGNIFICANT_FIGURES=20",
     .exact = true},
    {.name = "GeoJSONSeq",
     .store = AVD_STORE_FILE,
     .layer_defaults = "COORDINATE_PRECISION=30",
     .exact = true},
    /* The index would put the rows in another order. */
    {.name = "FlatGeobuf",
     .store = AVD_STORE_FILE,
     .layer_defaults = "SPATIAL_INDEX=NO",
     .exact = true,
     .fills_folder = true},
    {.name = "CSV",
     .store = AVD_STORE_FILE,
     .companions = "csvt",
     .exact = true,
     .fills_folder = true},
    {.name = "MapInfo File",
     .store = AVD_STORE_FILE,
     .name_limit = 31,
     .text_limit = 254,
     .fills_folder = true},
    {.name = "GML", .store = AVD_STORE_DOCUMENT, .companions = "xsd gfs", .reserved = "gml_id"},
    /* GDAL can update workbooks, but drops their formulas and formatting as it does. */
    {.name = "XLSX", .store = AVD_STORE_DOCUMENT, .text_limit = 32767, .geometry_free = true},
    {.name = "ODS", .store = AVD_STORE_DOCUMENT, .geometry_free = true},
    /* With PRECISION, a shapefile's widths become limits that its own values can exceed. */
    {.name = "PostgreSQL",
     .store = AVD_STORE_DATABASE,
     .layer_defaults = "PRECISION=NO",
     .reserved = "tableoid xmin xmax cmin cmax ctid",
     .name_limit = 63,
     .exact = true},
    {.name = "PGDUMP",
     .store = AVD_STORE_DOCUMENT,
     .layer_defaults = "PRECISION=NO",
     .reserved = "tableoid xmin xmax cmin cmax ctid ogc_fid wkb_geometry",
     .name_limit = 63,
     .exact = true},
    {.name = "Memory", .store = AVD_STORE_MEMORY, .exact = true},
    {.name = "MEM", .store = AVD_STORE_MEMORY, .exact = true},
};

static const char *item(GDALDriverH driver, const char *key) {
    const char *value = GDALGetMetadataItem(driver, key, NULL);
    return value ? value : "";
}

static bool writes_layers(GDALDriverH driver) {
    return driver && *item(driver, GDAL_DCAP_VECTOR) && *item(driver, GDAL_DCAP_CREATE);
}

const char *avd_path_extension(const char *path) {
    const char *name = CPLGetFilename(path), *end = name + strlen(name);
    const size_t zipped = strlen(".shp.zip");
    if (strlen(name) > zipped && EQUAL(end - zipped, ".shp.zip")) {
        return end - zipped;
    }
    return strrchr(name, '.') ? strrchr(name, '.') : end;
}

static bool has_extension(GDALDriverH driver, const char *path) {
    const char *extension = avd_path_extension(path);
    char **own = CSLTokenizeString(item(driver, GDAL_DMD_EXTENSIONS));
    bool found = *extension && CSLFindString(own, extension + 1) >= 0;
    CSLDestroy(own);
    return found;
}

static bool is_folder(const char *path) {
    VSIStatBufL status;
    return VSIStatL(path, &status) == 0 && VSI_ISDIR(status.st_mode);
}

static GDALDriverH driver_for(const char *path) {
    if (STARTS_WITH(path, "postgresql://")) {
        return GDALGetDriverByName("PostgreSQL");
    }
    for (int i = 0; i < GDALGetDriverCount(); i++) {
        GDALDriverH driver = GDALGetDriver(i);
        const char *prefix = item(driver, GDAL_DMD_CONNECTION_PREFIX);
        if (*prefix && STARTS_WITH_CI(path, prefix) && writes_layers(driver)) {
            return driver;
        }
    }
    for (int i = 0; i < GDALGetDriverCount(); i++) {
        if (has_extension(GDALGetDriver(i), path) && writes_layers(GDALGetDriver(i))) {
            return GDALGetDriver(i);
        }
    }
    if (EQUAL(avd_path_extension(path), ".tsv")) {
        return GDALGetDriverByName("CSV");
    }
    return is_folder(path) ? GDALGetDriverByName("ESRI Shapefile") : NULL;
}

bool avd_format_find(const avd_output_settings *settings, avd_format *format, avd_report *report) {
    GDALDriverH driver =
        settings->format ? GDALGetDriverByName(settings->format) : driver_for(settings->path);
    if (!writes_layers(driver)) {
        return settings->format
                   ? avd_report_usage(report,
                                      "-f: GDAL writes no layers in a format called '%s'; "
                                      "ogrinfo --formats lists them",
                                      settings->format)
                   : avd_report_usage(report,
                                      "cannot tell a format from the name %s; end it in .gpkg, "
                                      ".shp, .geojson, .fgb or .csv, or give the format with -f",
                                      settings->path);
    }
    *format = (avd_format){.name = GDALGetDriverShortName(driver)};
    format->store = *item(driver, GDAL_DMD_CONNECTION_PREFIX)         ? AVD_STORE_DATABASE
                    : *item(driver, GDAL_DCAP_MULTIPLE_VECTOR_LAYERS) ? AVD_STORE_DOCUMENT
                                                                      : AVD_STORE_FILE;
    format->exact = format->store == AVD_STORE_DATABASE;
    for (size_t i = 0; i < sizeof FORMATS / sizeof *FORMATS; i++) {
        if (avd_format_is(format, FORMATS[i].name)) {
            *format = FORMATS[i];
        }
    }
    format->driver = driver;
    return true;
}

bool avd_format_is(const avd_format *format, const char *name) {
    return EQUAL(format->name, name);
}

const char *avd_format_folder_extension(const avd_format *format, const char *path) {
    if (!format->fills_folder) {
        return NULL;
    }
    /* A table may be called anything, and a stream is no folder. */
    bool named_freely = avd_format_is(format, "CSV") && *avd_path_extension(path);
    bool stream = STARTS_WITH(path, "/vsistdout") || STARTS_WITH(path, "/dev/std");
    if (stream || (!is_folder(path) && (named_freely || has_extension(format->driver, path)))) {
        return NULL;
    }
    return avd_format_extension(format);
}

const char *avd_format_extension(const avd_format *format) {
    const char *extensions = item(format->driver, GDAL_DMD_EXTENSIONS);
    return CPLSPrintf("%.*s", (int)strcspn(extensions, " "), extensions);
}

char **avd_format_layer_options(const avd_format *format, const avd_output_settings *settings) {
    char **options = CSLDuplicate((CSLConstList)settings->layer_options);
    /* Whoever sets the decimals, or asks for the RFC's seven, means it. */
    if (CSLFetchNameValue(options, "COORDINATE_PRECISION") ||
        CPLFetchBool((CSLConstList)options, "RFC7946", false)) {
        return options;
    }
    bool tabs = avd_format_is(format, "CSV") && EQUAL(avd_path_extension(settings->path), ".tsv");
    char **defaults = CSLTokenizeString(tabs ? "SEPARATOR=TAB" : format->layer_defaults);
    for (char **entry = defaults; entry && *entry; entry++) {
        char *key = NULL;
        CPLParseNameValue(*entry, &key);
        if (!CSLFetchNameValue(options, key)) {
            options = CSLAddString(options, *entry);
        }
        CPLFree(key);
    }
    CSLDestroy(defaults);
    return options;
}

bool avd_format_has_type(const avd_format *format, OGRFieldType type) {
    const char *types = item(format->driver, GDAL_DMD_CREATIONFIELDDATATYPES);
    /* This driver writes more types than it declares. */
    return !*types || avd_format_is(format, "GeoJSONSeq") ||
           avd_text_has_name(types, OGR_GetFieldTypeName(type));
}
