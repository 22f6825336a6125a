#include "incremental/system/points.h"

#include "base/error.h"
#include "base/hilbert.h"
#include "sites/sites.h"

static size_t member_count(const avd_problem *problem) {
    return problem->members ? problem->member_count : problem->sites->count;
}

static double weight_of(const avd_points *points, const avd_sites *sites, avd_id site) {
    if (points->weighting == AVD_POWER) {
        const double radius = avd_sites_value(sites, AVD_TERM_RADIUS, site);
        return radius * radius;
    }
    return avd_sites_value(sites, AVD_TERM_OFFSET, site) * points->divisor;
}

static avd_status check_site(const avd_points *points, const avd_sites *sites, avd_id site,
                             avd_error *error) {
    const double limit = AVD_MAX_COORDINATE * (points->weighting == AVD_POWER ? 1e15 : 1);
    const char *fault = NULL;
    if (!avd_sites_are_points(sites) &&
        (avd_sites_part_count(sites, site) != 1 || avd_sites_part(sites, site, 0).count != 1)) {
        fault = "takes only single points, not lines, polygons or multipoints";
    } else if (avd_sites_value(sites, AVD_TERM_WEIGHT, site) != points->divisor) {
        fault = "takes offsets and power weights, but not weights that divide the distance";
    } else if (!(fabs(weight_of(points, sites, site)) <= limit)) {
        fault = "takes offsets and radii only up to 1e15";
    } else if (points->weighting == AVD_UNWEIGHTED &&
               avd_sites_value(sites, AVD_TERM_OFFSET, site) != points->offset) {
        fault = "was started without offsets";
    }
    return fault ? avd_fail_site(error, AVD_ERROR_UNSUPPORTED, site, "the incremental engine %s",
                                 fault)
                 : AVD_OK;
}

avd_status avd_points_model(avd_points *points, const avd_problem *problem, avd_error *error) {
    const avd_sites *sites = problem->sites;
    const size_t count = member_count(problem);
    *points = (avd_points){.weighting = problem->power ? AVD_POWER : AVD_UNWEIGHTED,
                           .divisor = 1,
                           .reversed = problem->farthest};
    if (count) {
        points->divisor = avd_sites_value(sites, AVD_TERM_WEIGHT, avd_member(problem, 0));
        points->offset = avd_sites_value(sites, AVD_TERM_OFFSET, avd_member(problem, 0));
    }
    const bool plain = avd_sites_are_points(sites) && !avd_sites_use(sites, AVD_TERM_WEIGHT) &&
                       !avd_sites_use(sites, AVD_TERM_OFFSET) && !problem->power;
    for (size_t i = 0; i < count && !plain; i++) {
        if (avd_sites_value(sites, AVD_TERM_OFFSET, avd_member(problem, i)) != points->offset) {
            points->weighting = AVD_ADDITIVE;
        }
        const avd_status status = check_site(points, sites, avd_member(problem, i), error);
        if (status != AVD_OK) {
            return status;
        }
    }
    return AVD_OK;
}

static bool reserve(avd_points *points, size_t more) {
    const size_t count = points->places.count + more + AVD_GUARD_COUNT;
    return avd_array_reserve(&points->places, count) &&
           avd_array_reserve(&points->numbers, count) &&
           (points->weighting == AVD_UNWEIGHTED || avd_array_reserve(&points->weights, count));
}

static avd_point place_of(const avd_sites *sites, avd_id site) {
    return avd_sites_are_points(sites) ? sites->points.items[site]
                                       : avd_sites_part(sites, site, 0).points[0];
}

avd_weighted avd_points_member(const avd_points *points, const avd_problem *problem, size_t index) {
    const avd_id site = avd_member(problem, index);
    return (avd_weighted){place_of(problem->sites, site), weight_of(points, problem->sites, site)};
}

static void set_site(avd_points *points, size_t index, const avd_sites *sites, avd_id site) {
    const avd_point place = place_of(sites, site);
    points->places.items[index] = (avd_point){avd_quantize(place.x), avd_quantize(place.y)};
    points->numbers.items[index] = site;
    if (points->weighting != AVD_UNWEIGHTED) {
        points->weights.items[index] = avd_quantize(weight_of(points, sites, site));
    }
}

static void set_count(avd_points *points, size_t count) {
    points->places.count = points->numbers.count = count;
    points->weights.count = points->weighting == AVD_UNWEIGHTED ? 0 : count;
}

avd_status avd_points_add(avd_points *points, const avd_sites *sites, avd_id site,
                          avd_error *error) {
    const avd_status status = check_site(points, sites, site, error);
    if (status != AVD_OK) {
        return status;
    }
    if (!reserve(points, 1)) {
        return avd_fail_memory(error);
    }
    set_site(points, points->places.count, sites, site);
    set_count(points, points->places.count + 1);
    return AVD_OK;
}

enum {
    GATHER_BLOCK = 1 << 16
};

typedef struct reading {
    avd_points *points;
    const avd_problem *problem;
} reading;

static avd_status read_members(void *context, size_t block, size_t worker) {
    (void)worker;
    const reading *job = context;
    const size_t count = member_count(job->problem);
    for (size_t i = block * GATHER_BLOCK; i < count && i < (block + 1) * GATHER_BLOCK; i++) {
        set_site(job->points, i, job->problem->sites, avd_member(job->problem, i));
    }
    return AVD_OK;
}

bool avd_points_add_members(avd_points *points, const avd_problem *problem) {
    const size_t count = member_count(problem);
    if (!reserve(points, count)) {
        return false;
    }
    avd_parallel_for(problem->threads, count / GATHER_BLOCK + 1, read_members,
                     &(reading){points, problem});
    set_count(points, count);
    return true;
}

typedef struct gathering {
    const avd_points *from;
    avd_points *to;
    const avd_id *order;
    size_t count;
} gathering;

static avd_status gather(void *context, size_t block, size_t worker) {
    (void)worker;
    const gathering *job = context;
    for (size_t i = block * GATHER_BLOCK; i < job->count && i < (block + 1) * GATHER_BLOCK; i++) {
        job->to->places.items[i] = job->from->places.items[job->order[i]];
        job->to->numbers.items[i] = job->from->numbers.items[job->order[i]];
        if (job->from->weighting != AVD_UNWEIGHTED) {
            job->to->weights.items[i] = job->from->weights.items[job->order[i]];
        }
    }
    return AVD_OK;
}

bool avd_points_select(avd_points *points, const avd_id *order, size_t count, size_t threads) {
    avd_points chosen = {.weighting = points->weighting,
                         .divisor = points->divisor,
                         .offset = points->offset,
                         .reversed = points->reversed};
    if (!reserve(&chosen, count)) {
        avd_points_free(&chosen);
        return false;
    }
    gathering job = {points, &chosen, order, count};
    avd_parallel_for(threads, (count + GATHER_BLOCK - 1) / GATHER_BLOCK, gather, &job);
    set_count(&chosen, count);
    avd_points_free(points);
    *points = chosen;
    return true;
}

bool avd_points_sort(avd_points *points, size_t threads) {
    avd_id *order = avd_hilbert_order(points->places.items, points->places.count, threads);
    const bool sorted = order && avd_points_select(points, order, points->places.count, threads);
    free(order);
    return sorted;
}

void avd_points_free(avd_points *points) {
    avd_array_free(&points->places);
    avd_array_free(&points->weights);
    avd_array_free(&points->numbers);
}
