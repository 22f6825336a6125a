/* The steps of a study, in order. */
#include "job/study/steps.h"

#include "job/roads/roads.h"
#include "job/space/longitude.h"

/* As a share of the map: how closely the outline is followed in search of a tear. */
#define TEAR_SEARCH_SLACK 1e-3

/* Shares by which a projection's scale may miss 1, and vary over the sites, without a warning.
 * National grids and continental equal-area projections stay within them. */
#define SCALE_ERROR 0.02
#define SCALE_SPREAD 0.05

bool avd_study_open(avd_study *study, const avd_settings *settings, const avd_caller *caller,
                    const avd_crs *output) {
    const double start = avd_seconds();
    const avd_crs *source = NULL;
    for (size_t i = 0; !source && i < settings->sites.count; i++) {
        source = settings->sites.items[i].crs;
    }
    study->settings = settings;
    study->caller = caller;
    study->report = caller->report;
    study->space = avd_space_of(caller, source, output ? output : source);
    const bool ok =
        (source || !output ||
         avd_report_fail(study->report, "-t_srs needs the source's CRS; give it with -s_srs")) &&
        avd_clip_read(&study->clip, settings, &study->space);
    study->read_seconds += avd_seconds() - start;
    return ok;
}

/* A wrong scale misleads where lengths go in or come out; an uneven one moves borders too. */
static void warn_of_scale(const avd_study *study) {
    const avd_settings *s = study->settings;
    const bool uses_lengths = s->offset || s->price || s->power || !isnan(s->maxdist) || s->with ||
                              s->bands || avd_is_given(s, "roads") ||
                              !(s->command->bit & (AVD_VORONOI | AVD_WHATIF));
    double least, greatest;
    if (study->space.kind != AVD_SPACE_PLANE ||
        !avd_space_scale_range(&study->space, avd_sites_bounds(study->sites), &least, &greatest)) {
        return;
    }
    const char *name = study->space.source->name;
    if (greatest > least * (1 + SCALE_SPREAD)) {
        avd_report_warn(study->report,
                        "lengths in %s are %.2f to %.2f times those on the ground around "
                        "these sites, which moves borders; add -ground for true metres",
                        name, least, greatest);
    } else if (uses_lengths && (least < 1 - SCALE_ERROR || greatest > 1 + SCALE_ERROR)) {
        avd_report_warn(study->report,
                        "lengths in %s are about %.2f times those on the ground at these "
                        "sites; add -ground for true metres",
                        name, (least + greatest) / 2);
    }
}

/* The diagram is then still well defined, but most often the numbers were in another CRS. */
static void warn_of_distant_area(const avd_study *study) {
    const avd_box sites = avd_sites_bounds(study->sites);
    const avd_box area = avd_shape_bounds(&study->area);
    const double gap_x = fmax(area.xmin - sites.xmax, sites.xmin - area.xmax);
    const double gap_y = fmax(area.ymin - sites.ymax, sites.ymin - area.ymax);
    const double gap = study->space.kind == AVD_SPACE_GROUND ? gap_y : fmax(gap_x, gap_y);
    if (gap > 10 * avd_box_longer_side(area)) {
        avd_report_warn(study->report, "the study area lies far from every site; %s",
                        study->clip.input ? "check the CRS of both"
                                          : "-clipdst must be in the output's CRS");
    }
}

static void show_build(double fraction, void *user) {
    avd_show_progress(user, AVD_PHASE_BUILD, fraction);
}

static bool is_cancelled(void *user) {
    return avd_is_cancelled(user);
}

static avd_options options_from(const avd_settings *s, const avd_caller *caller) {
    avd_options options = avd_default_options();
    options.power = s->power != NULL;
    options.farthest = s->farthest;
    options.order = s->order && s->command->bit & (AVD_VORONOI | AVD_ASSIGN) ? s->order : 1;
    options.ranked = s->ranked && options.order > 1;
    options.max_distance = isnan(s->maxdist) ? 0 : s->maxdist;
    options.tolerance = isnan(s->tolerance) ? 0 : s->tolerance;
    options.engine = s->engine == AVD_CHOOSE_INCREMENTAL ? AVD_ENGINE_INCREMENTAL
                     : s->engine == AVD_CHOOSE_ENVELOPE  ? AVD_ENGINE_ENVELOPE
                                                         : AVD_ENGINE_AUTO;
    options.outward = s->outward;
    options.snap = isnan(s->snap) ? 0 : s->snap;
    options.threads = s->threads;
    options.progress = show_build;
    options.cancelled = is_cancelled;
    options.user = (void *)caller;
    return options;
}

/* A tear of the output's projection that runs through the study area also crosses its outline,
 * so following the outline tells before the work whether the result can be reprojected. */
static bool check_output_holds_area(const avd_study *study) {
    const double side = avd_warp_side(&study->out, avd_shape_bounds(&study->area));
    avd_geometry outline = avd_shape_get(&study->area);
    avd_shape image = {0};
    const bool ok = avd_warp_across_seam(&study->out, &outline, TEAR_SEARCH_SLACK * side, &image);
    avd_shape_free(&image);
    return ok || avd_report_fail(study->report,
                                 "%s cannot hold the study area in one piece; make it smaller with "
                                 "-clipdst, or choose another -t_srs",
                                 study->space.output->name);
}

