/* The CRS of a sheet, from -s_srs, a .prj file, the SRID of its geometries or the names of its
 * columns. Where these contradict each other or the values, the user is told. */
#include "bridge/source/sheet.h"
#include "bridge/source/source.h"

#include <cpl_string.h>
#include <string.h>

/* All geometries must state the same SRID. Under -s_srs, some may state none. */
static bool find_srid(const avd_sheet *sheet, bool crs_is_given, int *srid, const char *label,
                      avd_report *report) {
    const avd_grid *grid = &sheet->grid;
    const avd_reading *reading = &sheet->header.reading;
    for (size_t row = sheet->header.row + 1, first = 0;
         reading->layout == AVD_LAYOUT_GEOMETRY && row < grid->rows.count; row++) {
        const int own = avd_cell_srid(avd_grid_cell(grid, row, avd_reading_column(reading, 0)));
        double point[2];
        if ((first && own == *srid) || (crs_is_given && !own) ||
            !avd_fit_locate(reading, grid, row, point)) {
            continue;
        }
        if (first) {
            return avd_report_fail(
                report, "%s: line %zu has %s, but line %zu has %s; bring the rows into one CRS",
                label, grid->rows.items[first].line,
                *srid ? CPLSPrintf("SRID %d", *srid) : "no SRID", grid->rows.items[row].line,
                own ? CPLSPrintf("SRID %d", own) : "no SRID");
        }
        first = row;
        *srid = own;
    }
    return true;
}

/* A .prj file names and orders things in its own way. */
static bool is_same_crs(OGRSpatialReferenceH a, OGRSpatialReferenceH b) {
    char *first = NULL, *second = NULL;
    const bool same =
        OSRIsSame(a, b) || (OSRExportToProj4(a, &first) == OGRERR_NONE &&
                            OSRExportToProj4(b, &second) == OGRERR_NONE && !strcmp(first, second));
    CPLFree(first);
    CPLFree(second);
    return same;
}

static bool take_srid(avd_sheet *sheet, int srid, const avd_sheet_options *options,
                      const char *label, avd_report *report) {
    OGRSpatialReferenceH expected = options->wishes.expected.crs;
    sheet->crs = avd_crs_parse(CPLSPrintf("EPSG:%d", srid), label, &(avd_report){0});
    if (!sheet->crs && !expected) {
        avd_report_warn(report, "%s: SRID %d is no EPSG code, and is ignored; -s_srs gives the CRS",
                        label, srid);
    }
    if (!sheet->crs || !expected || is_same_crs(sheet->crs, expected)) {
        return true;
    }
    if (options->crs_is_given) {
        avd_report_warn(report, "%s: -s_srs (%s) overrides SRID %d (%s) of its geometries", label,
                        OSRGetName(expected), srid, OSRGetName(sheet->crs));
        return true;
    }
    return avd_report_fail(report,
                           "%s: its geometries have SRID %d (%s), but its .prj file says %s; "
                           "choose with -s_srs EPSG:%d or -s_srs FILE.prj",
                           label, srid, OSRGetName(sheet->crs), OSRGetName(expected), srid);
}

bool avd_sheet_settle_crs(avd_sheet *sheet, const avd_sheet_options *options, const char *label,
                          avd_report *report) {
    const avd_expectation *expected = &options->wishes.expected;
    const bool lon_lat = sheet->header.reading.lon_lat;
    int srid = 0;
    if (!find_srid(sheet, options->crs_is_given, &srid, label, report) ||
        (srid && !take_srid(sheet, srid, options, label, report))) {
        return false;
    }
    const avd_fit *fit = &sheet->header.fit;
    const bool degrees =
        fit->degrees_for_metres || (fit->too_small && sheet->crs && OSRIsGeographic(sheet->crs));
    /* Beside columns called lon and lat, a projected .prj file is about others. */
    if (degrees && (options->crs_is_given || !lon_lat)) {
        return avd_report_fail(
            report,
            "%s: the coordinates in %s are degrees, but %s gives the projected CRS %s; read them "
            "with -s_srs EPSG:4326, and let -t_srs reproject the result",
            label, sheet->note, options->crs_is_given ? "-s_srs" : "its .prj file",
            OSRGetName(expected->crs));
    }
    if (fit->too_small && !lon_lat) {
        avd_report_warn(report,
                        "%s: the coordinates in %s look like degrees, and lie outside the "
                        "area of %s; if they are, give -s_srs EPSG:4326",
                        label, sheet->note, OSRGetName(expected->crs));
    }
    if (!sheet->crs && expected->crs && !(lon_lat && expected->projected)) {
        sheet->crs = OSRClone(expected->crs);
    } else if (!sheet->crs && lon_lat) {
        sheet->crs = avd_crs_parse("EPSG:4326", label, report);
    }
    return true;
}
