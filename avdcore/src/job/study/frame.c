/* Brings the sites and the study area into one space.
 *
 * On the ground both first go to degrees. There the area is cut at the output's seam, so that no
 * region spans it. A distance that needs a plane then moves both on to a local projection. */
#include "job/study/steps.h"

#include "job/space/longitude.h"

/* As shares of the study area's longer side: how closely a reprojected outline is followed; the
 * same for one that will be trimmed, which loses the added points again; and how much too large
 * that one is computed. */
#define OUTLINE_SLACK 1e-6
#define TRIMMED_SLACK 1e-8
#define TRIM_MARGIN 4e-8

#define MOST_DISTORTION 0.01

/* Degrees: where the square world of Web Mercator ends. */
#define MERCATOR_LIMIT 85.0511

/* Degrees that an area must lose in width when it is joined, to count as split: more than it grows
 * for trimming. */
#define SPLIT_MARGIN 1e-3

#define SAMPLED_SITES 255

typedef struct framer {
    avd_study *study;
    avd_space *space;
    avd_shape *area;                 /* the study's, as far as it has come */
    avd_metric *ground;              /* NULL in a PLANE */
    avd_box extent;                  /* on the ground: the area's box, the short way round */
    avd_point sample[SAMPLED_SITES]; /* of the sites, in the CRS that the space rests on */
    size_t sampled;
    avd_report *report;
} framer;

/* Judges a step that changed the area. */
static bool keeps_area(const framer *f, bool ok) {
    return (ok && f->area->parts.count > 0) ||
           avd_report_fail(f->report, "nothing is left of the study area in the sites' CRS; check "
                                      "-clipdst and the CRSs");
}

static bool copy(const framer *f, avd_shape *to, const avd_shape *from) {
    return avd_shape_set(to, avd_shape_get(from), AVD_PART_SHELL) || avd_report_memory(f->report);
}

/* -tolerance in the units of the space as it now is, or NAN. */
static double tolerance_in_space(const framer *f) {
    return f->study->settings->tolerance / avd_space_unit(f->space);
}

static bool warp_area(const framer *f, const avd_warp *warp) {
    if (avd_warp_is_identity(warp)) {
        return true;
    }
    const double share = fmin(f->study->trim.parts.count ? TRIMMED_SLACK : OUTLINE_SLACK,
                              avd_site_rows_tolerance(&f->study->rows, 1) / 10);
    const double slack =
        fmin(share * avd_warp_side(warp, avd_shape_bounds(f->area)), tolerance_in_space(f) / 10);
    avd_shape image = {0};
    const bool ok =
        avd_warp_geometry(warp, avd_shape_get(f->area), slack, &image) ||
        avd_report_fail(f->report, "the study area reaches beyond what the sites' CRS "
                                   "can hold; give a smaller -clipdst, and check its CRS");
    avd_shape_free(f->area);
    *f->area = image;
    return ok && keeps_area(f, avd_repair_polygons(f->study->caller, f->area, NULL));
}

/* The box of avd_default_area, which on the ground takes the short way round. */
static bool default_box(const framer *f, const avd_sites *sites, avd_box *box) {
    avd_error error;
    return avd_default_area(sites, f->ground, box, &error) == AVD_OK ||
           avd_report_fail(f->report, "%s", error.message);
}

/* A pole that the output's projection sends to infinity cannot be part of the default area. */
static bool keep_from_poles(const framer *f, avd_box *box) {
    avd_warp out;
    const bool ok = avd_warp_out(f->space, &out);
    const avd_box sites = avd_sites_bounds(f->study->rows.sites);
    for (int sign = -1; ok && sign <= 1; sign += 2) {
        const double x = avd_box_centre(*box).x;
        avd_point steps[] = {{x, sign * 80}, {x, sign * 89}, {x, sign * 89.999}};
        const bool diverges =
            !avd_warp_points(&out, steps, 3) ||
            avd_length(avd_sub(steps[2], steps[1])) > avd_length(avd_sub(steps[1], steps[0]));
        if (diverges && sign < 0) {
            box->ymin = avd_max(box->ymin, avd_min(-MERCATOR_LIMIT, sites.ymin));
        } else if (diverges) {
            box->ymax = avd_min(box->ymax, avd_max(MERCATOR_LIMIT, sites.ymax));
        }
    }
    return ok;
}

static bool take_default_area(framer *f) {
    avd_box box;
    return default_box(f, f->study->rows.sites, &box) && (!f->ground || keep_from_poles(f, &box)) &&
           (avd_shape_set_box(f->area, box) || avd_report_memory(f->report));
}

/* How far a point moves on its way to the output and back, as changes of datum make it. */
static double round_trip_error(const framer *f, const avd_warp *into) {
    avd_warp out;
    const avd_point start = avd_box_centre(avd_shape_bounds(f->area));
    avd_point end = start;
    const bool ok = avd_warp_out(f->space, &out) && avd_warp_points(&out, &end, 1) &&
                    avd_warp_points(into, &end, 1);
    const avd_point error = avd_sub(end, start);
    return ok ? hypot(f->ground ? remainder(error.x, 360) : error.x, error.y) : 0;
}

