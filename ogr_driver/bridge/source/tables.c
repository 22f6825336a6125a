/* Opening table files. GDAL unpacks workbooks, and is asked for every cell as text. */
#include "bridge/source/tables.h"

#include "bridge/source/dataset.h"
#include "bridge/source/date.h"
#include "bridge/source/text.h"

#include <cpl_string.h>
#include <errno.h>
#include <string.h>

#define CSV_PREFIX "CSV:"
/* Bytes. A .prj or .csvt file is one line. */
#define MAX_SIDE_FILE (1 << 20)
#define READ_CHUNK 65536
#define MAGIC_SIZE 4

typedef AVD_ARRAY(char) byte_array;

typedef struct reading {
    const avd_source_settings *settings;
    const char *path;
    avd_sheet_options options;
    avd_name_list seen; /* what stood where a header was expected */
    avd_report *report;
} reading;

static bool has_extension(const char *path, const char *const *extensions) {
    char *plain = CPLStrdup(path);
    if (EQUAL(CPLGetExtension(plain), "gz")) {
        *strrchr(plain, '.') = '\0';
    }
    bool found = CSLFindString((CSLConstList)extensions, CPLGetExtension(plain)) >= 0;
    CPLFree(plain);
    return found;
}

static bool is_workbook(const char *path) {
    return has_extension(path, (const char *const[]){"xlsx", "xlsm", "xls", "ods", NULL});
}

bool avd_tables_claim(const char *path) {
    return STARTS_WITH_CI(path, CSV_PREFIX) || is_workbook(path) ||
           has_extension(path, (const char *const[]){"csv", "tsv", "psv", "txt", NULL});
}

static const char *option(const reading *job, const char *key) {
    return CSLFetchNameValue((CSLConstList)job->settings->open_options, key);
}

/* Sets `choice` to the character of `characters` that stands where the option's value stands in
 * `names`. */
static bool read_choice(const reading *job, const char *key, const char *names,
                        const char *characters, char *choice) {
    const char *value = option(job, key);
    if (!value) {
        return true;
    }
    char **list = CSLTokenizeString2(names, ", ", 0);
    int index = CSLFindString(list, value);
    CSLDestroy(list);
    if (index < 0) {
        return avd_report_usage(job->report, "-oo %s=%s: choose one of %s", key, value, names);
    }
    *choice = characters[index];
    return true;
}

static void warn_of_unknown_options(const reading *job) {
    static const char *const KNOWN[] = {
        "X_POSSIBLE_NAMES", "Y_POSSIBLE_NAMES", "GEOM_POSSIBLE_NAMES", "KEEP_GEOM_COLUMNS",
        "ENCODING", "DECIMAL", "SEPARATOR", "HEADERS", "PAIR_ORDER", "LETTER_O",
        /* These ask GDAL's CSV reader for what is always done here. */
        "AUTODETECT_TYPE", "EMPTY_STRING_AS_NULL", "Z_POSSIBLE_NAMES", NULL};
    for (const char *const *item = job->settings->open_options; item && *item; item++) {
        char *key = NULL;
        CPLParseNameValue(*item, &key);
        if (!key || CSLFindString((CSLConstList)KNOWN, key) < 0) {
            avd_report_warn(job->report, "-oo %s does not apply to a table, and is ignored", *item);
        }
        CPLFree(key);
    }
}

static bool read_options(reading *job) {
    avd_sheet_options *options = &job->options;
    options->wishes.x_names = option(job, "X_POSSIBLE_NAMES");
    options->wishes.y_names = option(job, "Y_POSSIBLE_NAMES");
    options->wishes.geometry_names = option(job, "GEOM_POSSIBLE_NAMES");
    if (!options->wishes.x_names != !options->wishes.y_names) {
        return avd_report_usage(job->report,
                                "-oo X_POSSIBLE_NAMES and -oo Y_POSSIBLE_NAMES go together");
    }
    const char *headers = option(job, "HEADERS"), *keep = option(job, "KEEP_GEOM_COLUMNS");
    options->headless = headers && (!CPLTestBool(headers) || EQUAL(headers, "DISABLE"));
    options->drop_coordinates = keep && !CPLTestBool(keep);
    warn_of_unknown_options(job);
    return read_choice(job, "PAIR_ORDER", "AUTO, XY, YX", "\0xy", &options->wishes.first_of_pair) &&
           read_choice(job, "LETTER_O", "AUTO, EAST, WEST", "\0EW", &options->wishes.letter_o) &&
           read_choice(job, "DECIMAL", "AUTO, POINT, COMMA", "\0.,", &options->decimal_mark) &&
           read_choice(job, "SEPARATOR", "AUTO, COMMA, SEMICOLON, TAB, PIPE, SPACE", "\0,;\t| ",
                       &options->separator);
}

