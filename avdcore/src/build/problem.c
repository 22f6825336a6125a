#include "build/problem.h"

#include "diagram/bands.h"
#include "metric/ellipsoid.h"
#include "metric/measure.h"
#include "sites/sites.h"
#include "travel/roads/graph.h"

#include <avd/diagram.h>

/* Ranking parts a region of order k into about this many times k^2. */
#define RANKINGS 0.3
/* So many sites tell what share of all lies in the study area. */
#define SIZE_SAMPLE 4096

static avd_status check_kind(const avd_options *o, size_t site_count, avd_error *error) {
    if (site_count == 0) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "there are no sites");
    }
    if (o->order == 0) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "the order must be at least 1");
    }
    if (o->order > 1 && o->order >= site_count) {
        return avd_fail(error, AVD_ERROR_ARGUMENT,
                        "the order is %zu, but must be less than the number of sites, %zu",
                        o->order, site_count);
    }
    if (o->order > AVD_MAX_ORDER) {
        return avd_fail(error, AVD_ERROR_LIMIT, "the order is %zu, and the limit is %u", o->order,
                        AVD_MAX_ORDER);
    }
    if (o->farthest && o->order > 1) {
        return avd_fail(error, AVD_ERROR_UNSUPPORTED, "a farthest diagram cannot have an order");
    }
    if (!(o->max_distance >= 0 && isfinite(o->max_distance))) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "the maximum distance must be positive, not %g",
                        o->max_distance);
    }
    if (o->max_distance > 0 && (o->farthest || o->order > 1)) {
        return avd_fail(error, AVD_ERROR_UNSUPPORTED,
                        "a maximum distance is for the nearest diagram, not for %s",
                        o->farthest ? "the farthest" : "a higher order");
    }
    return AVD_OK;
}

avd_status avd_problem_check_sites(const avd_problem *problem, avd_id first, avd_error *error) {
    const avd_sites *sites = problem->sites;
    const bool ground = avd_metric_ellipsoid(problem->metric) != NULL;
    if (problem->power && problem->metric) {
        return avd_fail(error, AVD_ERROR_UNSUPPORTED, "a power diagram needs Euclidean distance");
    }
    for (avd_id site = first; problem->power && site < sites->count; site++) {
        if (avd_sites_value(sites, AVD_TERM_WEIGHT, site) != 1 ||
            avd_sites_value(sites, AVD_TERM_OFFSET, site) != 0) {
            return avd_fail_site(error, AVD_ERROR_UNSUPPORTED, site,
                                 "a power diagram takes no weight or offset besides the radius");
        }
    }
    for (avd_id site = first; ground && site < sites->count; site++) {
        for (size_t i = 0; i < avd_sites_part_count(sites, site); i++) {
            const avd_part part = avd_sites_part(sites, site, i);
            for (size_t j = 0; j < part.count; j++) {
                if (fabs(part.points[j].y) > 90) {
                    return avd_fail_site(error, AVD_ERROR_ARGUMENT, site,
                                         "the latitude %.10g lies beyond the pole",
                                         part.points[j].y);
                }
            }
        }
    }
    return AVD_OK;
}

static avd_status choose_frame(const avd_options *o, avd_problem *p, avd_area **area,
                               avd_error *error) {
    if (o->area_part_count == 0) {
        return avd_default_area(p->sites, p->metric, &p->frame, error);
    }
    const avd_status status = avd_area_create(o->area, o->area_part_count, area, error);
    if (status != AVD_OK) {
        return status;
    }
    p->frame = (*area)->bounds;
    if (avd_area_fills_bounds(*area)) {
        avd_area_free(*area);
        *area = NULL;
    }
    if (avd_metric_ellipsoid(p->metric) && (p->frame.ymin < -90 || p->frame.ymax > 90)) {
        return avd_fail(error, AVD_ERROR_ARGUMENT,
                        "the study area reaches the latitude %.10g, beyond the pole",
                        p->frame.ymax > 90 ? p->frame.ymax : p->frame.ymin);
    }
    const double width = avd_min(p->frame.xmax - p->frame.xmin, p->frame.ymax - p->frame.ymin);
    if (avd_metric_ellipsoid(p->metric) && width < AVD_NARROWEST_GROUND) {
        return avd_fail(error, AVD_ERROR_ARGUMENT,
                        "the study area is only %.2g degrees across; the least is %g", width,
                        AVD_NARROWEST_GROUND);
    }
    return status;
}

