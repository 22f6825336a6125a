/* A field is true only for as many sites as it is deep, so a question beyond that calls for a
 * deeper one. The first is as deep as the order of the options. */
#include "travel/barriers/finder.h"

/* A site's distance is looked for in the first field, then in one this many times as deep, which
 * has all sites that meet at an ordinary vertex of the diagram, and then by a wave of its own. */
#define SECOND_LOOK 4

static size_t depth_of(const avd_barrier_finder *f, size_t level) {
    if (f->head.farthest) {
        return level == 0 ? AVD_DEAREST : f->head.site_count;
    }
    const uint64_t depth = (uint64_t)f->plan.depth << level;
    return depth < f->head.site_count ? (size_t)depth : f->head.site_count;
}

static size_t level_for(const avd_barrier_finder *f, size_t count) {
    size_t level = 0;
    while (count > 1 && depth_of(f, level) < count && depth_of(f, level) < f->head.site_count) {
        level++;
    }
    return level;
}

static avd_status make_level(const avd_barrier_finder *f, size_t level, avd_monitor *monitor,
                             avd_error *error) {
    avd_field_plan plan = f->plan;
    plan.depth = depth_of(f, level);
    plan.monitor = monitor;
    avd_view_field *field = calloc(1, sizeof *field);
    if (!field) {
        return avd_fail_memory(error);
    }
    const avd_status status = avd_field_build(field, &f->terrain, &plan, error);
    if (status == AVD_OK) {
        f->fields->levels[level] = field;
    } else {
        avd_field_free(field);
        free(field);
    }
    return status;
}

static avd_status deepen(const avd_finder *finder, size_t count, avd_error *error) {
    const avd_barrier_finder *f = (const avd_barrier_finder *)finder;
    const size_t level = level_for(f, count);
    if (f->fields->levels[level]) {
        return AVD_OK;
    }
    avd_lock_take(f->fields->lock);
    const avd_status status = f->fields->levels[level] ? AVD_OK : make_level(f, level, NULL, error);
    avd_lock_release(f->fields->lock);
    return status;
}

/* NULL without memory. */
static const avd_view_field *field_for(const avd_barrier_finder *f, size_t count) {
    return deepen(&f->head, count, NULL) == AVD_OK ? f->fields->levels[level_for(f, count)] : NULL;
}

static avd_status fill_with(avd_finder *finder, const avd_sites *sites, const avd_options *options,
                            bool has_bridges, avd_error *error) {
    avd_barrier_finder *f = (avd_barrier_finder *)finder;
    avd_monitor monitor;
    avd_monitor_init(&monitor, options);
    monitor.progress = NULL;
    avd_problem problem = avd_problem_of(sites, options);
    problem.tolerance = INFINITY;
    problem.frame = avd_box_empty();
    problem.monitor = &monitor;
    problem.band_count = 0;
    problem.has_bridges = has_bridges;
    const avd_status status = avd_terrain_build(&f->terrain, &problem, error);
    if (status != AVD_OK) {
        return status;
    }
    f->barriers = avd_barriers_share(options->barriers);
    f->snap = options->snap > 0 ? options->snap : INFINITY;
    f->touch = 2 * f->barriers->gap;
    f->plan = (avd_field_plan){.depth = options->order ? options->order : 1,
                               .site = AVD_NONE,
                               .reach = f->terrain.ruler.reach,
                               .threads = avd_thread_count(options->threads),
                               .max_points = problem.max_points};
    f->fields = calloc(1, sizeof *f->fields);
    if (!f->fields || !(f->fields->lock = avd_lock_create()) || !avd_index_triangles(f)) {
        return avd_fail_memory(error);
    }
    f->fields->single_site = AVD_NONE;
    return make_level(f, 0, &monitor, error);
}

static avd_status fill(avd_finder *finder, const avd_sites *sites, const avd_options *options,
                       avd_error *error) {
    return fill_with(finder, sites, options, false, error);
}

avd_status avd_barriers_find_bridging(const avd_sites *sites, const avd_options *options,
                                      avd_finder **finder, avd_error *error) {
    avd_barrier_finder *whole = calloc(1, sizeof *whole);
    avd_finder *f = *finder = (avd_finder *)whole;
    if (!f) {
        return avd_fail_memory(error);
    }
    *f = (avd_finder){.ops = &avd_barriers_ops, .site_count = avd_sites_count(sites)};
    return fill_with(f, sites, options, true, error);
}

