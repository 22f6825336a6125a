/* Brings the sites and the study area into one space.
 *
 * On the ground both first go to degrees. There the area is cut at the output's seam, so that no
 * region spans it. A distance that needs a plane then moves both on to a local projection. */
#include "bridge/study/steps.h"

#include "base/plane.h"
#include "bridge/space/longitude.h"

/* As shares of the study area's longer side: how closely a reprojected outline is followed; the
 * same for one that will be trimmed, which loses the added points again; and how much too large
 * that one is computed. */
#define OUTLINE_SLACK 1e-6
#define TRIMMED_SLACK 1e-8
#define TRIM_MARGIN 4e-8

#define MOST_DISTORTION 0.01

/* Degrees: where the square world of Web Mercator ends. */
#define MERCATOR_LIMIT 85.0511

typedef struct framer {
    avd_study *study;
    avd_space *space;
    OGRGeometryH area;  /* as far as it has come */
    avd_metric *ground; /* NULL in a PLANE */
    avd_box extent;     /* on the ground: the area's box, the short way round */
    avd_report *report;
} framer;

static bool replace_area(framer *f, OGRGeometryH area) {
    OGR_G_DestroyGeometry(f->area);
    f->area = area;
    return (area && !OGR_G_IsEmpty(area)) ||
           avd_report_fail(f->report, "nothing is left of the study area in the sites' CRS; check "
                                      "-clipdst and the CRSs");
}

/* -tolerance in the units of the space as it now is, or NAN. */
static double tolerance_in_space(const framer *f) {
    const bool in_degrees = f->space->kind == AVD_SPACE_GROUND;
    return f->study->settings->tolerance /
           (in_degrees ? avd_space_metres_per_degree(f->space, 0).x : 1);
}

static bool warp_area(framer *f, avd_warp *warp) {
    if (avd_warp_is_identity(warp)) {
        return true;
    }
    avd_shape *shape = &f->study->area, image = {0};
    const double share = fmin(f->study->trim.parts.count ? TRIMMED_SLACK : OUTLINE_SLACK,
                              avd_roster_tolerance(&f->study->roster, 1) / 10);
    const double slack =
        fmin(share * avd_warp_side(warp, avd_geometry_bounds(f->area)), tolerance_in_space(f) / 10);
    bool ok = (avd_shape_read(shape, f->area) == AVD_SHAPE_OK || avd_report_memory(f->report)) &&
              (avd_warp_parts(warp, shape->parts.items, shape->parts.count, slack, &image) ||
               avd_report_fail(f->report, "the study area reaches beyond what the sites' CRS can "
                                          "hold; give a smaller -clipdst, and check its CRS"));
    if (ok) {
        OGRGeometryH area = OGR_G_CreateGeometry(wkbMultiPolygon);
        if (avd_shape_repair(&image) == AVD_SHAPE_OK) {
            avd_add_polygons(area, image.parts.items, image.parts.count);
        }
        ok = replace_area(f, area);
    }
    avd_shape_clear(&image);
    return ok;
}

/* The box of avd_default_area, which on the ground takes the short way round. */
static bool default_box(const framer *f, const avd_sites *sites, avd_box *box) {
    avd_error error;
    return avd_default_area(sites, f->ground, box, &error) == AVD_OK ||
           avd_report_fail(f->report, "%s", error.message);
}

/* A pole that the output's projection sends to infinity cannot be part of the default area. */
static bool keep_from_poles(const framer *f, avd_box *box) {
    avd_warp *out = avd_warp_out(f->space, f->report);
    const avd_box sites = avd_sites_bounds(f->study->roster.sites);
    for (int sign = -1; out && sign <= 1; sign += 2) {
        const double x = avd_box_middle(*box).x;
        avd_point steps[] = {{x, sign * 80}, {x, sign * 89}, {x, sign * 89.999}};
        const bool diverges =
            !avd_warp_points(out, steps, 3) ||
            avd_length(avd_sub(steps[2], steps[1])) > avd_length(avd_sub(steps[1], steps[0]));
        if (diverges && sign < 0) {
            box->ymin = avd_max(box->ymin, avd_min(-MERCATOR_LIMIT, sites.ymin));
        } else if (diverges) {
            box->ymax = avd_min(box->ymax, avd_max(MERCATOR_LIMIT, sites.ymax));
        }
    }
    avd_warp_free(out);
    return out != NULL;
}

static bool take_default_area(framer *f) {
    avd_box box;
    return default_box(f, f->study->roster.sites, &box) &&
           (!f->ground || keep_from_poles(f, &box)) && replace_area(f, avd_box_polygon(box));
}

/* How far a point moves on its way to the output and back, as changes of datum make it. */
static double round_trip_error(const framer *f, avd_warp *into) {
    avd_warp *out = avd_warp_out(f->space, f->report);
    const avd_point start = avd_box_middle(avd_geometry_bounds(f->area));
    avd_point end = start;
    const bool ok = out && avd_warp_points(out, &end, 1) && avd_warp_points(into, &end, 1);
    avd_warp_free(out);
    const avd_point error = avd_sub(end, start);
    return ok ? hypot(f->ground ? remainder(error.x, 360) : error.x, error.y) : 0;
}