bool avd_study_read(avd_study *study, const char *needs_plane) {
    const double start = avd_seconds();
    const avd_settings *settings = study->settings;
    study->options = options_from(settings, study->caller);
    study->options.bands = study->bands;
    if (!avd_settings_bands(settings, study->bands, &study->options.band_count, study->report) ||
        !avd_site_rows_read(&study->rows, study->caller, &settings->sites, study->space.source,
                            settings) ||
        !avd_study_frame(study, needs_plane ? needs_plane : avd_planar_option(settings)) ||
        !avd_study_make_metric(study)) {
        return false;
    }
    study->sites = study->rows.sites;
    study->options.metric = study->metric;
    study->options.area = study->area.parts.items;
    study->options.area_part_count = study->area.parts.count;
    warn_of_scale(study);
    warn_of_distant_area(study);
    const bool ok = avd_warp_out(&study->space, &study->out) && check_output_holds_area(study) &&
                    avd_study_read_barriers(study) && avd_study_read_roads(study);
    study->read_seconds += avd_seconds() - start;
    return ok;
}

bool avd_study_build(avd_study *study) {
    const size_t order = study->options.order, count = avd_sites_count(study->sites);
    if (order > 1 && order >= count) {
        return avd_report_fail(study->report,
                               "-order %zu needs more than %zu sites, and there are %zu", order,
                               order, count);
    }
    const double start = avd_seconds();
    avd_error error;
    if (avd_diagram_build(study->sites, &study->options, &study->diagram, &error) != AVD_OK) {
        return avd_site_rows_fail(&study->rows, &error);
    }
    study->build_seconds = avd_seconds() - start;
    study->sites = avd_diagram_sites(study->diagram);
    avd_sites_free(study->rows.sites);
    study->rows.sites = NULL;
    return true;
}

avd_finder *avd_study_finder(const avd_study *study, const avd_sites *sites) {
    avd_finder *finder;
    avd_error error;
    if (avd_finder_create(sites, &study->options, &finder, &error) != AVD_OK) {
        avd_site_rows_fail(&study->rows, &error);
    }
    return finder;
}

static bool map_out(avd_point *points, size_t count, void *user) {
    const avd_study *study = user;
    return !avd_is_cancelled(study->caller) && avd_warp_points(&study->out, points, count);
}

bool avd_study_project(const avd_study *study, const avd_diagram *diagram, avd_diagram **image) {
    *image = NULL;
    if (avd_warp_is_identity(&study->out)) {
        return true;
    }
    avd_mapping mapping = avd_default_mapping();
    mapping.map = map_out;
    mapping.user = (void *)study;
    mapping.area = study->trim.parts.items;
    mapping.area_part_count = study->trim.parts.count;
    avd_error error;
    if (avd_diagram_map(diagram, &mapping, image, &error) == AVD_OK) {
        return true;
    }
    return avd_is_cancelled(study->caller)
               ? avd_report_interrupted(study->report)
               : avd_report_fail(study->report, "cannot reproject the result to %s: %s",
                                 study->space.output->name, error.message);
}

double avd_study_region_area(const avd_study *study, const avd_diagram *diagram, size_t region) {
    double area = avd_diagram_region_area(diagram, region);
    if (study->space.kind == AVD_SPACE_LOCAL) {
        for (size_t i = 0; i < avd_diagram_region(diagram, region).part_count; i++) {
            area += avd_space_area_correction(&study->space,
                                              avd_diagram_region_part(diagram, region, i));
        }
    }
    return area;
}

bool avd_study_place(const avd_study *study, const char *option, const double *xy,
                     avd_point *place) {
    *place = (avd_point){xy[0], xy[1]};
    avd_phrase fault;
    if (avd_lonlat_fault(avd_box_at(*place), avd_crs_degrees(study->space.source), &fault)) {
        return avd_report_usage(study->report,
                                "%s: %s; give it in the source's CRS, longitude first", option,
                                fault.text);
    }
    avd_warp warp;
    return avd_warp_into(&study->space, NULL, &warp) &&
           (avd_warp_points(&warp, place, 1) ||
            avd_report_usage(study->report, "%s %g %g lies outside the source's CRS", option, xy[0],
                             xy[1]));
}

void avd_study_close(avd_study *study) {
    avd_diagram_free(study->band_image);
    avd_diagram_free(study->image);
    avd_diagram_free(study->diagram);
    avd_shape_free(&study->trim);
    avd_barriers_free(study->barriers);
    avd_shape_free(&study->obstacles);
    avd_roads_free(study->roads.network);
    avd_array_free(&study->roads.fids);
    free(study->roads.entries);
    avd_metric_free(study->metric);
    avd_shape_free(&study->area);
    avd_site_rows_free(&study->opened);
    avd_site_rows_free(&study->rows);
    avd_shape_free(&study->clip.polygons);
    avd_shape_free(&study->clip.jumping);
}