static bool grow_for_trim(framer *f, double error) {
    const double margin = TRIM_MARGIN * avd_box_longer_side(avd_shape_bounds(f->area));
    const avd_operation grow = {
        .kind = AVD_OPERATION_GROW, .a = avd_shape_get(f->area), .distance = margin + 2 * error};
    return keeps_area(f, avd_operate(f->study->caller, grow, AVD_PART_SHELL, f->area));
}

static bool take_clip(framer *f) {
    avd_clip *clip = &f->study->clip;
    avd_warp into;
    if (!avd_warp_into(f->space, clip->crs, &into) ||
        !avd_clip_settle_jumps(clip, f->space, f->sample, f->sampled) ||
        !copy(f, f->area, &clip->polygons) ||
        !avd_send_sample(into.caller, into.from, into.to, f->area->points.items,
                         f->area->points.count)) {
        return false;
    }
    const bool comes_back =
        !avd_warp_is_identity(&into) && !clip->wraps && clip->crs && clip->crs == f->space->output;
    return (!comes_back || copy(f, &f->study->trim, f->area)) && warp_area(f, &into) &&
           (!comes_back || grow_for_trim(f, round_trip_error(f, &into)));
}

/* The west end of the longitudes that the output can hold in one piece. */
static double choose_west(const framer *f) {
    const avd_space *space = f->space;
    const avd_clip *clip = &f->study->clip;
    if (avd_crs_is_projected(space->output)) {
        return space->output->central_meridian - 180;
    }
    /* The result keeps the longitudes of a study area in degrees, or else those of the sites. */
    avd_box box = avd_sites_bounds(f->study->rows.sites);
    if (avd_clip_is_given(clip) && avd_crs_degrees(clip->crs) != 0 && !clip->wraps) {
        box = avd_shape_bounds(f->area);
    } else if (avd_crs_degrees(space->source) == 0) {
        return -180;
    }
    const double overshoot = 1e-3; /* of a margin or of rounding, in degrees */
    for (int west = -180, i = 0; i < 3; west = i++ ? -360 : 0) {
        if (box.xmin >= west - overshoot && box.xmax <= west + 360 + overshoot) {
            return west;
        }
    }
    return avd_box_centre(box).x - 180;
}

static bool fit_to_window(framer *f) {
    const double west = f->space->west = choose_west(f);
    const avd_box box = avd_shape_bounds(f->area);
    const bool inside =
        box.xmin >= west && box.xmax <= west + 360 && box.ymin >= -90 && box.ymax <= 90;
    return inside || keeps_area(f, avd_fit_window(f->study->caller, f->area, west, false));
}

static bool measure_extent(framer *f) {
    f->extent = avd_shape_bounds(f->area);
    if (f->extent.xmax - f->extent.xmin <= 180) {
        return true;
    }
    avd_sites *outline = NULL;
    avd_site site = avd_default_site();
    avd_box box;
    site.parts = f->study->area.parts.items;
    site.part_count = f->study->area.parts.count;
    bool ok = ((avd_sites_create(&outline, NULL) == AVD_OK &&
                avd_sites_add(outline, &site, NULL) == AVD_OK) ||
               avd_report_memory(f->report)) &&
              default_box(f, outline, &box);
    avd_sites_free(outline);
    if (ok && box.xmax - box.xmin < f->extent.xmax - f->extent.xmin) {
        avd_shape joined = {0};
        ok = copy(f, &joined, f->area);
        if (ok && avd_fit_window(f->study->caller, &joined, avd_box_centre(box).x - 180, false)) {
            f->extent = avd_shape_bounds(&joined);
        }
        avd_shape_free(&joined);
    }
    return ok;
}

static bool is_split(const framer *f) {
    const avd_box plain = avd_shape_bounds(f->area);
    return f->extent.xmax - f->extent.xmin + SPLIT_MARGIN < plain.xmax - plain.xmin;
}

/* Readies the area for a projection. Regions end at the seam, but a path must be able to cross it,
 * so its area is joined there. */
static bool inset_area(framer *f, bool will_project) {
    avd_study *study = f->study;
    const avd_space *space = f->space;
    const bool joins = study->settings->command->bit & AVD_PATH && is_split(f);
    const double west = joins ? avd_box_centre(f->extent).x - 180 : space->west;
    const avd_box box = avd_shape_bounds(f->area);
    if (!joins && (box.xmin <= west || box.xmax >= west + 360)) {
        study->seam_gap =
            2 * AVD_SEAM_INSET * (will_project ? avd_space_metres_per_degree(space, 0).x : 1);
    }
    bool ok = !joins || keeps_area(f, avd_fit_window(study->caller, f->area, west, false));
    if (will_project && avd_crs_degrees(space->output) == 1 && space->output == space->lonlat) {
        ok = ok && copy(f, &study->trim, f->area) && grow_for_trim(f, 0);
    }
    const bool needs_inset = will_project || avd_crs_is_projected(space->output);
    return ok &&
           (!needs_inset || keeps_area(f, avd_fit_window(study->caller, f->area, west, true)));
}