static double longer_side(const avd_problem *p) {
    const avd_box f = p->frame;
    const double widest = avd_clamp(0, f.ymin, f.ymax); /* on the ground, nearest the equator */
    const avd_point across[] = {{f.xmin, widest}, {f.xmax, widest}};
    const avd_point up[] = {{f.xmin, f.ymin}, {f.xmin, f.ymax}};
    return avd_max(avd_line_length(p->metric, across, 2), avd_line_length(p->metric, up, 2));
}

static avd_status choose_tolerance(double wanted, avd_problem *p, avd_error *error) {
    const double share = AVD_FINEST_TOLERANCE * avd_unit_length(p->metric);
    if (wanted == 0) {
        p->tolerance = avd_max(longer_side(p) / (1000 * sqrt((double)p->sites->count)),
                               share * avd_box_magnitude(p->frame));
        return AVD_OK;
    }
    if (!(wanted > 0 && isfinite(wanted))) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "the tolerance must be positive, not %g",
                        wanted);
    }
    const double finest = share * avd_box_magnitude(avd_box_union(p->frame, p->sites->bounds));
    if (wanted < finest) {
        return avd_fail(error, AVD_ERROR_ARGUMENT,
                        "the tolerance %g is finer than the coordinates can hold; the least is "
                        "%.3g, which is %g of the largest coordinate",
                        wanted, finest * 1.005, AVD_FINEST_TOLERANCE);
    }
    p->tolerance = wanted;
    return AVD_OK;
}

/* From an even sample, by each site's first point. */
static double share_inside(const avd_problem *p, const avd_area *area) {
    const size_t count = p->sites->count < SIZE_SAMPLE ? p->sites->count : SIZE_SAMPLE;
    size_t inside = 0;
    for (uint64_t i = 0; i < count; i++) {
        const avd_id site = (avd_id)(i * p->sites->count / count);
        const avd_point place = avd_sites_part(p->sites, site, 0).points[0];
        inside +=
            avd_boxes_meet(p->frame, avd_box_at(place)) && (!area || avd_area_holds(area, place));
    }
    return (double)inside / (double)count;
}

/* Scattered sites have about 2k(n - k) regions of order k, each with two vertices and a list of k
 * sites. A job of which half would not fit is refused at once. */
static avd_status check_size(const avd_problem *p, const avd_area *area, double bytes,
                             avd_error *error) {
    const double k = (double)p->order,
                 bytes_each = 2 * AVD_BYTES_PER_POINT + 2 * k * sizeof(avd_id);
    const double half = k * ((double)p->sites->count - k) * (p->ranked ? RANKINGS * k * k : 1);
    if (p->order == 1 || half * bytes_each <= bytes) {
        return AVD_OK;
    }
    const double inside = half * share_inside(p, area);
    if (inside * bytes_each > bytes) {
        return avd_fail(error, AVD_ERROR_LIMIT,
                        "order %zu of %zu sites has about %.2g regions, more than memory holds; "
                        "choose a lower order or a smaller study area",
                        p->order, p->sites->count, 2 * inside);
    }
    return AVD_OK;
}

avd_status avd_problem_create(const avd_sites *sites, const avd_options *options,
                              avd_problem *problem, avd_area **area, avd_error *error) {
    *area = NULL;
    const double bytes = avd_usable_bytes();
    *problem = avd_problem_of(sites, options);
    avd_status status = check_kind(options, problem->member_count, error);
    status = status == AVD_OK ? avd_roads_check(problem, error) : status;
    status = status == AVD_OK ? avd_bands_check(problem, error) : status;
    status = status == AVD_OK ? avd_problem_check_sites(problem, 0, error) : status;
    status = status == AVD_OK ? choose_frame(options, problem, area, error) : status;
    status = status == AVD_OK ? choose_tolerance(options->tolerance, problem, error) : status;
    return status == AVD_OK ? check_size(problem, *area, bytes, error) : status;
}
