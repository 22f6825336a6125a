/* A network's life: the lines are joined, cut into links, and sorted into parts. */
#include "travel/roads/network.h"

#include "metric/measure.h"
#include "metric/metric.h"
#include "travel/barriers/barriers.h"

/* Of the largest coordinate: a few times what the envelope engine takes for rounding. */
#define SLACK_RATIO 0x1p-48

static avd_status check(const avd_road_lines *lines, const avd_road_rules *rules,
                        const avd_metric *metric, avd_box bounds, avd_error *error) {
    if (lines->lines.count == 0) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "no road has a length and is open");
    }
    if (!(rules->metre > 0 && isfinite(rules->metre + rules->gap + rules->min_part))) {
        return avd_fail(error, AVD_ERROR_ARGUMENT,
                        "the rules for roads must be finite, and a metre must be positive");
    }
    if (metric && !avd_metric_ellipsoid(metric)) {
        return avd_fail(error, AVD_ERROR_UNSUPPORTED, "roads cannot have the %s distance",
                        metric->ops->name);
    }
    if (metric && (bounds.ymin < -90 || bounds.ymax > 90)) {
        return avd_fail(error, AVD_ERROR_ARGUMENT,
                        "a road reaches the latitude %.10g, beyond the pole",
                        bounds.ymax > 90 ? bounds.ymax : bounds.ymin);
    }
    return AVD_OK;
}

static bool has_starts(const avd_roads *roads) {
    for (size_t i = 0; i < roads->links.count; i++) {
        if (roads->links.items[i].has_starts) {
            return true;
        }
    }
    return false;
}

static avd_status refuse_no_starts(const avd_roads *roads, avd_error *error) {
    const double longest =
        roads->part_lengths.count ? roads->part_lengths.items[roads->longest_part] : 0;
    if (longest > 0 && longest < roads->min_part) {
        return avd_fail(error, AVD_ERROR_ARGUMENT,
                        "nobody can start on the roads: their longest part is %.6g long, and the "
                        "least length of a part is set to %.6g",
                        longest, roads->min_part);
    }
    return avd_fail(error, AVD_ERROR_ARGUMENT,
                    "nobody can start on the roads: each is for through traffic only, or a one-way "
                    "road with no way back");
}

static avd_status fill(avd_roads *roads, const avd_road_lines *lines, const avd_road_rules *rules,
                       avd_monitor *monitor, avd_error *error) {
    avd_road_lines *joined = NULL;
    avd_status status = avd_index_segments(lines, &roads->tree)
                            ? avd_join_lines(roads, lines, rules, monitor, &joined, error)
                            : AVD_ERROR_MEMORY;
    if (status == AVD_OK && joined) {
        avd_box_tree_free(&roads->tree);
        status = avd_index_segments(joined, &roads->tree) ? AVD_OK : AVD_ERROR_MEMORY;
    }
    if (status == AVD_OK && !(avd_link_lines(roads, joined ? joined : lines) &&
                              avd_find_parts(roads, rules->min_part))) {
        status = AVD_ERROR_MEMORY;
    }
    avd_road_lines_free(joined);
    if (status == AVD_OK && !has_starts(roads)) {
        return refuse_no_starts(roads, error);
    }
    status = status == AVD_OK ? avd_find_overlaps(roads, monitor) : status;
    if (status == AVD_ERROR_LIMIT && roads->overlaps.count) {
        return avd_fail(error, status,
                        "too many roads lie on top of each other; remove the duplicates");
    }
    return avd_explain(status, error);
}

/* All roads that someone may start on are one site. */
static avd_status find_approaches(avd_roads *roads, const avd_options *given, avd_error *error) {
    avd_part *parts = avd_allocate(roads->links.count, sizeof *parts);
    avd_site site = avd_default_site();
    site.parts = parts;
    for (size_t i = 0; parts && i < roads->links.count; i++) {
        const uint32_t *ends = roads->links.items[i].points;
        parts[site.part_count] =
            (avd_part){AVD_PART_LINE, roads->points + ends[0], ends[1] - ends[0] + 1};
        site.part_count += roads->links.items[i].has_starts;
    }
    avd_options options = avd_default_options();
    options.metric = given->metric;
    options.barriers = roads->barriers = avd_barriers_share(given->barriers);
    options.cancelled = given->cancelled;
    options.user = given->user;
    avd_sites *sites = NULL;
    avd_status status = parts ? avd_sites_create(&sites, error) : avd_fail_memory(error);
    status = status == AVD_OK ? avd_sites_add(sites, &site, error) : status;
    status = status == AVD_OK
                 ? avd_barriers_find_bridging(sites, &options, &roads->approaches, error)
                 : status;
    avd_sites_free(sites);
    free(parts);
    return status;
}

avd_status avd_roads_build(const avd_road_lines *lines, const avd_road_rules *rules,
                           const avd_options *options, avd_roads **roads, avd_error *error) {
    *roads = NULL;
    avd_options o = avd_default_options();
    avd_road_rules r = avd_default_road_rules();
    if ((options && !avd_struct_read(&o, options)) || (rules && !avd_struct_read(&r, rules))) {
        return avd_fail(error, AVD_ERROR_ARGUMENT,
                        "options and rules must start from their defaults");
    }
    const avd_box bounds = avd_box_of(lines->points.items, lines->points.count);
    avd_status status = check(lines, &r, o.metric, bounds, error);
    avd_roads *made = status == AVD_OK ? calloc(1, sizeof *made) : NULL;
    if (!made) {
        return status == AVD_OK ? avd_fail_memory(error) : status;
    }
    atomic_init(&made->owners, 1);
    made->bounds = bounds;
    made->metre = r.metre;
    made->slack =
        SLACK_RATIO * (o.metric ? 180 * avd_unit_length(o.metric) : avd_box_magnitude(bounds));
    avd_monitor monitor;
    avd_monitor_init(&monitor, &o);
    status = avd_metric_copy(o.metric, &made->metric, error);
    status = status == AVD_OK ? fill(made, lines, &r, &monitor, error) : status;
    status = status == AVD_OK && o.barriers ? find_approaches(made, &o, error) : status;
    if (status == AVD_OK) {
        *roads = made;
    } else {
        avd_roads_free(made);
    }
    return status;
}

avd_roads *avd_roads_share(const avd_roads *roads) {
    avd_roads *shared = (avd_roads *)roads;
    if (shared) {
        atomic_fetch_add(&shared->owners, 1);
    }
    return shared;
}

void avd_roads_free(avd_roads *roads) {
    if (roads && atomic_fetch_sub(&roads->owners, 1) == 1) {
        avd_finder_free(roads->approaches);
        avd_barriers_free(roads->barriers);
        avd_metric_free(roads->metric);
        free(roads->points);
        free(roads->positions);
        free(roads->link_of);
        avd_array_free(&roads->links);
        avd_array_free(&roads->part_lengths);
        avd_array_free(&roads->overlaps);
        avd_box_tree_free(&roads->tree);
        free(roads);
    }
}

avd_box avd_roads_bounds(const avd_roads *roads) {
    return roads->bounds;
}