/* The core would take the two halves of a split area for a band around the globe. */
static void choose_tolerance(const framer *f) {
    const avd_box box = f->extent;
    const avd_point size = avd_space_metres_per_degree(f->space, avd_clamp(0, box.ymin, box.ymax));
    const double side = avd_max((box.xmax - box.xmin) * size.x, (box.ymax - box.ymin) * size.y);
    f->study->options.tolerance = avd_site_rows_tolerance(&f->study->rows, side);
}

static bool choose_center(const framer *f) {
    avd_box box;
    if (!default_box(f, f->study->rows.sites, &box)) {
        return false;
    }
    const avd_point middle = avd_box_centre(f->extent);
    const double shift = 360 * round((avd_box_centre(box).x - middle.x) / 360);
    avd_box_include(&box, (avd_point){f->extent.xmin + shift, f->extent.ymin});
    avd_box_include(&box, (avd_point){f->extent.xmax + shift, f->extent.ymax});
    avd_point center = avd_box_centre(box);
    if (box.xmax - box.xmin > 180) {
        center.y = copysign(90, center.y);
    }
    /* Only the central meridian is straight, and the two sides of a seam must not cross. */
    if (is_split(f)) {
        center.x = f->space->west;
    }
    f->space->center = f->study->has_given_center ? f->study->given_center : center;
    return true;
}

/* Scale grows with the distance from the centre, so it is greatest at some vertex. */
static double distortion_of(const framer *f, const avd_warp *warp, avd_part part) {
    double worst = 0;
    for (size_t i = 0; i < part.count; i++) {
        avd_point p = part.points[i];
        worst = avd_max(worst, avd_warp_points(warp, &p, 1) ? avd_space_local_scale(f->space, p) - 1
                                                            : INFINITY);
    }
    return worst;
}

static bool check_distortion(const framer *f, const avd_warp *warp, const char *needs_plane) {
    const avd_sites *sites = f->study->rows.sites;
    const avd_shape *area = &f->study->area;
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
    const avd_warp warp = avd_warp_from_degrees(f->space);
    return check_distortion(f, &warp, needs_plane) && warp_area(f, &warp) &&
           avd_site_rows_warp(&f->study->rows, &warp, tolerance_in_space(f));
}

static bool take_area(framer *f) {
    const avd_site_rows *rows = &f->study->rows;
    const avd_crs *base = avd_space_base(f->space);
    const double unit = f->ground ? base->degrees : 1;
    for (size_t i = 0; i < rows->count; i += rows->count / SAMPLED_SITES + 1) {
        const avd_point first = avd_sites_part(rows->sites, (avd_id)i, 0).points[0];
        f->sample[f->sampled++] = avd_scale(first, 1 / unit);
    }
    return avd_send_sample(f->study->caller, base, f->space->output, f->sample, f->sampled) &&
           (avd_clip_is_given(&f->study->clip) ? take_clip(f) : take_default_area(f));
}

static bool frame_on_ground(framer *f, const char *needs_plane) {
    avd_study *study = f->study;
    avd_space *space = f->space;
    avd_error error;
    if (!space->lonlat) {
        return avd_report_fail(f->report, "-ground needs the source's CRS; give it with -s_srs");
    }
    if (avd_metric_ground(space->lonlat->semi_major, space->lonlat->flattening, &f->ground,
                          &error) != AVD_OK) {
        return avd_report_fail(f->report, "%s: %s", space->lonlat->name, error.message);
    }
    space->kind = AVD_SPACE_GROUND;
    avd_warp warp;
    const bool ok = avd_warp_into(space, NULL, &warp) &&
                    avd_site_rows_warp(&study->rows, &warp, tolerance_in_space(f)) &&
                    take_area(f) && fit_to_window(f) && measure_extent(f) &&
                    inset_area(f, needs_plane != NULL) && avd_site_rows_join(&study->rows);
    if (ok && needs_plane) {
        return project_locally(f, needs_plane);
    }
    if (ok && is_split(f) && isnan(study->settings->tolerance)) {
        choose_tolerance(f);
    }
    return ok;
}

bool avd_study_frame(avd_study *study, const char *needs_plane) {
    framer f = {
        .study = study, .space = &study->space, .area = &study->area, .report = study->report};
    bool ok;
    if (study->settings->ground || avd_crs_degrees(study->space.source) != 0) {
        ok = frame_on_ground(&f, needs_plane);
    } else {
        ok = take_area(&f);
        study->space.center = ok ? avd_box_centre(avd_shape_bounds(f.area)) : study->space.center;
    }
    avd_metric_free(f.ground);
    return ok;
}
