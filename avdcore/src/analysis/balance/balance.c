/* Checking a question about territories, and what its two methods share. */
#include "analysis/balance/division.h"

#include "build/problem.h"
#include "metric/ellipsoid.h"
#include "sites/sites.h"

/* As a share of all capacity: a smaller territory could not be drawn to its size. */
#define LEAST_SHARE 1e-9

void avd_division_try(avd_division *d, double *offsets) {
    double least = INFINITY;
    for (size_t i = 0; i < d->count; i++) {
        least = avd_min(offsets[i], least);
    }
    for (size_t i = 0; i < d->count; i++) {
        d->sites->terms[AVD_TERM_OFFSET].items[i] = offsets[i] -= least;
    }
}

avd_status avd_division_rank(const avd_division *d, const avd_point *places, size_t place_count,
                             size_t count, avd_id *sites, double *costs) {
    avd_finder *finder;
    avd_status status = avd_finder_create(d->sites, &d->options, &finder, d->error);
    if (status == AVD_OK) {
        status = avd_finder_rank_all(finder, places, place_count, count, sites, costs, d->error);
    }
    avd_finder_free(finder);
    return status;
}

bool avd_division_holds(const avd_division *d, avd_point place) {
    const avd_box at = avd_box_at(place);
    return avd_boxes_meet(d->area->bounds, at) &&
           (avd_area_fills_bounds(d->area) || avd_area_border_meets(d->area, at) ||
            avd_area_holds(d->area, place));
}

avd_status avd_division_give_up(const avd_division *d, avd_id site, double miss) {
    return avd_fail_site(
        d->error, AVD_ERROR_NO_ANSWER, site,
        "no head starts were found that meet the shares, and this site misses its own by %.3g%%. "
        "%s",
        100 * miss,
        d->options.max_distance > 0
            ? "The maximum distance may leave it too little within reach, or too much"
            : "A head start cannot part demand for which two sites tie. That happens where sites "
              "coincide or touch, on a regular grid, and under a distance such as Manhattan");
}

avd_part_kind avd_kind_of(const avd_sites *sites, avd_id site) {
    avd_part_kind kind = AVD_PART_POINTS;
    for (size_t i = 0; i < avd_sites_part_count(sites, site); i++) {
        const avd_part_kind own = avd_sites_part(sites, site, i).kind;
        kind = own > kind && own != AVD_PART_HOLE ? own : kind;
    }
    return kind;
}

static avd_status check_options(const avd_options *o, avd_error *error) {
    const char *fault = o->power                       ? "a power diagram"
                        : o->farthest || o->order != 1 ? "any but the nearest diagram"
                        : o->roads                     ? "distances by road"
                        : o->barriers                  ? "barriers"
                        : o->band_count                ? "bands"
                                                       : NULL;
    return fault ? avd_fail(error, AVD_ERROR_UNSUPPORTED, "territories do not go with %s", fault)
                 : AVD_OK;
}

static avd_status check_demand(const avd_quotas *q, bool *is_points, avd_error *error) {
    size_t counts[2] = {0, 0};
    double total = 0;
    for (avd_id i = 0; q->demand && i < avd_sites_count(q->demand); i++) {
        const double amount = q->amounts ? q->amounts[i] : 1;
        total += amount;
        if (!(amount >= 0 && total < INFINITY)) {
            return avd_fail(error, AVD_ERROR_ARGUMENT,
                            "the demand of feature %u must be finite, and zero or more", i);
        }
        counts[avd_kind_of(q->demand, i) == AVD_PART_POINTS] += amount > 0;
    }
    *is_points = counts[1] > 0;
    return counts[0] && counts[1] ? avd_fail(error, AVD_ERROR_UNSUPPORTED,
                                             "the demand mixes points with lines or polygons; "
                                             "territories share out one or the other")
                                  : AVD_OK;
}