static void note_first_row(reading *job, const avd_grid *grid) {
    size_t widest = 0;
    for (size_t row = 0; row < grid->rows.count && row < AVD_HEADER_SEARCH_ROWS; row++) {
        widest = grid->rows.items[row].count > grid->rows.items[widest].count ? row : widest;
    }
    for (size_t i = 0; grid->rows.count && i < grid->rows.items[widest].count; i++) {
        avd_name_list_add(&job->seen, avd_grid_cell(grid, widest, i));
    }
}

/* Takes over a sheet whose grid is filled, and keeps it if it has coordinates. */
static bool add_sheet(avd_tables *tables, reading *job, const char *name, avd_sheet *sheet) {
    /* SQLite's dialect can make its own geometry, and so needs no choice between readings. */
    if (!avd_sheet_find_header(sheet, &job->options) ||
        (sheet->header.rivalry == AVD_RIVAL_EQUAL && job->settings->sql && job->settings->dialect &&
         !is_workbook(job->path))) {
        const bool ok = !sheet->header.out_of_memory || avd_report_memory(job->report);
        note_first_row(job, &sheet->grid);
        avd_sheet_free(sheet);
        return ok;
    }
    if (!avd_array_push(&tables->sheets, (avd_named_sheet){NULL, *sheet})) {
        avd_sheet_free(sheet);
        return avd_report_memory(job->report);
    }
    avd_named_sheet *added = &tables->sheets.items[tables->sheets.count - 1];
    added->name = CPLStrdup(name);
    return avd_sheet_describe(&added->sheet, &job->options, job->settings->path, job->report);
}

/* The text of the file beside the table with this extension, to CPLFree; or NULL. */
static char *read_side_file(avd_tables *tables, const reading *job, const char *extension) {
    char *path = CPLStrdup(CPLResetExtension(job->path, extension));
    VSIStatBufL status;
    GByte *text = NULL;
    if (VSIStatL(path, &status) == 0 && VSIIngestFile(NULL, path, &text, NULL, MAX_SIDE_FILE)) {
        tables->files = CSLAddString(tables->files, path);
    }
    CPLFree(path);
    return (char *)text;
}

static bool read_prj(avd_tables *tables, reading *job) {
    char *text = read_side_file(tables, job, "prj");
    if (!text) {
        return true;
    }
    char **lines = CSLTokenizeString2(text, "\r\n", 0);
    tables->crs = OSRNewSpatialReference(NULL);
    OSRSetAxisMappingStrategy(tables->crs, OAMS_TRADITIONAL_GIS_ORDER);
    bool ok = OSRImportFromESRI(tables->crs, lines) == OGRERR_NONE;
    job->options.wishes.expected = avd_expect(ok ? tables->crs : NULL);
    CSLDestroy(lines);
    CPLFree(text);
    return ok ||
           avd_report_fail(job->report, "%s: its .prj file holds no CRS; give one with -s_srs",
                           job->settings->path);
}

/* Without seeking, so that the file may be a pipe. */
static bool read_to_end(const reading *job, byte_array *bytes) {
    errno = 0;
    VSILFILE *file = VSIFOpenL(job->path, "rb");
    if (!file) {
        return avd_report_fail(job->report, "cannot open %s: %s", job->settings->path,
                               strerror(errno ? errno : ENOENT));
    }
    CPLErrorReset();
    bool ok = true;
    for (size_t got = 1; ok && got > 0; bytes->count += got) {
        ok = avd_array_reserve(bytes, bytes->count + READ_CHUNK) || avd_report_memory(job->report);
        got = ok ? VSIFReadL(bytes->items + bytes->count, 1, READ_CHUNK, file) : 0;
    }
    ok = ok && ((VSIFEofL(file) && CPLGetLastErrorType() < CE_Failure) ||
                avd_report_gdal(job->report, "cannot read %s to its end", job->settings->path));
    VSIFCloseL(file);
    return ok;
}

