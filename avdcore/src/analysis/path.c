/* Motion planning for a disc by retraction (Ó'Dúnlaing and Yap, 1985). Each end moves straight away
 * from its nearest wall until it meets the diagram of the walls; if any way exists, one exists
 * along that diagram. A chord of a parabola stays inside the convex cell of its focus, so the two
 * walls beside a drawn segment give its exact clearance. */
#include "analysis/lines.h"
#include "analysis/roadmap.h"
#include "analysis/walls.h"
#include "base/error.h"
#include "sketch/area.h"

/* As a share of the largest coordinate: a smaller clearance is a touch. */
#define TOUCH 1e-12

/* The default tolerance is this share of the radius, so that chords close no gap that matters,
 * within these shares of the study area's longer side. */
#define RADIUS_SHARE 1e-3
#define FINEST_SHARE 1e-7
#define COARSEST_SHARE 1e-4

/* By this share of its length a ray may miss a segment, so as not to slip through a vertex. */
#define RAY_PLAY 1e-7

/* One end of the path, and where it meets the diagram. */
typedef struct landing {
    const char *name;
    avd_point place, away;
    double clearance, distance; /* from the nearest wall, and to the diagram */
    avd_edge edge;
    uint32_t between[2], stop;
} landing;

typedef struct planner {
    avd_options options;
    avd_box_area frame;
    avd_area *area;
    avd_walls walls;
    avd_roadmap map;
    landing ends[2];
    double least; /* clearance that lets the disc pass */
} planner;

static avd_status take_area(planner *p, const avd_sites *obstacles, double radius,
                            avd_error *error) {
    avd_status status = avd_ensure_area(&p->options, obstacles, &p->frame, error);
    if (status != AVD_OK || (status = avd_area_create(p->options.area, p->options.area_part_count,
                                                      &p->area, error)) != AVD_OK) {
        return status;
    }
    const avd_box box = p->area->bounds;
    const double side = avd_max(box.xmax - box.xmin, box.ymax - box.ymin);
    p->least = avd_max(radius, TOUCH * avd_box_magnitude(box));
    if (p->options.tolerance == 0) {
        p->options.tolerance =
            avd_max(avd_clamp(RADIUS_SHARE * radius, FINEST_SHARE * side, COARSEST_SHARE * side),
                    TOUCH * avd_box_magnitude(box));
    }
    return AVD_OK;
}

static avd_status raise_walls(planner *p, const avd_sites *obstacles, avd_error *error) {
    avd_status status = avd_walls_add_sites(&p->walls, obstacles, AVD_BY_SEGMENT, false, error);
    for (size_t i = 0; status == AVD_OK && i < p->area->sides.count; i++) {
        const avd_part side = {AVD_PART_LINE, p->area->points.items + p->area->sides.items[i], 2};
        status = avd_walls_add_part(&p->walls, side, AVD_BY_SEGMENT, avd_default_site(), AVD_NONE,
                                    error);
    }
    return status;
}

static avd_status check_end(const planner *p, const avd_finder *solids, const avd_finder *walls,
                            landing *end, avd_error *error) {
    if (!avd_area_border_meets(p->area, avd_box_at(end->place)) &&
        !avd_area_holds(p->area, end->place)) {
        return avd_fail(error, AVD_ERROR_NO_ANSWER, "the %s lies outside the study area",
                        end->name);
    }
    avd_id site;
    avd_point foot;
    if (avd_finder_rank(solids, end->place, 1, &site, &end->clearance) && end->clearance <= 0) {
        return avd_fail_site(error, AVD_ERROR_NO_ANSWER, site, "the %s lies inside this obstacle",
                             end->name);
    }
    avd_finder_rank(walls, end->place, 1, &site, &end->clearance);
    if (end->clearance < p->least) {
        const avd_id owner = p->walls.owners.items[site];
        return avd_fail_site(error, AVD_ERROR_NO_ANSWER, owner,
                             "the disc does not fit at the %s, which is %.6g from %s", end->name,
                             end->clearance,
                             owner == AVD_NONE ? "the rim of the study area" : "this obstacle");
    }
    avd_finder_distance(walls, site, end->place, &foot);
    end->away = avd_scale(avd_sub(end->place, foot), 1 / end->clearance);
    return AVD_OK;
}