static avd_status find_shares(avd_division *d) {
    const double *capacities = d->quotas.capacities;
    double total = 0;
    for (avd_id i = 0; i < d->count; i++) {
        total += d->shares[i] = capacities ? capacities[i] : 1;
        if (!(d->shares[i] > 0 && total < INFINITY)) {
            return avd_fail_site(d->error, AVD_ERROR_ARGUMENT, i,
                                 "the capacity must be positive and finite");
        }
        if (avd_sites_value(d->sites, AVD_TERM_OFFSET, i) != 0) {
            return avd_fail_site(d->error, AVD_ERROR_UNSUPPORTED, i, "it has an offset already");
        }
    }
    for (avd_id i = 0; i < d->count; i++) {
        d->shares[i] /= total;
        if (d->shares[i] < LEAST_SHARE) {
            return avd_fail_site(d->error, AVD_ERROR_LIMIT, i,
                                 "the capacity is below %g of that of all sites", LEAST_SHARE);
        }
    }
    return AVD_OK;
}

static bool make_room(avd_division *d) {
    d->count = avd_sites_count(d->sites);
    d->shares = avd_allocate(d->count, sizeof *d->shares);
    if (!d->shares || !avd_array_reserve(&d->sites->terms[AVD_TERM_OFFSET], d->count)) {
        return false;
    }
    memset(d->offsets, 0, d->count * sizeof *d->offsets);
    return true;
}

/* The tolerance and the study area are those that a build would choose. */
static avd_status prepare(avd_division *d, const avd_sites *sites) {
    avd_problem problem;
    avd_status status = avd_problem_create(sites, &d->options, &problem, &d->area, d->error);
    if (status != AVD_OK) {
        return status;
    }
    const avd_box f = problem.frame;
    const avd_point box[] = {
        {f.xmin, f.ymin}, {f.xmax, f.ymin}, {f.xmax, f.ymax}, {f.xmin, f.ymax}};
    d->options.tolerance = problem.tolerance;
    d->threads = problem.threads;
    status = d->area ? AVD_OK
                     : avd_area_create(&(avd_part){AVD_PART_SHELL, box, 4}, 1, &d->area, d->error);
    status =
        status == AVD_OK ? avd_finder_create(sites, &d->options, &d->finder, d->error) : status;
    status = status == AVD_OK ? avd_sites_copy(sites, &d->sites, d->error) : status;
    status = status == AVD_OK && !make_room(d) ? AVD_ERROR_MEMORY : status;
    status = status == AVD_OK ? find_shares(d) : status;
    if (status == AVD_OK) {
        d->sites->terms[AVD_TERM_OFFSET].count = d->count;
        avd_division_try(d, d->offsets);
    }
    return status;
}

avd_status avd_balance(const avd_sites *sites, const avd_options *options, const avd_quotas *quotas,
                       double *offsets, avd_diagram **diagram, avd_error *error) {
    avd_division d = {
        .options = avd_default_options(), .quotas = avd_default_quotas(), .error = error};
    d.offsets = offsets;
    *diagram = NULL;
    if ((options && !avd_struct_read(&d.options, options)) ||
        (quotas && !avd_struct_read(&d.quotas, quotas))) {
        return avd_fail(error, AVD_ERROR_ARGUMENT,
                        "the options and the quotas must start from their avd_default_ functions");
    }
    avd_monitor_init(&d.monitor, &d.options);
    d.options.progress = NULL;
    bool is_points = false;
    avd_status status = check_options(&d.options, error);
    status = status == AVD_OK ? check_demand(&d.quotas, &is_points, error) : status;
    status = status == AVD_OK ? prepare(&d, sites) : status;
    if (status == AVD_OK && is_points) {
        status = avd_divide_points(&d);
        status = status == AVD_OK ? avd_diagram_build(d.sites, &d.options, diagram, error) : status;
    } else if (status == AVD_OK) {
        status = avd_divide_ground(&d, diagram);
    }
    avd_sites_free(d.sites);
    avd_area_free(d.area);
    avd_finder_free(d.finder);
    free(d.shares);
    return avd_explain(status, error);
}
