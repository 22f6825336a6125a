/* A place has the label of its nearest road point. So the pieces of road with one label are one
 * site, and the regions are those of the plain diagram of these sites.
 *
 *            \ wedge /        Behind a corner, the corner itself is the nearest road point. Where
 *             \     /         its label is not that of both sides, as where a one-way street leaves
 *        ------>  o ------>   a shop, it is a piece of its own and takes the whole wedge.
 */
#include "travel/roads/engine.h"

#include "envelope/envelope.h"
#include "sites/sites.h"
#include "travel/barriers/barriers.h"
#include "travel/roads/stretches.h"

/* Of the time, for showing progress. */
#define SEARCH_SHARE 0.15
#define SEARCH_SHARE_FARTHEST 0.8
#define LINKS_PER_CHECK 4096

/* Rounding turns a very short piece, and with it the border that leaves its end at a right angle.
 * So none is shorter than this many slacks, or else than this share of the tolerance. */
#define SHORTEST_IN_SLACKS 1024
#define SHORTEST_IN_TOLERANCES (1.0 / 16)

/* A line, or one point. */
typedef struct road_piece {
    uint32_t label, first, count;
} road_piece;

typedef struct piece_list {
    avd_road_cutter cutter;
    double shortest;
    AVD_ARRAY(road_piece) pieces;
    avd_point_array points;
} piece_list;

/* Goes on with the last piece if that is a line, has the label and ends there. */
static bool add_line(piece_list *l, uint32_t label, avd_point from, avd_point to) {
    const size_t count = l->pieces.count;
    if (!count || l->pieces.items[count - 1].label != label ||
        l->pieces.items[count - 1].count == 1 ||
        !avd_same(l->points.items[l->points.count - 1], from)) {
        if (!avd_array_push(&l->pieces, (road_piece){label, (uint32_t)l->points.count, 1}) ||
            !avd_array_push(&l->points, from)) {
            return false;
        }
    }
    l->pieces.items[l->pieces.count - 1].count++;
    return avd_array_push(&l->points, to);
}

static bool add_corner(piece_list *l, uint32_t link, uint32_t point, uint32_t before,
                       uint32_t after) {
    const uint32_t label = avd_label_at_point(&l->cutter, link, point);
    if (label == AVD_NONE || (label == before && label == after)) {
        return label != AVD_NONE;
    }
    return avd_array_push(&l->pieces, (road_piece){label, (uint32_t)l->points.count, 1}) &&
           avd_array_push(&l->points, l->cutter.graph.roads->points[point]);
}

/* Draws a segment from the stretch that holds its start, and moves on to that of its end. */
static bool add_segment(piece_list *l, uint32_t segment, const avd_stretch **stretch) {
    const avd_roads *roads = l->cutter.graph.roads;
    const double end = roads->positions[segment + 1];
    double drawn = roads->positions[segment];
    avd_point from = roads->points[segment];
    for (const avd_stretch *s = *stretch; s->to < end - l->shortest; *stretch = ++s) {
        if (s[1].label != s->label && s->to > drawn + l->shortest) {
            const avd_point to = avd_point_on_segment(roads, segment, s->to);
            if (!add_line(l, s->label, from, to)) {
                return false;
            }
            from = to;
            drawn = s->to;
        }
    }
    return add_line(l, (*stretch)->label, from, roads->points[segment + 1]);
}

static bool add_link(piece_list *l, uint32_t link) {
    const avd_roads *roads = l->cutter.graph.roads;
    const uint32_t *ends = roads->links.items[link].points;
    if (!avd_cut_link(&l->cutter, link)) {
        return false;
    }
    const avd_stretch *stretch = l->cutter.stretches.items;
    const avd_stretch *last = stretch + l->cutter.stretches.count - 1;
    bool ok = true;
    for (uint32_t point = ends[0]; ok && point < ends[1]; point++) {
        const avd_stretch *before = stretch;
        while (stretch < last && stretch->to <= roads->positions[point] + l->shortest) {
            stretch++;
        }
        if (point == ends[0] || stretch != before) {
            ok = add_corner(l, link, point, (point == ends[0] ? stretch : before)->label,
                            stretch->label);
        }
        ok = ok && add_segment(l, point, &stretch);
    }
    return ok && add_corner(l, link, ends[1], stretch->label, stretch->label);
}

static avd_status list_pieces(piece_list *l, const avd_problem *problem, avd_error *error) {
    const avd_roads *roads = problem->roads;
    l->shortest =
        avd_min(SHORTEST_IN_SLACKS * roads->slack, SHORTEST_IN_TOLERANCES * problem->tolerance);
    avd_status status = avd_road_cutter_fill(&l->cutter, problem, error);
    for (uint32_t link = 0; status == AVD_OK && link < roads->links.count; link++) {
        if (roads->links.items[link].has_starts && !add_link(l, link)) {
            status = avd_fail_memory(error);
        } else if (l->points.count + l->cutter.lists.count / 4 >
                   roads->point_count * 2 + problem->max_points) {
            status = avd_fail_points(error, problem->max_points);
        } else if (link % LINKS_PER_CHECK == 0 && !avd_monitor_continue(problem->monitor, 0, 0)) {
            status = avd_fail_cancelled(error);
        }
    }
    return status;
}