/* A finder of the obstacles as they are, interiors included, but without their weights. */
static avd_status index_solids(const avd_sites *obstacles, avd_finder **finder, avd_error *error) {
    avd_sites *plain = NULL;
    AVD_ARRAY(avd_part) parts = {0};
    avd_status status = avd_sites_create(&plain, error);
    for (avd_id id = 0; status == AVD_OK && id < avd_sites_count(obstacles); id++) {
        avd_site site = avd_default_site();
        site.part_count = avd_sites_part_count(obstacles, id);
        if (!avd_array_reserve(&parts, site.part_count)) {
            status = avd_fail_memory(error);
            break;
        }
        for (size_t i = 0; i < site.part_count; i++) {
            parts.items[i] = avd_sites_part(obstacles, id, i);
        }
        site.parts = parts.items;
        status = avd_sites_add(plain, &site, error);
    }
    status = status == AVD_OK ? avd_finder_create(plain, NULL, finder, error) : status;
    avd_array_free(&parts);
    avd_sites_free(plain);
    return status;
}

static avd_status check_ends(planner *p, const avd_sites *obstacles, avd_error *error) {
    avd_finder *solids = NULL, *walls = NULL;
    avd_status status = index_solids(obstacles, &solids, error);
    status = status == AVD_OK ? avd_finder_create(p->walls.sites, NULL, &walls, error) : status;
    for (int i = 0; status == AVD_OK && i < 2; i++) {
        status = check_end(p, solids, walls, &p->ends[i], error);
    }
    avd_finder_free(solids);
    avd_finder_free(walls);
    return status;
}

/* An end between a curve and its chord has passed the chord already, so the ray starts behind it.
 */
static void cast_ray(const planner *p, landing *end, avd_edge edge, uint32_t from, uint32_t to) {
    const avd_point a = p->map.stops.items[from].point, b = p->map.stops.items[to].point;
    const avd_point offset = avd_sub(a, end->place), run = avd_sub(b, a);
    const double slant = avd_cross(end->away, run);
    if (fabs(slant) <= RAY_PLAY * avd_length(run)) {
        return;
    }
    const double distance = avd_cross(offset, run) / slant;
    const double share = avd_cross(offset, end->away) / slant;
    const double behind = avd_min(2 * p->options.tolerance, end->clearance / 2);
    if (share >= -RAY_PLAY && share <= 1 + RAY_PLAY && distance >= -behind &&
        distance < end->distance) {
        end->distance = distance;
        end->edge = edge;
        end->between[0] = from;
        end->between[1] = to;
    }
}

static bool join_along(planner *p, avd_edge edge, uint32_t a, uint32_t b) {
    const avd_stop *stops = p->map.stops.items;
    return avd_roadmap_join(&p->map, a, b,
                            avd_walls_clearance(&p->walls, edge, stops[a].point, stops[b].point));
}

static bool lay_edge(planner *p, avd_edge edge) {
    uint32_t first = edge.from;
    if (first == AVD_NONE) {
        first = (uint32_t)p->map.stops.count;
        if (!avd_roadmap_add_stop(&p->map, edge.points[0])) {
            return false;
        }
    }
    for (uint32_t i = 1, last = first; i < edge.point_count; i++) {
        const bool is_end = i + 1 == edge.point_count;
        const uint32_t end = edge.to == AVD_NONE ? first : edge.to;
        const uint32_t next = is_end ? end : (uint32_t)p->map.stops.count;
        if ((!is_end && !avd_roadmap_add_stop(&p->map, edge.points[i])) ||
            !join_along(p, edge, last, next)) {
            return false;
        }
        cast_ray(p, &p->ends[0], edge, last, next);
        cast_ray(p, &p->ends[1], edge, last, next);
        last = next;
    }
    return true;
}

/* Adds the stop where an end meets the diagram, and after it the end itself. */
static bool land(planner *p, landing *end) {
    const avd_point hit = avd_add(end->place, avd_scale(end->away, avd_max(end->distance, 0)));
    end->stop = (uint32_t)p->map.stops.count;
    return avd_roadmap_add_stop(&p->map, hit) && avd_roadmap_add_stop(&p->map, end->place) &&
           join_along(p, end->edge, end->stop, end->between[0]) &&
           join_along(p, end->edge, end->stop, end->between[1]) &&
           avd_roadmap_join(&p->map, end->stop, end->stop + 1, end->clearance);
}

