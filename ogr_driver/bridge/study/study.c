/* The steps of a study, in order. */
#include "bridge/study/steps.h"

#include "bridge/space/longitude.h"

#include <cpl_conv.h>
#include <math.h>
#include <string.h>

/* As a share of the map: how closely the outline is followed in search of a tear. */
#define TEAR_SEARCH_SLACK 1e-3

#define LONGEST_SQL 100000000 /* bytes */

/* Shares by which a projection's scale may miss 1, and vary over the sites, without a warning.
 * National grids and continental equal-area projections stay within them. */
#define SCALE_ERROR 0.02
#define SCALE_SPREAD 0.05

/* The text of -sql or -where, which as in ogr2ogr may be @FILE. Free it with CPLFree. */
static bool read_sql(const char *option, const char *given, char **text, avd_report *report) {
    if (!given || given[0] != '@') {
        *text = given ? CPLStrdup(given) : NULL;
        return true;
    }
    GByte *bytes = NULL;
    if (!VSIIngestFile(NULL, given + 1, &bytes, NULL, LONGEST_SQL)) {
        return avd_report_gdal(report, "%s: cannot read %s", option, given + 1);
    }
    const char *start = (const char *)bytes, mark[] = "\xef\xbb\xbf";
    *text = CPLStrdup(STARTS_WITH(start, mark) ? start + strlen(mark) : start);
    CPLFree(bytes);
    return true;
}

static bool open_source(avd_study *study, const char *crs, avd_report *report) {
    const avd_settings *s = study->settings;
    char *sql = NULL, *where = NULL;
    if (!read_sql("-sql", s->sql, &sql, report) || !read_sql("-where", s->where, &where, report)) {
        CPLFree(sql);
        return false;
    }
    const avd_box spat = {s->spat[0], s->spat[1], s->spat[2], s->spat[3]};
    avd_source_close(study->source);
    study->source =
        avd_source_open(&(avd_source_settings){.path = s->source,
                                               .layers = (const char *const *)s->layers,
                                               .open_options = (const char *const *)s->oo,
                                               .where = where,
                                               .sql = sql,
                                               .dialect = s->dialect,
                                               .spat = isnan(spat.xmin) ? NULL : &spat,
                                               .s_srs = crs,
                                               .skip_failures = s->skipfailures},
                        report);
    CPLFree(sql);
    CPLFree(where);
    return study->source != NULL;
}

static OGRSpatialReferenceH first_crs(const avd_source *source) {
    OGRSpatialReferenceH crs = NULL;
    for (size_t i = 0; !crs && i < avd_source_layer_count(source); i++) {
        crs = avd_layer_crs(avd_source_layer(source, i));
    }
    return crs;
}

static bool choose_crs(avd_study *study, avd_report *report) {
    const avd_settings *s = study->settings;
    if (s->t_srs || s->a_srs) {
        study->label =
            avd_crs_parse(s->t_srs ? s->t_srs : s->a_srs, s->t_srs ? "-t_srs" : "-a_srs", report);
        if (!study->label) {
            return false;
        }
    }
    /* A label on the result of a source without a CRS says what its coordinates are. */
    if (s->a_srs && !first_crs(study->source) && !open_source(study, s->a_srs, report)) {
        return false;
    }
    OGRSpatialReferenceH source = first_crs(study->source);
    if (s->t_srs && !source) {
        return avd_report_fail(report, "-t_srs needs the source's CRS; give it with -s_srs");
    }
    if (source && OSRIsGeocentric(source)) {
        return avd_report_fail(report,
                               "%s is geocentric; reproject the source to a geographic or "
                               "a projected CRS first",
                               OSRGetName(source));
    }
    if (s->a_srs && source && OSRIsGeographic(source) != OSRIsGeographic(study->label)) {
        avd_report_warn(report,
                        "-a_srs only labels the result, and distances follow the source's "
                        "own CRS, %s; if that is wrong, use -s_srs",
                        OSRGetName(source));
    }
    avd_space_init(&study->space, source, s->t_srs ? study->label : source);
    if (!study->label && source) {
        study->label = OSRClone(source);
    }
    return true;
}

