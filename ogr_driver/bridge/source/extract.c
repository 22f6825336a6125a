#include "bridge/source/extract.h"

#include <avd/osm.h>
#include <cpl_string.h>
#include <string.h>

static const char *const drivers[] = {"OSM", NULL};

static char *locate(const char *path) {
    const bool is_packed = EQUAL(CPLGetExtension(path), "gz") && !STARTS_WITH(path, "/vsigzip/");
    return CPLStrdup(is_packed ? CPLSPrintf("/vsigzip/%s", path) : path);
}

bool avd_is_extract(const char *path) {
    char *located = locate(path);
    const bool found = GDALIdentifyDriverEx(located, GDAL_OF_VECTOR, drivers, NULL) != NULL;
    CPLFree(located);
    return found;
}

static size_t read_bytes(void *user, uint64_t offset, void *bytes, size_t count) {
    return VSIFSeekL(user, offset, SEEK_SET) == 0 ? VSIFReadL(bytes, 1, count, user) : 0;
}

static size_t inflate_bytes(void *user, const void *stream, size_t length, void *bytes,
                            size_t count) {
    (void)user;
    size_t written = 0;
    return CPLZLibInflate(stream, length, bytes, count, &written) ? written : 0;
}

static bool check_whole(const char *path, const char *label, bool *is_pbf, avd_report *report) {
    VSILFILE *file = VSIFOpenL(path, "rb");
    if (!file) {
        return avd_report_fail(report, "cannot open %s", label);
    }
    char first = '<';
    *is_pbf = read_bytes(file, 0, &first, 1) == 1 && first == 0;
    avd_error error;
    const avd_status status = avd_osm_check(
        &(avd_osm_file){sizeof(avd_osm_file), file, read_bytes, inflate_bytes}, &error);
    (void)VSIFCloseL(file);
    return status == AVD_OK || avd_report_fail(report, "%s: %s", label, error.message);
}

/* GDAL's quick index of nodes needs them in ascending order, which editors do not keep in XML. */
static GDALDatasetH open_configured(const char *path, bool is_pbf) {
    char name[64], option[96];
    (void)snprintf(name, sizeof name, "/vsimem/avd_osm_%p.ini", (void *)name);
    (void)snprintf(option, sizeof option, "CONFIG_FILE=%s", name);
    const char *config = avd_osm_gdal_config();
    (void)VSIFCloseL(VSIFileFromMemBuffer(name, (GByte *)config, strlen(config), FALSE));
    const char *const options[] = {option, is_pbf ? NULL : "USE_CUSTOM_INDEXING=NO", NULL};
    CPLErrorReset();
    GDALDatasetH dataset =
        GDALOpenEx(path, GDAL_OF_VECTOR | GDAL_OF_VERBOSE_ERROR, drivers, options, NULL);
    VSIUnlink(name);
    return dataset;
}

static bool choose_rows(GDALDatasetH dataset, const avd_source_settings *settings,
                        avd_report *report) {
    const char *usable = avd_osm_gdal_filter(), *where = settings->where;
    const size_t size = strlen(usable) + (where ? strlen(where) : 0) + sizeof "() AND ()";
    char *both = CPLMalloc(size);
    (void)snprintf(both, size, "(%s) AND (%s)", usable, where ? where : "");
    OGRLayerH ways = GDALDatasetGetLayerByName(dataset, "lines");
    GDALDatasetExecuteSQL(dataset, "SET interest_layers = points,lines", NULL, NULL);
    OGR_L_SetAttributeFilter(GDALDatasetGetLayerByName(dataset, "points"), usable);
    const bool ok = OGR_L_SetAttributeFilter(ways, where) == OGRERR_NONE &&
                    OGR_L_SetAttributeFilter(ways, where ? both : usable) == OGRERR_NONE;
    CPLFree(both);
    return ok || avd_report_gdal(report, "%s cannot be filtered by \"%s\"", settings->path, where);
}

GDALDatasetH avd_extract_open(const avd_source_settings *settings, avd_report *report) {
    if (settings->layers && *settings->layers && !EQUAL(*settings->layers, "lines")) {
        (void)avd_report_usage(report, "-mode chooses the ways of %s; leave out %s", settings->path,
                               settings->layer_option);
        return NULL;
    }
    char *path = locate(settings->path);
    bool is_pbf;
    GDALDatasetH dataset =
        check_whole(path, settings->path, &is_pbf, report) ? open_configured(path, is_pbf) : NULL;
    CPLFree(path);
    if (!dataset) {
        avd_report_set_gdal(report, "cannot open %s", settings->path);
    } else if (!choose_rows(dataset, settings, report)) {
        GDALClose(dataset);
        dataset = NULL;
    }
    return dataset;
}

OGRFeatureH avd_extract_next(GDALDatasetH dataset) {
    /* Left alone, GDAL moves a large index of nodes into the working folder. */
    const bool has_folder = CPLGetConfigOption("CPL_TMPDIR", CPLGetConfigOption("TMPDIR", NULL));
    if (!has_folder) {
        CPLSetThreadLocalConfigOption("CPL_TMPDIR", P_tmpdir);
    }
    OGRFeatureH feature = GDALDatasetGetNextFeature(dataset, NULL, NULL, NULL, NULL);
    if (!has_folder) {
        CPLSetThreadLocalConfigOption("CPL_TMPDIR", NULL);
    }
    if (CPLGetLastErrorType() >= CE_Failure) {
        OGR_F_Destroy(feature);
        return NULL;
    }
    return feature;
}