static avd_status add_site(const piece_list *l, avd_id_list pieces, avd_sites *sites,
                           avd_error *error) {
    avd_part *parts = avd_allocate(pieces.count, sizeof *parts);
    for (size_t i = 0; parts && i < pieces.count; i++) {
        const road_piece piece = l->pieces.items[pieces.ids[i]];
        parts[i] = (avd_part){AVD_PART_LINE, l->points.items + piece.first, piece.count};
    }
    avd_site site = avd_default_site();
    site.parts = parts;
    site.part_count = pieces.count;
    const avd_status status = parts ? avd_sites_add(sites, &site, error) : avd_fail_memory(error);
    free(parts);
    return status;
}

/* Makes a site of each label that has pieces, and notes what it is called in the sketch. */
static avd_status gather_sites(const piece_list *l, avd_sites *sites, avd_indices *names,
                               avd_error *error) {
    const size_t order = l->cutter.problem->order, labels = l->cutter.lists.count / order;
    avd_id_lists groups;
    bool ok = avd_id_lists_create(&groups, labels);
    for (size_t i = 0; ok && i < l->pieces.count; i++) {
        avd_id_lists_count(&groups, l->pieces.items[i].label);
    }
    ok = ok && avd_id_lists_open(&groups, labels) && avd_array_reserve(names, labels);
    for (size_t i = 0; ok && i < l->pieces.count; i++) {
        avd_id_lists_add(&groups, l->pieces.items[i].label, (avd_id)i);
    }
    avd_status status = ok ? AVD_OK : avd_fail_memory(error);
    for (uint32_t label = 0; status == AVD_OK && label < labels; label++) {
        if (avd_id_lists_get(&groups, label).count) {
            names->items[names->count++] =
                order == 1 || label == AVD_NOBODY ? l->cutter.lists.items[label] : label - 1;
            status = add_site(l, avd_id_lists_get(&groups, label), sites, error);
        }
    }
    avd_id_lists_free(&groups);
    return status;
}

static avd_status label_roads(const avd_problem *problem, avd_sites *sites, avd_indices *names,
                              avd_sketch *sketch, avd_error *error) {
    piece_list l = {0};
    avd_status status = list_pieces(&l, problem, error);
    status = status == AVD_OK ? gather_sites(&l, sites, names, error) : status;
    for (size_t i = problem->order; problem->order > 1 && i < l.cutter.lists.count; i++) {
        if (status == AVD_OK && !avd_array_push(&sketch->label_sites, l.cutter.lists.items[i])) {
            status = avd_fail_memory(error);
        }
    }
    avd_road_cutter_free(&l.cutter);
    avd_array_free(&l.pieces);
    avd_array_free(&l.points);
    return status;
}

/* Gives each place, as far as it can step to a road, the site that it steps to. */
static avd_status draw_pieces(const avd_problem *problem, const avd_sites *pieces,
                              avd_sketch *sketch, avd_error *error) {
    const avd_problem plain = {.sites = pieces,
                               .member_count = pieces->count,
                               .metric = problem->metric,
                               .order = 1,
                               .max_distance = isfinite(problem->snap) ? problem->snap : 0,
                               .tolerance = problem->tolerance,
                               .frame = problem->frame,
                               .threads = problem->threads,
                               .max_points = problem->max_points,
                               .monitor = problem->monitor,
                               .barriers = problem->barriers,
                               .has_bridges = true};
    return (plain.barriers ? avd_barriers_sketch : avd_envelope_sketch)(&plain, sketch, error);
}

static void rename_labels(avd_sketch *sketch, const avd_indices *names) {
    size_t kept = 0;
    for (size_t i = 0; i < sketch->edges.count; i++) {
        avd_sketch_edge edge = sketch->edges.items[i];
        edge.left = edge.left < names->count ? names->items[edge.left] : AVD_NONE;
        edge.right = edge.right < names->count ? names->items[edge.right] : AVD_NONE;
        sketch->edges.items[kept] = edge;
        kept += edge.left != edge.right;
    }
    sketch->edges.count = kept;
}

avd_status avd_roads_sketch(const avd_problem *problem, avd_sketch *sketch, avd_error *error) {
    avd_monitor unwatched = {0}, *monitor = problem->monitor ? problem->monitor : &unwatched;
    const double end = monitor->to;
    monitor->to = monitor->from + (end - monitor->from) *
                                      (problem->farthest ? SEARCH_SHARE_FARTHEST : SEARCH_SHARE);
    avd_sites *pieces = NULL;
    avd_indices names = {0};
    avd_sketch lists = {0};
    avd_status status = avd_sites_create(&pieces, error);
    status = status == AVD_OK ? label_roads(problem, pieces, &names, &lists, error) : status;
    monitor->from = monitor->to;
    monitor->to = end;
    status = status == AVD_OK ? draw_pieces(problem, pieces, sketch, error) : status;
    rename_labels(sketch, &names);
    avd_array_free(&sketch->label_sites);
    sketch->label_sites = lists.label_sites;
    avd_sites_free(pieces);
    avd_array_free(&names);
    return status;
}