static bool plan_trim(framer *f, OGRGeometryH exact) {
    return avd_shape_read(&f->study->trim, exact) == AVD_SHAPE_OK || avd_report_memory(f->report);
}

static bool grow_for_trim(framer *f, double error) {
    const double margin = TRIM_MARGIN * avd_box_longer_side(avd_geometry_bounds(f->area));
    return replace_area(f, OGR_G_Buffer(f->area, margin + 2 * error, 1));
}

static bool take_clip(framer *f) {
    const avd_clip *clip = &f->study->clip;
    avd_warp *into = avd_warp_into(f->space, clip->crs, f->report);
    const bool comes_back = into && !avd_warp_is_identity(into) && !clip->wraps && clip->crs &&
                            f->space->output && OSRIsSame(clip->crs, f->space->output);
    const bool ok = into && replace_area(f, OGR_G_Clone(clip->polygons)) &&
                    (!comes_back || plan_trim(f, clip->polygons)) && warp_area(f, into) &&
                    (!comes_back || grow_for_trim(f, round_trip_error(f, into)));
    avd_warp_free(into);
    return ok;
}

/* The west end of the longitudes that the output can hold in one piece. */
static double choose_west(const framer *f) {
    const avd_space *space = f->space;
    const avd_clip *clip = &f->study->clip;
    if (OSRIsProjected(space->output)) {
        const double center =
            OSRGetNormProjParm(space->output, SRS_PP_LONGITUDE_OF_CENTER, 0, NULL);
        return OSRGetNormProjParm(space->output, SRS_PP_CENTRAL_MERIDIAN, center, NULL) - 180;
    }
    /* The result keeps the longitudes of a study area in degrees, or else those of the sites. */
    avd_box box = avd_sites_bounds(f->study->roster.sites);
    if (clip->polygons && avd_crs_degrees(clip->crs) != 0 && !clip->wraps) {
        box = avd_geometry_bounds(f->area);
    } else if (!OSRIsGeographic(space->source)) {
        return -180;
    }
    const double overshoot = 1e-3; /* of a margin or of rounding, in degrees */
    for (int west = -180, i = 0; i < 3; west = i++ ? -360 : 0) {
        if (box.xmin >= west - overshoot && box.xmax <= west + 360 + overshoot) {
            return west;
        }
    }
    return avd_box_middle(box).x - 180;
}

static bool fit_to_window(framer *f, bool will_project) {
    const avd_space *space = f->space;
    const double west = f->space->west = choose_west(f);
    const avd_box box = avd_geometry_bounds(f->area);
    const bool inside =
        box.xmin >= west && box.xmax <= west + 360 && box.ymin >= -90 && box.ymax <= 90;
    bool ok = inside || replace_area(f, avd_fit_window(f->area, west, false));
    if (will_project && avd_crs_degrees(space->output) == 1 &&
        OSRIsSame(space->output, space->lonlat)) {
        ok = ok && plan_trim(f, f->area) && grow_for_trim(f, 0);
    }
    const bool needs_inset = will_project || OSRIsProjected(space->output);
    return ok && (!needs_inset || replace_area(f, avd_fit_window(f->area, west, true)));
}

static bool measure_extent(framer *f) {
    f->extent = avd_geometry_bounds(f->area);
    if (f->extent.xmax - f->extent.xmin <= 180) {
        return true;
    }
    avd_sites *outline = NULL;
    avd_site site = avd_default_site();
    avd_box box;
    bool ok = avd_shape_read(&f->study->area, f->area) == AVD_SHAPE_OK;
    site.parts = f->study->area.parts.items;
    site.part_count = f->study->area.parts.count;
    ok = ((ok && avd_sites_create(&outline, NULL) == AVD_OK &&
           avd_sites_add(outline, &site, NULL) == AVD_OK) ||
          avd_report_memory(f->report)) &&
         default_box(f, outline, &box);
    avd_sites_free(outline);
    if (ok && box.xmax - box.xmin < f->extent.xmax - f->extent.xmin) {
        OGRGeometryH joined = avd_fit_window(f->area, avd_box_middle(box).x - 180, false);
        f->extent = joined ? avd_geometry_bounds(joined) : f->extent;
        OGR_G_DestroyGeometry(joined);
    }
    return ok;
}

static bool is_split(const framer *f) {
    const avd_box plain = avd_geometry_bounds(f->area);
    return f->extent.xmax - f->extent.xmin < plain.xmax - plain.xmin;
}

/* The core would take the two halves of a split area for a band around the globe. */
static void choose_tolerance(const framer *f) {
    const avd_box box = f->extent;
    const avd_point size = avd_space_metres_per_degree(f->space, avd_clamp(0, box.ymin, box.ymax));
    const double side = avd_max((box.xmax - box.xmin) * size.x, (box.ymax - box.ymin) * size.y);
    f->study->options.tolerance = avd_roster_tolerance(&f->study->roster, side);
}

