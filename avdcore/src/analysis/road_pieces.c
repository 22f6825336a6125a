/* The roads as lines with labels: the links' stretches, clipped to the study area, and put together
 * again along each line for as long as the label holds and the cost changes evenly. */
#include <avd/roads.h>

#include "base/sort.h"
#include "build/problem.h"
#include "travel/roads/stretches.h"

#define LINKS_PER_CHECK 4096

typedef struct road_walk {
    avd_problem problem;
    avd_area *area;
    avd_road_cutter cutter;
    bool (*take)(const avd_road_piece *piece, void *user);
    void *user;
    avd_status status;

    AVD_ARRAY(double) shares; /* at which the area's border meets a segment */
    avd_point_array points;   /* of the open piece */
    avd_stretch open;
    uint32_t line;
} road_walk;

static void check(road_walk *w, bool has_memory) {
    w->status = w->status == AVD_OK && !has_memory ? AVD_ERROR_MEMORY : w->status;
}

static void close_piece(road_walk *w) {
    if (w->status == AVD_OK && w->points.count > 1) {
        const avd_id *list = w->cutter.lists.items + w->open.label * w->problem.order;
        const uint32_t bands = (uint32_t)w->problem.band_count + 1;
        const avd_id site = *list / bands;
        const avd_road_piece piece = {w->points.items,
                                      w->points.count,
                                      w->line,
                                      w->open.label == AVD_NOBODY ? NULL
                                      : bands > 1                 ? &site
                                                                  : list,
                                      w->open.label == AVD_NOBODY ? bands - 1 : *list % bands,
                                      w->open.costs[0],
                                      w->open.costs[1]};
        w->status = w->take(&piece, w->user) ? AVD_OK : AVD_ERROR_CANCELLED;
    }
    w->points.count = 0;
}

static double cost_at(const avd_stretch *s, double position) {
    const double share = (position - s->from) / (s->to - s->from);
    return position == s->to ? s->costs[1] : s->costs[0] + share * (s->costs[1] - s->costs[0]);
}

static bool runs_on(const road_walk *w, const avd_stretch *next, avd_point start, uint32_t line) {
    const avd_stretch *open = &w->open;
    if (w->points.count == 0 || line != w->line || next->label != open->label ||
        next->from != open->to || !avd_same(start, w->points.items[w->points.count - 1])) {
        return false;
    }
    const avd_stretch whole = {open->from, next->to, {open->costs[0], next->costs[1]}, 0};
    const double even = cost_at(&whole, open->to);
    const double play = AVD_ROAD_ROUNDING * (fabs(whole.costs[0]) + fabs(whole.costs[1]));
    return open->label == AVD_NOBODY ||
           (fabs(even - open->costs[1]) <= play && fabs(even - next->costs[0]) <= play);
}

/* Adds the part of a stretch between two positions on one segment. */
static void add_span(road_walk *w, const avd_stretch *s, uint32_t segment, const double span[2],
                     avd_point moved) {
    const avd_roads *roads = w->problem.roads;
    const avd_stretch next = {
        span[0], span[1], {cost_at(s, span[0]), cost_at(s, span[1])}, s->label};
    const avd_point from = avd_add(avd_point_on_segment(roads, segment, span[0]), moved);
    const avd_point to = avd_add(avd_point_on_segment(roads, segment, span[1]), moved);
    if (!runs_on(w, &next, from, avd_link_of(roads, segment)->line)) {
        close_piece(w);
        w->open = next;
        w->line = avd_link_of(roads, segment)->line;
        check(w, avd_array_push(&w->points, from));
    } else if (w->points.count > 1 && !avd_same(from, avd_add(roads->points[segment], moved))) {
        w->points.count--; /* which is no bend of the road */
    }
    w->open.to = next.to;
    w->open.costs[1] = next.costs[1];
    check(w, avd_same(from, to) || avd_array_push(&w->points, to));
}