/* XLSX and ODS are ZIP archives, and XLS is a compound file. */
static bool starts_as_workbook(const char *bytes, size_t size) {
    return size >= MAGIC_SIZE &&
           (!memcmp(bytes, "PK\3\4", MAGIC_SIZE) || !memcmp(bytes, "\xd0\xcf\x11\xe0", MAGIC_SIZE));
}

/* Many a web shop exports delimited text under the name of a workbook. */
static bool is_text_in_disguise(const char *path) {
    char start[MAGIC_SIZE];
    VSILFILE *file = VSIFOpenL(path, "rb");
    if (!file) {
        return false;
    }
    const size_t size = VSIFReadL(start, 1, sizeof start, file);
    VSIFCloseL(file);
    return !starts_as_workbook(start, size);
}

/* The file as UTF-8, to free; or NULL. */
static char *read_text(const reading *job) {
    byte_array bytes = {0};
    const bool ok = read_to_end(job, &bytes) &&
                    (!starts_as_workbook(bytes.items, bytes.count) ||
                     avd_report_fail(job->report,
                                     "%s is not text, but a workbook or an archive; give it its "
                                     "own extension, such as .xlsx, .ods, .xls or .zip",
                                     job->settings->path));
    char *text = ok ? avd_text_decode(bytes.items, bytes.count, option(job, "ENCODING"),
                                      job->settings->path, job->report)
                    : NULL;
    avd_array_free(&bytes);
    return text;
}

static bool read_delimited(avd_tables *tables, reading *job) {
    char *text = read_text(job);
    if (!text) {
        return false;
    }
    char *declared = read_side_file(tables, job, "csvt");
    char **types = CSLTokenizeString2(declared, ",", CSLT_HONOURSTRINGS | CSLT_STRIPLEADSPACES);
    job->options.declared_types = (const char *const *)types;
    avd_sheet sheet = {0};
    bool ok = avd_sheet_split(&sheet, text, &job->options);
    free(text);
    if (!ok) {
        avd_sheet_free(&sheet);
    }
    ok = ok ? add_sheet(tables, job, CPLGetBasename(job->path), &sheet)
            : avd_report_memory(job->report);
    CSLDestroy(types);
    CPLFree(declared);
    return ok;
}

static bool read_sheets(avd_tables *tables, reading *job, GDALDatasetH workbook) {
    CSLConstList wanted = job->settings->sql ? NULL : (CSLConstList)job->settings->layers;
    bool all_found = wanted && *wanted;
    for (CSLConstList name = wanted; name && *name; name++) {
        all_found = all_found && GDALDatasetGetLayerByName(workbook, *name);
    }
    const bool from_1904 = avd_dates_are_from_1904(job->path);
    for (int i = 0; i < GDALDatasetGetLayerCount(workbook); i++) {
        OGRLayerH layer = GDALDatasetGetLayer(workbook, i);
        if (all_found && CSLFindString(wanted, OGR_L_GetName(layer)) < 0) {
            continue;
        }
        avd_sheet sheet = {0};
        CPLErrorReset();
        if (!avd_grid_copy_sheet(&sheet.grid, layer) || CPLGetLastErrorType() >= CE_Failure) {
            avd_sheet_free(&sheet);
            return avd_report_gdal(job->report, "cannot read %s", job->settings->path);
        }
        if (from_1904) {
            avd_dates_move_to_1904(&sheet.grid);
        }
        if (!add_sheet(tables, job, OGR_L_GetName(layer), &sheet)) {
            return false;
        }
    }
    return true;
}

