#include "bridge/crs.h"

#include <cpl_conv.h>
#include <math.h>

/* Relative. Definitions round the size of a degree, and degrees must pass unchanged. */
#define ANGLE_UNIT_SLACK 1e-6

OGRSpatialReferenceH avd_crs_parse(const char *text, const char *option, avd_report *report) {
    OGRSpatialReferenceH crs = OSRNewSpatialReference(NULL);
    if (OSRSetFromUserInput(crs, text) != OGRERR_NONE) {
        avd_report_set(
            report, AVD_FAULT_USAGE,
            "%s: '%s' is not a known CRS; give a code such as EPSG:4326, WKT or a .prj file",
            option, text);
        OSRRelease(crs);
        return NULL;
    }
    OSRSetAxisMappingStrategy(crs, OAMS_TRADITIONAL_GIS_ORDER);
    return crs;
}

static int first_axis(OGRSpatialReferenceH crs) {
    int count = 0;
    const int *axes = OSRGetDataAxisToSRSAxisMapping(crs, &count);
    return count > 0 ? abs(axes[0]) : 1;
}

bool avd_crs_put_east_first(OGRSpatialReferenceH crs) {
    const int declared = first_axis(crs);
    OSRSetAxisMappingStrategy(crs, OAMS_TRADITIONAL_GIS_ORDER);
    return first_axis(crs) != declared;
}

void avd_crs_free(OGRSpatialReferenceH crs) {
    if (crs) {
        OSRRelease(crs);
    }
}

static bool describe_projection(avd_crs_set *set, avd_crs *crs, avd_report *report) {
    const double center = OSRGetNormProjParm(crs->user, SRS_PP_LONGITUDE_OF_CENTER, 0, NULL);
    crs->central_meridian = OSRGetNormProjParm(crs->user, SRS_PP_CENTRAL_MERIDIAN, center, NULL);
    crs->metres = OSRGetLinearUnits(crs->user, NULL);
    OGRSpatialReferenceH geographic = OSRCloneGeogCS(crs->user);
    if (geographic) {
        OSRSetAxisMappingStrategy(geographic, OAMS_TRADITIONAL_GIS_ORDER);
    }
    const bool ok = avd_crs_set_find(set, geographic, &crs->geographic, report);
    avd_crs_free(geographic);
    return ok;
}

static bool describe(avd_crs_set *set, avd_crs *crs, avd_report *report) {
    if (OSRIsGeographic(crs->user)) {
        const double degrees = OSRGetAngularUnits(crs->user, NULL) * 180 / M_PI;
        const double inverse = OSRGetInvFlattening(crs->user, NULL);
        crs->degrees = fabs(degrees - 1) < ANGLE_UNIT_SLACK ? 1 : degrees;
        crs->semi_major = OSRGetSemiMajor(crs->user, NULL);
        crs->flattening = inverse > 0 ? 1 / inverse : 0;
    }
    const bool ok = !OSRIsProjected(crs->user) || describe_projection(set, crs, report);
    const char *name = OSRGetName(crs->user);
    crs->name = CPLStrdup(name ? name : "a CRS without a name");
    return ok;
}

bool avd_crs_set_find(avd_crs_set *set, OGRSpatialReferenceH crs, const avd_crs **member,
                      avd_report *report) {
    static const char *const sameness[] = {"IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES",
                                           "CRITERION=EQUIVALENT_EXCEPT_AXIS_ORDER_GEOGCRS", NULL};
    *member = NULL;
    for (size_t i = 0; crs && !*member && i < set->members.count; i++) {
        avd_crs *known = set->members.items[i];
        *member = OSRIsSameEx(crs, known->user, sameness) ? known : NULL;
    }
    if (!crs || *member) {
        return true;
    }
    avd_crs *fresh = CPLCalloc(1, sizeof *fresh);
    /* NOLINTNEXTLINE(bugprone-sizeof-expression): the items are meant to be pointers */
    if (!avd_array_push(&set->members, fresh)) {
        CPLFree(fresh);
        return avd_report_memory(report);
    }
    *fresh = (avd_crs){.size = sizeof *fresh, .user = OSRClone(crs)};
    *member = fresh;
    return describe(set, fresh, report);
}

static avd_crs_change *find_change(const avd_crs_set *set, const avd_crs *from, const avd_crs *to) {
    for (size_t i = 0; i < set->changes.count; i++) {
        if (set->changes.items[i].from == from && set->changes.items[i].to == to) {
            return &set->changes.items[i];
        }
    }
    return NULL;
}

static avd_crs_change *add_change(avd_crs_set *set, const avd_crs *from, const avd_crs *to,
                                  avd_report *report) {
    avd_crs_change change;
    if (avd_change_open(&change, from, to, report) &&
        (avd_array_push(&set->changes, change) || avd_report_memory(report))) {
        return &set->changes.items[set->changes.count - 1];
    }
    avd_change_close(&change);
    return NULL;
}

bool avd_crs_set_reproject(avd_crs_set *set, const avd_crs *from, const avd_crs *to,
                           avd_point *points, size_t count, avd_report *report) {
    avd_crs_change *change = find_change(set, from, to);
    change = change ? change : add_change(set, from, to, report);
    if (!change || count == 0) {
        return change != NULL;
    }
    const avd_crs_change *opposite = change->has_chosen ? NULL : find_change(set, to, from);
    if (opposite && opposite->has_chosen) {
        avd_change_reverse(change, opposite);
    } else if (!change->has_chosen) {
        avd_change_choose(change, points, count);
    }
    avd_change_points(change, points, count);
    return true;
}

void avd_crs_set_free(avd_crs_set *set) {
    for (size_t i = 0; i < set->changes.count; i++) {
        avd_change_close(&set->changes.items[i]);
    }
    for (size_t i = 0; i < set->members.count; i++) {
        avd_crs_free(set->members.items[i]->user);
        CPLFree((char *)set->members.items[i]->name);
        CPLFree(set->members.items[i]);
    }
    avd_array_free(&set->changes);
    avd_array_free(&set->members);
}