bool avd_study_open(avd_study *study, const avd_settings *settings, const avd_monitor *monitor,
                    avd_report *report) {
    const double start = avd_seconds();
    study->settings = settings;
    study->monitor = monitor ? *monitor : (avd_monitor){0};
    const bool ok = open_source(study, settings->s_srs, report) && choose_crs(study, report) &&
                    avd_clip_read(&study->clip, settings, &study->space, report);
    study->read_seconds = avd_seconds() - start;
    return ok;
}

/* A wrong scale misleads where lengths go in or come out; an uneven one moves borders too. */
static void warn_of_scale(const avd_study *study, avd_report *report) {
    const avd_settings *s = study->settings;
    const bool uses_lengths = s->offset || s->price || s->power || !isnan(s->maxdist) || s->with ||
                              !(s->command & (AVD_VORONOI | AVD_WHATIF));
    double least, greatest;
    if (study->space.kind != AVD_SPACE_PLANE ||
        !avd_space_scale_range(&study->space, avd_sites_bounds(study->sites), &least, &greatest)) {
        return;
    }
    const char *name = OSRGetName(study->space.source);
    if (greatest > least * (1 + SCALE_SPREAD)) {
        avd_report_warn(report,
                        "lengths in %s are %.2f to %.2f times those on the ground around "
                        "these sites, which moves borders; add -ground for true metres",
                        name, least, greatest);
    } else if (uses_lengths && (least < 1 - SCALE_ERROR || greatest > 1 + SCALE_ERROR)) {
        avd_report_warn(report,
                        "lengths in %s are about %.2f times those on the ground at these "
                        "sites; add -ground for true metres",
                        name, (least + greatest) / 2);
    }
}

/* The diagram is then still well defined, but most often the numbers were in another CRS. */
static void warn_of_distant_area(const avd_study *study, avd_report *report) {
    const avd_box sites = avd_sites_bounds(study->sites);
    const avd_box area = avd_parts_bounds(study->area.parts.items, study->area.parts.count);
    const double gap_x = fmax(area.xmin - sites.xmax, sites.xmin - area.xmax);
    const double gap_y = fmax(area.ymin - sites.ymax, sites.ymin - area.ymax);
    const double gap = study->space.kind == AVD_SPACE_GROUND ? gap_y : fmax(gap_x, gap_y);
    if (gap > 10 * avd_box_longer_side(area)) {
        avd_report_warn(report, "the study area lies far from every site; %s",
                        study->clip.source ? "check the CRS of both"
                                           : "-clipdst must be in the output's CRS");
    }
}

static void show_build(double fraction, void *user) {
    avd_monitor_show(user, AVD_PHASE_BUILD, fraction);
}

static bool is_cancelled(void *user) {
    const avd_monitor *monitor = user;
    return monitor->cancelled && monitor->cancelled(monitor->user);
}

static avd_options options_from(const avd_settings *s, avd_monitor *monitor) {
    avd_options options = avd_default_options();
    options.power = s->power != NULL;
    options.farthest = s->farthest;
    options.order = s->order ? s->order : 1;
    options.ranked = s->ranked && options.order > 1;
    options.max_distance = isnan(s->maxdist) ? 0 : s->maxdist;
    options.tolerance = isnan(s->tolerance) ? 0 : s->tolerance;
    options.engine = s->engine == AVD_CHOOSE_INCREMENTAL ? AVD_ENGINE_INCREMENTAL
                     : s->engine == AVD_CHOOSE_ENVELOPE  ? AVD_ENGINE_ENVELOPE
                                                         : AVD_ENGINE_AUTO;
    options.threads = s->threads;
    options.progress = show_build;
    options.cancelled = is_cancelled;
    options.user = monitor;
    return options;
}

/* A tear of the output's projection that runs through the study area also crosses its outline,
 * so following the outline tells before the work whether the result can be reprojected. */