static avd_status lay_roadmap(planner *p, avd_error *error) {
    const avd_graph *graph = p->walls.graph;
    landing *ends = p->ends;
    bool ok = true;
    for (size_t i = 0; ok && i < avd_graph_vertex_count(graph); i++) {
        ok = avd_roadmap_add_stop(&p->map, avd_graph_vertex(graph, i).point);
    }
    for (size_t i = 0; ok && i < avd_graph_edge_count(graph); i++) {
        const avd_edge edge = avd_graph_edge(graph, i);
        ok = edge.right == AVD_NONE || lay_edge(p, edge);
    }
    if (ok && (ends[0].distance == INFINITY || ends[1].distance == INFINITY)) {
        return avd_fail(error, AVD_ERROR_INTERNAL, "an end of the path does not meet the diagram");
    }
    ok = ok && land(p, &ends[0]) && land(p, &ends[1]);
    if (ok && ends[0].between[0] == ends[1].between[0] &&
        ends[0].between[1] == ends[1].between[1]) {
        ok = join_along(p, ends[0].edge, ends[0].stop, ends[1].stop);
    }
    return ok ? AVD_OK : avd_fail_memory(error);
}

static avd_status explain_block(planner *p, uint32_t start, uint32_t goal, avd_error *error) {
    if (!avd_roadmap_search(&p->map, start, goal, AVD_WIDEST,
                            TOUCH * avd_box_magnitude(p->area->bounds))) {
        return avd_fail_memory(error);
    }
    const double widest = -p->map.stops.items[goal].score;
    return widest > 0
               ? avd_fail(error, AVD_ERROR_NO_ANSWER,
                          "there is no path: the widest way lets a radius of %.6g pass", widest)
               : avd_fail(error, AVD_ERROR_NO_ANSWER,
                          "there is no path: obstacles or the rim of the study area shut "
                          "the start off from the end");
}

/* The search runs from the end, so that its trail leads forward. */
static avd_status follow(planner *p, avd_lines *lines, avd_error *error) {
    const uint32_t start = p->ends[0].stop + 1, goal = p->ends[1].stop + 1;
    if (!avd_roadmap_search(&p->map, goal, start, AVD_SHORTEST, p->least) ||
        !avd_lines_begin(lines, AVD_NONE)) {
        return avd_fail_memory(error);
    }
    if (p->map.stops.items[start].score == INFINITY) {
        return explain_block(p, start, goal, error);
    }
    avd_line *line = avd_lines_last(lines);
    for (const avd_stop *stop = &p->map.stops.items[start];;) {
        if (!avd_lines_extend(lines, stop->point)) {
            return avd_fail_memory(error);
        }
        if (stop->arrival == AVD_NONE) {
            return AVD_OK;
        }
        const avd_track onward = p->map.tracks.items[stop->arrival ^ 1];
        line->min_clearance = avd_min(line->min_clearance, onward.clearance);
        line->max_clearance = avd_max(line->max_clearance, onward.clearance);
        stop = &p->map.stops.items[onward.to];
    }
}

static avd_status check_request(const planner *p, double radius, avd_error *error) {
    const avd_point from = p->ends[0].place, to = p->ends[1].place;
    if (!(radius >= 0) || !isfinite(radius + from.x + from.y + to.x + to.y)) {
        return avd_fail(error, AVD_ERROR_ARGUMENT,
                        "the ends must be finite, and the radius zero or more");
    }
    if (avd_same(from, to)) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "the start and the end are the same place");
    }
    return p->options.metric || p->options.power
               ? avd_fail(error, AVD_ERROR_UNSUPPORTED, "a path needs the Euclidean distance")
               : AVD_OK;
}

avd_status avd_path(const avd_sites *obstacles, avd_point from, avd_point to, double radius,
                    const avd_options *options, avd_lines **path, avd_error *error) {
    planner p = {.ends = {{.name = "start", .place = from, .distance = INFINITY},
                          {.name = "end", .place = to, .distance = INFINITY}}};
    avd_lines lines = {0};
    avd_status status = avd_query_options(obstacles, options, &p.options, error);
    status = status == AVD_OK ? check_request(&p, radius, error) : status;
    status = status == AVD_OK ? take_area(&p, obstacles, radius, error) : status;
    status = status == AVD_OK ? raise_walls(&p, obstacles, error) : status;
    status = status == AVD_OK ? check_ends(&p, obstacles, error) : status;
    status = status == AVD_OK ? avd_walls_build(&p.walls, &p.options, error) : status;
    status = status == AVD_OK ? lay_roadmap(&p, error) : status;
    status = status == AVD_OK ? follow(&p, &lines, error) : status;
    avd_area_free(p.area);
    avd_walls_free(&p.walls);
    avd_roadmap_free(&p.map);
    return avd_lines_deliver(&lines, NULL, status, path, error);
}