static bool choose_center(const framer *f) {
    avd_box box;
    if (!default_box(f, f->study->roster.sites, &box)) {
        return false;
    }
    const avd_point middle = avd_box_middle(f->extent);
    const double shift = 360 * round((avd_box_middle(box).x - middle.x) / 360);
    avd_box_include(&box, (avd_point){f->extent.xmin + shift, f->extent.ymin});
    avd_box_include(&box, (avd_point){f->extent.xmax + shift, f->extent.ymax});
    avd_point center = avd_box_middle(box);
    if (box.xmax - box.xmin > 180) {
        center.y = copysign(90, center.y);
    }
    /* Only the central meridian is straight, and the two sides of a seam must not cross. */
    if (is_split(f)) {
        center.x = f->space->west;
    }
    f->space->center = center;
    return true;
}

/* Scale grows with the distance from the centre, so it is greatest at some vertex. */
static double distortion_of(const framer *f, avd_warp *warp, avd_part part) {
    double worst = 0;
    for (size_t i = 0; i < part.count; i++) {
        avd_point p = part.points[i];
        worst = avd_max(worst, avd_warp_points(warp, &p, 1) ? avd_space_local_scale(f->space, p) - 1
                                                            : INFINITY);
    }
    return worst;
}

static bool check_distortion(const framer *f, avd_warp *warp, const char *needs_plane) {
    const avd_sites *sites = f->study->roster.sites;
    const avd_shape *area = &f->study->area;
    if (avd_shape_read(&f->study->area, f->area) != AVD_SHAPE_OK) {
        return avd_report_memory(f->report);
    }
    double worst = distortion_of(f, warp, (avd_part){0, area->points.items, area->points.count});
    for (avd_id site = 0; site < avd_sites_count(sites) && worst < 1; site++) {
        for (size_t i = 0; i < avd_sites_part_count(sites, site); i++) {
            worst = avd_max(worst, distortion_of(f, warp, avd_sites_part(sites, site, i)));
        }
    }
    return worst <= MOST_DISTORTION ||
           avd_report_fail(f->report,
                           "%s needs a plane, and a local projection of this extent would distort "
                           "lengths by %s%.1f%% (the limit is 1%%); narrow it with -spat, -where "
                           "and -clipdst, or project the source first",
                           needs_plane, worst < 1 ? "" : "over ", 100 * avd_min(worst, 1));
}

static bool project_locally(framer *f, const char *needs_plane) {
    if (!choose_center(f)) {
        return false;
    }
    f->space->kind = AVD_SPACE_LOCAL;
    avd_warp *warp = avd_warp_from_degrees(f->space, f->report);
    const bool ok = warp && check_distortion(f, warp, needs_plane) && warp_area(f, warp) &&
                    avd_roster_warp(&f->study->roster, warp, tolerance_in_space(f), f->report);
    avd_warp_free(warp);
    return ok;
}

static bool frame_on_ground(framer *f, const char *needs_plane) {
    avd_study *study = f->study;
    avd_space *space = f->space;
    avd_error error;
    if (!space->lonlat) {
        return avd_report_fail(f->report, "-ground needs the source's CRS; give it with -s_srs");
    }
    if (avd_metric_ground(space->semi_major, space->flattening, &f->ground, &error) != AVD_OK) {
        return avd_report_fail(f->report, "%s: %s", OSRGetName(space->lonlat), error.message);
    }
    space->kind = AVD_SPACE_GROUND;
    avd_warp *warp = avd_warp_into(space, NULL, f->report);
    bool ok = warp && avd_roster_warp(&study->roster, warp, tolerance_in_space(f), f->report);
    avd_warp_free(warp);
    ok = ok && (study->clip.polygons ? take_clip(f) : take_default_area(f)) &&
         fit_to_window(f, needs_plane != NULL) && measure_extent(f);
    if (ok && needs_plane) {
        return project_locally(f, needs_plane);
    }
    if (ok && is_split(f) && isnan(study->settings->tolerance)) {
        choose_tolerance(f);
    }
    return ok;
}

bool avd_study_frame(avd_study *study, const char *needs_plane, avd_report *report) {
    framer f = {.study = study, .space = &study->space, .report = report};
    bool ok;
    if (study->settings->ground || avd_crs_degrees(study->space.source) != 0) {
        ok = frame_on_ground(&f, needs_plane);
    } else {
        ok = study->clip.polygons ? take_clip(&f) : take_default_area(&f);
        study->space.center =
            ok ? avd_box_middle(avd_geometry_bounds(f.area)) : study->space.center;
    }
    ok = ok && (avd_shape_read(&study->area, f.area) == AVD_SHAPE_OK || avd_report_memory(report));
    OGR_G_DestroyGeometry(f.area);
    avd_metric_free(f.ground);
    return ok;
}