static void release(avd_finder *finder) {
    avd_barrier_finder *f = (avd_barrier_finder *)finder;
    if (f->fields) {
        for (size_t level = 0; level < AVD_FIELD_LEVELS; level++) {
            if (f->fields->levels[level]) {
                avd_field_free(f->fields->levels[level]);
                free(f->fields->levels[level]);
            }
        }
        avd_field_free(&f->fields->single);
        avd_lock_free(f->fields->lock);
        free(f->fields);
    }
    avd_box_tree_free(&f->tree);
    avd_array_free(&f->triangles);
    avd_terrain_free(&f->terrain);
    avd_barriers_free(f->barriers);
}

static size_t rank(const avd_finder *finder, avd_point place, size_t count, avd_id *sites,
                   double *costs) {
    const avd_barrier_finder *f = (const avd_barrier_finder *)finder;
    const avd_view_field *field = field_for(f, count);
    avd_spot spot;
    return !field                         ? AVD_RANK_FAILED
           : avd_spot_of(f, place, &spot) ? avd_spot_rank(&spot, field, count, sites, costs)
                                          : 0;
}

/* Whether a field shows a site's true distance, and not only some way of it. */
static bool is_true_in(const avd_spot *spot, size_t count, avd_id site, double *d,
                       avd_point *foot) {
    const avd_barrier_finder *f = spot->finder;
    const avd_view_field *field = field_for(f, count);
    const size_t depth = depth_of(f, level_for(f, count));
    if (!field) {
        return false;
    }
    *d = avd_spot_distance(spot, field, site, foot);
    return depth == AVD_DEAREST
               ? *d < INFINITY
               : *d <= f->plan.reach && avd_spot_count_rivals(spot, field, site, *d) < depth;
}

static double distance_alone(const avd_spot *spot, avd_id site, avd_point *foot) {
    avd_fields *fields = spot->finder->fields;
    avd_lock_take(fields->lock);
    if (fields->single_site != site) {
        const avd_field_plan plan = {1, site, INFINITY, 1, spot->finder->plan.max_points, NULL};
        avd_field_free(&fields->single);
        const bool ok =
            avd_field_build(&fields->single, &spot->finder->terrain, &plan, NULL) == AVD_OK;
        fields->single_site = ok ? site : AVD_NONE;
    }
    const double d =
        fields->single_site == site ? avd_spot_distance(spot, &fields->single, site, foot) : NAN;
    avd_lock_release(fields->lock);
    return d;
}

static double distance(const avd_finder *finder, avd_id site, avd_point place, avd_point *foot) {
    const avd_barrier_finder *f = (const avd_barrier_finder *)finder;
    avd_spot spot;
    double d = INFINITY;
    if (foot) {
        *foot = (avd_point){NAN, NAN};
    }
    return !avd_spot_of(f, place, &spot) || is_true_in(&spot, 1, site, &d, foot) ||
                   (!finder->farthest &&
                    is_true_in(&spot, f->plan.depth * SECOND_LOOK, site, &d, foot))
               ? d
               : distance_alone(&spot, site, foot);
}

static double cost(const avd_finder *finder, avd_id site, avd_point place) {
    const avd_barrier_finder *f = (const avd_barrier_finder *)finder;
    return avd_terrain_cost(&f->terrain, site, distance(finder, site, place, NULL));
}

static double snap(const avd_finder *finder, avd_point place) {
    return avd_barriers_depth(((const avd_barrier_finder *)finder)->barriers, place, NULL);
}

const avd_finder_ops avd_barriers_ops = {.name = "around barriers",
                                         .size = sizeof(avd_barrier_finder),
                                         .fill = fill,
                                         .release = release,
                                         .rank = rank,
                                         .cost = cost,
                                         .distance = distance,
                                         .deepen = deepen,
                                         .snap = snap,
                                         .open_places = avd_barriers_open_places,
                                         .site_costs = avd_barriers_site_costs,
                                         .close_places = avd_barriers_close_places};
