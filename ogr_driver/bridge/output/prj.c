/* Finds the .prj file beside a destination, what it says, and who else reads it. */
#include "bridge/output/prj.h"

#include <cpl_string.h>
#include <ogr_srs_api.h>
#include <string.h>

/* Formats whose CRS is kept in a .prj file, by GDAL, ArcGIS or avd. */
#define READERS_OF_PRJ "shp csv tsv psv txt xlsx ods dxf dwg dgn asc bil bip bsq flt sdat xyz"

/* Another file with the destination's stem and one of these extensions, to CPLFree; or NULL. */
static char *find_sibling(const char *destination, const char *extensions) {
    char **paths = avd_path_siblings(destination, extensions), *found = NULL;
    struct stat status;
    for (char **path = paths; !found && *path; path++) {
        if (!EQUAL(*path, destination) && stat(*path, &status) == 0) {
            found = CPLStrdup(*path);
        }
    }
    CSLDestroy(paths);
    return found;
}

static bool is_same(char **lines, OGRSpatialReferenceH crs) {
    const char *const alike[] = {"IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES", NULL};
    OGRSpatialReferenceH stated = OSRNewSpatialReference(NULL);
    const bool same =
        OSRImportFromESRI(stated, lines) == OGRERR_NONE && OSRIsSameEx(stated, crs, alike);
    OSRRelease(stated);
    return same;
}

/* Esri's dialect has no axis order, so there the text is compared too. */
static bool describes(const char *prj, OGRSpatialReferenceH crs) {
    CPLPushErrorHandler(CPLQuietErrorHandler);
    char **lines = CSLLoad(prj), *esri = NULL;
    const bool same =
        lines && crs &&
        (is_same(lines, crs) ||
         (OSRExportToWktEx(crs, &esri, (const char *const[]){"FORMAT=WKT1_ESRI", NULL}) ==
              OGRERR_NONE &&
          strcmp(esri, lines[0]) == 0));
    CPLPopErrorHandler();
    CPLFree(esri);
    CSLDestroy(lines);
    return same;
}

static bool settle_for_table(avd_target *target, const char *prj, const char *sharer,
                             avd_report *report) {
    const avd_output_settings *settings = target->settings;
    if (target->stage.copied && !sharer) {
        return avd_report_fail(report,
                               "cannot append to %s: %s gives it another CRS than the result has; "
                               "add -t_srs",
                               target->path, prj);
    }
    if (sharer && CPLFetchBool((CSLConstList)settings->layer_options, "CREATE_CSVT", false)) {
        return avd_report_fail(report,
                               "%s would replace %s, which gives %s another CRS; choose another "
                               "name",
                               target->path, prj, sharer);
    }
    if (settings->overwrite && !sharer) {
        target->stage.companions = CSLAddString(target->stage.companions, prj);
    } else {
        avd_report_warn(report, "%s: readers will take the wrong CRS from %s; %s%s", target->path,
                        prj, sharer ? "choose another name, since that belongs to " : "remove that",
                        sharer ? sharer : "");
    }
    return true;
}

bool avd_prj_settle(avd_target *target, OGRSpatialReferenceH crs, avd_report *report) {
    const avd_stage *stage = &target->stage;
    const bool is_table = avd_format_is(target->format, "CSV");
    const bool is_new_shapefile = EQUAL(avd_path_extension(target->path), ".shp") && !stage->copied;
    if (!avd_target_is_staged(target) || stage->stream || !(is_table || is_new_shapefile)) {
        return true;
    }
    char *prj = find_sibling(stage->destination, "prj");
    char *sharer = find_sibling(stage->destination, READERS_OF_PRJ);
    /* Rows without a CRS may join a table in any. */
    const bool is_wrong = prj && (crs || !stage->copied) && !describes(prj, crs);
    if (is_wrong && !is_table && sharer) {
        avd_report_warn(report, "%s: %s no longer gives the CRS that it gave %s", target->path, prj,
                        sharer);
    }
    const bool ok = !is_wrong || !is_table || settle_for_table(target, prj, sharer, report);
    CPLFree(prj);
    CPLFree(sharer);
    return ok;
}