static bool check_output_holds_area(const avd_study *study, avd_report *report) {
    const avd_part *rings = study->area.parts.items;
    const size_t count = study->area.parts.count;
    const double side = avd_warp_side(study->out, avd_parts_bounds(rings, count));
    avd_shape image = {0};
    const bool ok = avd_warp_is_identity(study->out) ||
                    avd_warp_parts(study->out, rings, count, TEAR_SEARCH_SLACK * side, &image);
    avd_shape_clear(&image);
    return ok || avd_report_fail(report,
                                 "%s cannot hold the study area in one piece; make it smaller with "
                                 "-clipdst, or choose another -t_srs",
                                 OSRGetName(study->space.output));
}

bool avd_study_read(avd_study *study, const char *needs_plane, avd_report *report) {
    const double start = avd_seconds();
    const avd_settings *settings = study->settings;
    study->options = options_from(settings, &study->monitor);
    if (!avd_roster_read(&study->roster, study->source, study->space.source, settings,
                         &study->monitor, report) ||
        !avd_study_frame(study, needs_plane ? needs_plane : avd_planar_option(settings), report) ||
        !avd_study_make_metric(study, report)) {
        return false;
    }
    study->sites = study->roster.sites;
    study->options.metric = study->metric;
    study->options.area = study->area.parts.items;
    study->options.area_part_count = study->area.parts.count;
    warn_of_scale(study, report);
    warn_of_distant_area(study, report);
    study->out = avd_warp_out(&study->space, report);
    study->read_seconds += avd_seconds() - start;
    return study->out && check_output_holds_area(study, report);
}

bool avd_study_build(avd_study *study, avd_report *report) {
    const size_t order = study->options.order, count = avd_sites_count(study->sites);
    if (order > 1 && order >= count) {
        return avd_report_fail(report, "-order %zu needs more than %zu sites, and there are %zu",
                               order, order, count);
    }
    const double start = avd_seconds();
    avd_error error;
    if (avd_diagram_build(study->sites, &study->options, &study->diagram, &error) != AVD_OK) {
        return avd_roster_fail(&study->roster, &error, report);
    }
    study->build_seconds = avd_seconds() - start;
    study->sites = avd_diagram_sites(study->diagram);
    avd_sites_free(study->roster.sites);
    study->roster.sites = NULL;
    return true;
}

static bool map_out(avd_point *points, size_t count, void *user) {
    const avd_study *study = user;
    return !is_cancelled(study->options.user) && avd_warp_points(study->out, points, count);
}

bool avd_study_project(const avd_study *study, const avd_diagram *diagram, avd_diagram **image,
                       avd_report *report) {
    *image = NULL;
    if (avd_warp_is_identity(study->out)) {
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
    return is_cancelled(study->options.user)
               ? avd_report_fail(report, AVD_INTERRUPTED)
               : avd_report_fail(report, "cannot reproject the result to %s: %s",
                                 OSRGetName(study->space.output), error.message);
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

bool avd_study_place(const avd_study *study, const char *option, const double *xy, avd_point *place,
                     avd_report *report) {
    const char *fault = avd_lonlat_fault((avd_box){xy[0], xy[1], xy[0], xy[1]},
                                         avd_crs_degrees(study->space.source));
    if (fault) {
        return avd_report_usage(report, "%s: %s; give it in the source's CRS, longitude first",
                                option, fault);
    }
    *place = (avd_point){xy[0], xy[1]};
    avd_warp *warp = avd_warp_into(&study->space, NULL, report);
    const bool ok = warp && (avd_warp_points(warp, place, 1) ||
                             avd_report_usage(report, "%s %g %g lies outside the source's CRS",
                                              option, xy[0], xy[1]));
    avd_warp_free(warp);
    return ok;
}

void avd_study_close(avd_study *study) {
    avd_diagram_free(study->image);
    avd_diagram_free(study->diagram);
    avd_shape_clear(&study->trim);
    avd_warp_free(study->out);
    avd_metric_free(study->metric);
    avd_shape_clear(&study->area);
    avd_roster_free(&study->roster);
    avd_clip_free(&study->clip);
    avd_crs_free(study->label);
    avd_space_free(&study->space);
    avd_source_close(study->source);
    *study = (avd_study){0};
}