static bool read_workbook(avd_tables *tables, reading *job) {
    static const char *const AS_TEXT[][2] = {
        {"OGR_XLSX_HEADERS", "DISABLE"}, {"OGR_XLSX_FIELD_TYPES", "STRING"},
        {"OGR_ODS_HEADERS", "DISABLE"},  {"OGR_ODS_FIELD_TYPES", "STRING"},
        {"OGR_XLS_HEADERS", "DISABLE"},  {"OGR_XLS_FIELD_TYPES", "STRING"}};
    char **saved = CPLGetThreadLocalConfigOptions();
    for (size_t i = 0; i < sizeof AS_TEXT / sizeof *AS_TEXT; i++) {
        CPLSetThreadLocalConfigOption(AS_TEXT[i][0], AS_TEXT[i][1]);
    }
    GDALDatasetH workbook =
        GDALOpenEx(job->path, GDAL_OF_VECTOR | GDAL_OF_VERBOSE_ERROR,
                   (const char *const[]){"XLSX", "ODS", "XLS", NULL}, NULL, NULL);
    bool ok = workbook ? read_sheets(tables, job, workbook)
                       : avd_report_gdal(job->report, "cannot open %s", job->settings->path);
    if (workbook) {
        GDALClose(workbook);
    }
    CPLSetThreadLocalConfigOptions((const char *const *)saved);
    CSLDestroy(saved);
    return ok;
}

bool avd_tables_read(avd_tables *tables, const char *path, const avd_source_settings *settings,
                     OGRSpatialReferenceH crs, avd_report *report) {
    reading job = {.settings = settings, .path = path, .report = report};
    job.path += STARTS_WITH_CI(path, CSV_PREFIX) ? strlen(CSV_PREFIX) : 0;
    job.options.wishes.expected = avd_expect(crs);
    job.options.crs_is_given = crs;
    tables->files = CSLAddString(tables->files, job.path);
    if (!read_options(&job) ||
        !(is_workbook(path) && !is_text_in_disguise(job.path)
              ? read_workbook(tables, &job)
              : (crs || read_prj(tables, &job)) && read_delimited(tables, &job))) {
        return false;
    }
    if (tables->sheets.count || settings->sql) {
        return true;
    }
    if (!*job.seen.text) {
        return avd_report_fail(report, "%s is empty", settings->path);
    }
    return avd_report_fail(report,
                           "%s has no coordinate columns. Call them lon and lat, x and y, or WKT, "
                           "or name them with -oo X_POSSIBLE_NAMES=NAME -oo Y_POSSIBLE_NAMES=NAME. "
                           "It has: %s",
                           settings->path, job.seen.text);
}

void avd_tables_free(avd_tables *tables) {
    for (size_t i = 0; i < tables->sheets.count; i++) {
        CPLFree(tables->sheets.items[i].name);
        avd_sheet_free(&tables->sheets.items[i].sheet);
    }
    avd_array_free(&tables->sheets);
    avd_crs_free(tables->crs);
    CSLDestroy(tables->files);
}

static bool copy_sheet(const avd_named_sheet *named, GDALDatasetH dataset) {
    const avd_sheet *sheet = &named->sheet;
    OGRLayerH layer = GDALDatasetCreateLayer(dataset, named->name, NULL, wkbUnknown, NULL);
    bool ok = layer;
    for (int i = 0; ok && i < OGR_FD_GetFieldCount(sheet->fields); i++) {
        ok = OGR_L_CreateField(layer, OGR_FD_GetFieldDefn(sheet->fields, i), FALSE) == OGRERR_NONE;
    }
    for (int64_t fid = 1; ok && fid <= avd_sheet_row_count(sheet); fid++) {
        OGRFeatureH feature = OGR_F_Create(OGR_L_GetLayerDefn(layer));
        avd_sheet_read(sheet, fid, feature);
        ok = OGR_L_CreateFeature(layer, feature) == OGRERR_NONE;
        OGR_F_Destroy(feature);
    }
    return ok;
}

GDALDatasetH avd_tables_copy(const avd_tables *tables, avd_report *report) {
    GDALDatasetH dataset =
        GDALCreate(GDALGetDriverByName(avd_memory_format()), "", 0, 0, 0, GDT_Unknown, NULL);
    for (size_t i = 0; dataset && i < tables->sheets.count; i++) {
        if (!copy_sheet(&tables->sheets.items[i], dataset)) {
            GDALClose(dataset);
            dataset = NULL;
        }
    }
    if (!dataset) {
        avd_report_set_gdal(report, "cannot hold the table in memory");
    }
    return dataset;
}