static void list_shares(road_walk *w, const avd_point ends[2]) {
    const avd_area *area = w->area;
    avd_box_search search = avd_box_tree_search(&area->tree, avd_box_of(ends, 2), NULL, NULL);
    w->shares.count = 0;
    for (uint32_t i; (i = avd_box_search_next(&search)) != AVD_NONE;) {
        const avd_point *side = area->points.items + area->sides.items[i];
        double share = avd_foot_share(side[0], ends[0], ends[1]);
        if (avd_segments_cross(ends, side, &share) || avd_side(ends[0], ends[1], side[0]) == 0) {
            check(w, avd_array_push(&w->shares, share));
        }
    }
    check(w, avd_array_push(&w->shares, 1) && avd_sort_doubles(w->shares.items, w->shares.count));
}

/* The border counts as inside. */
static bool is_inside(const road_walk *w, avd_point place) {
    return avd_area_holds(w->area, place) || avd_area_border_meets(w->area, avd_box_at(place));
}

static void add_segment(road_walk *w, const avd_stretch *s, uint32_t segment) {
    const avd_roads *roads = w->problem.roads;
    const double east = roads->points[segment].x - avd_box_centre(w->problem.frame).x;
    const avd_point moved = {roads->metric ? -360 * round(east / 360) : 0, 0};
    const avd_point ends[2] = {avd_add(roads->points[segment], moved),
                               avd_add(roads->points[segment + 1], moved)};
    list_shares(w, ends);
    for (size_t i = 0; w->status == AVD_OK && i < w->shares.count; i++) {
        const double from = i ? w->shares.items[i - 1] : 0, to = w->shares.items[i];
        const double span[2] = {avd_max(avd_position_at(roads, segment, from), s->from),
                                avd_min(avd_position_at(roads, segment, to), s->to)};
        if (span[0] < span[1] && is_inside(w, avd_point_at_share(ends, (from + to) / 2))) {
            add_span(w, s, segment, span, moved);
        }
    }
}

static void add_link(road_walk *w, uint32_t link) {
    const avd_roads *roads = w->problem.roads;
    const avd_road_link *l = &roads->links.items[link];
    check(w, avd_cut_link(&w->cutter, link));
    for (size_t i = 0; w->status == AVD_OK && i < w->cutter.stretches.count; i++) {
        const avd_stretch *s = &w->cutter.stretches.items[i];
        for (uint32_t segment = avd_segment_at(roads, l, s->from);
             segment < l->points[1] && roads->positions[segment] < s->to; segment++) {
            add_segment(w, s, segment);
        }
    }
}

static avd_status outline_frame(road_walk *w, avd_error *error) {
    const avd_box f = w->problem.frame;
    const avd_point ring[] = {
        {f.xmin, f.ymin}, {f.xmax, f.ymin}, {f.xmax, f.ymax}, {f.xmin, f.ymax}};
    return avd_area_create(&(avd_part){AVD_PART_SHELL, ring, 4}, 1, &w->area, error);
}

avd_status avd_roads_cut(const avd_sites *sites, const avd_options *options,
                         bool (*take)(const avd_road_piece *piece, void *user), void *user,
                         avd_error *error) {
    avd_options o = avd_default_options();
    if (!options || !avd_struct_read(&o, options) || !o.roads) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "the options have no roads");
    }
    avd_monitor monitor;
    avd_monitor_init(&monitor, &o);
    road_walk w = {.take = take, .user = user};
    w.status = avd_problem_create(sites, &o, &w.problem, &w.area, error);
    w.problem.monitor = &monitor;
    w.status = w.status == AVD_OK && !w.area ? outline_frame(&w, error) : w.status;
    w.status = w.status == AVD_OK ? avd_road_cutter_fill(&w.cutter, &w.problem, error) : w.status;
    for (uint32_t link = 0; w.status == AVD_OK && link < o.roads->links.count; link++) {
        add_link(&w, link);
        if (link % LINKS_PER_CHECK == 0 && !avd_monitor_continue(&monitor, 0, 0)) {
            w.status = AVD_ERROR_CANCELLED;
        }
    }
    close_piece(&w);
    avd_road_cutter_free(&w.cutter);
    avd_area_free(w.area);
    avd_array_free(&w.shares);
    avd_array_free(&w.points);
    return avd_explain(w.status, error);
}
