/* The medial axis is the diagram of a polygon's sides, inside the polygon, less the borders that
 * leave its reflex corners: there both sides are nearest at the same point. */
#include "analysis/chart.h"
#include "analysis/lines.h"
#include "analysis/walls.h"
#include "base/error.h"
#include "metric/measure.h"

/* A polygon on the ground is refused where its chart enlarges lengths by more. */
#define MOST_DISTORTION 0.01

/* A corner within this many roundings of the line through its neighbours is no corner. */
#define STRAIGHT_ROUNDINGS 8

/* Fewer sides are not worth a second thread. */
#define SIDES_PER_THREAD 200

typedef enum edge_state {
    DROPPED,
    KEPT,
    TRACED
} edge_state;

typedef struct step {
    avd_id edge;
    bool backward;
} step;

/* A longest run of kept edges that passes no junction. */
typedef struct branch {
    size_t first, count; /* its steps */
    avd_id ends[2];
    double length;
} branch;

typedef struct skeleton {
    avd_chart chart;
    avd_point_array points;
    AVD_ARRAY(avd_part) rings;
    avd_walls walls;
    double noise;
    uint8_t *states;   /* of each edge */
    uint32_t *degrees; /* of each vertex, in kept edges */
    AVD_ARRAY(step) steps;
    AVD_ARRAY(branch) branches;
} skeleton;

static bool copy_rings(skeleton *s, const avd_sites *sites, avd_id site) {
    bool ok = true;
    for (size_t i = 0; ok && i < avd_sites_part_count(sites, site); i++) {
        const avd_part part = avd_sites_part(sites, site, i);
        ok = part.kind < AVD_PART_SHELL || avd_array_push(&s->rings, part);
        for (size_t k = 0; ok && part.kind >= AVD_PART_SHELL && k < part.count; k++) {
            ok = avd_array_push(&s->points, part.points[k]);
        }
    }
    for (size_t i = 0, first = 0; ok && i < s->rings.count; first += s->rings.items[i++].count) {
        s->rings.items[i].points = s->points.items + first;
    }
    return ok;
}

static avd_status enter_chart(skeleton *s, const avd_metric *metric, avd_id site,
                              avd_error *error) {
    const avd_box box = avd_box_of(s->points.items, s->points.count);
    s->chart = avd_chart_around(metric, box);
    s->noise = STRAIGHT_ROUNDINGS * DBL_EPSILON *
               (s->chart.ellipsoid ? 2 * s->chart.diameter : avd_box_magnitude(box));
    for (size_t i = 0; i < s->points.count; i++) {
        s->points.items[i] = avd_chart_enter(&s->chart, s->points.items[i]);
        if (!(avd_chart_scale(&s->chart, s->points.items[i]) <= 1 + MOST_DISTORTION)) {
            return avd_fail_site(error, AVD_ERROR_UNSUPPORTED, site,
                                 "the polygon is so large that a local projection would distort "
                                 "it by over 1%%; project it first, or cut it up");
        }
    }
    return AVD_OK;
}

static avd_status build(skeleton *s, avd_options options, avd_id site, avd_error *error) {
    avd_status status = enter_chart(s, options.metric, site, error);
    for (size_t i = 0; status == AVD_OK && i < s->rings.count; i++) {
        status = avd_walls_add_part(&s->walls, s->rings.items[i], AVD_BY_SEGMENT,
                                    avd_default_site(), site, error);
    }
    options.metric = NULL;
    options.power = false;
    options.area = s->rings.items;
    options.area_part_count = s->rings.count;
    options.threads = s->points.count < SIDES_PER_THREAD ? 1 : options.threads;
    return status == AVD_OK ? avd_walls_build(&s->walls, &options, error) : status;
}

/* Whether one side leads into the other without turning towards the interior, on its left. */
static bool is_reflex(const skeleton *s, const avd_point in[2], const avd_point out[2]) {
    return avd_same(in[1], out[0]) &&
           (avd_side(in[0], in[1], out[1]) <= 0 ||
            (avd_dot(avd_sub(in[1], in[0]), avd_sub(out[1], out[0])) > 0 &&
             avd_distance_to_segment(in[1], in[0], out[1]) <= s->noise));
}

static bool is_on_axis(const skeleton *s, avd_edge edge) {
    if (edge.right == AVD_NONE || edge.from == AVD_NONE) {
        return false;
    }
    avd_point left[2], right[2];
    avd_wall_of(&s->walls, edge.left, left);
    avd_wall_of(&s->walls, edge.right, right);
    /* Clipping can leave a crumb of a border where it ends on the outline. */
    const bool is_crumb =
        avd_line_length(NULL, edge.points, edge.point_count) <= 64 * s->noise &&
        avd_walls_clearance(&s->walls, edge, edge.points[0], edge.points[0]) <= 64 * s->noise;
    return !is_crumb && !is_reflex(s, left, right) && !is_reflex(s, right, left);
}

static avd_id untraced_edge_at(const skeleton *s, avd_id vertex) {
    const avd_id_list edges = avd_graph_vertex(s->walls.graph, vertex).edges;
    for (size_t i = 0; i < edges.count; i++) {
        if (s->states[edges.ids[i]] == KEPT) {
            return edges.ids[i];
        }
    }
    return AVD_NONE;
}

static bool trace_branch(skeleton *s, avd_id start) {
    branch b = {s->steps.count, 0, {start, start}, 0};
    avd_id next = untraced_edge_at(s, start);
    while (next != AVD_NONE) {
        const avd_edge edge = avd_graph_edge(s->walls.graph, next);
        const bool backward = edge.from != b.ends[1];
        if (!avd_array_push(&s->steps, (step){next, backward})) {
            return false;
        }
        s->states[next] = TRACED;
        b.count++;
        b.length += avd_graph_edge_length(s->walls.graph, next);
        b.ends[1] = backward ? edge.from : edge.to;
        next = s->degrees[b.ends[1]] == 2 ? untraced_edge_at(s, b.ends[1]) : AVD_NONE;
    }
    return avd_array_push(&s->branches, b);
}

static bool trace_branches(skeleton *s) {
    const size_t vertices = avd_graph_vertex_count(s->walls.graph);
    memset(s->degrees, 0, vertices * sizeof *s->degrees);
    s->steps.count = s->branches.count = 0;
    for (size_t i = 0; i < avd_graph_edge_count(s->walls.graph); i++) {
        if (s->states[i] != DROPPED) {
            const avd_edge edge = avd_graph_edge(s->walls.graph, i);
            s->states[i] = KEPT;
            s->degrees[edge.from]++;
            s->degrees[edge.to]++;
        }
    }
    bool ok = true;
    /* What the first round leaves are loops without a junction. */
    for (int loops = 0; loops < 2; loops++) {
        for (avd_id v = 0; v < vertices; v++) {
            while (ok && (loops || s->degrees[v] != 2) && untraced_edge_at(s, v) != AVD_NONE) {
                ok = trace_branch(s, v);
            }
        }
    }
    return ok;
}

static int by_length(const void *first, const void *second) {
    const branch *a = first, *b = second;
    if (a->length != b->length) {
        return a->length < b->length ? -1 : 1;
    }
    return a->first < b->first ? -1 : 1;
}

/* The junction that a short spur hangs from, or AVD_NONE. */
static avd_id root_of(const skeleton *s, const branch *b, double prune) {
    const uint32_t first = s->degrees[b->ends[0]], second = s->degrees[b->ends[1]];
    return b->length >= prune || (first == 1) == (second == 1) ? AVD_NONE : b->ends[first == 1];
}

/* Drops all short spurs at once, but for the two longest where a junction has nothing else. */
static bool drop_spurs(skeleton *s, double prune, uint32_t *spurs) {
    memset(spurs, 0, avd_graph_vertex_count(s->walls.graph) * sizeof *spurs);
    qsort(s->branches.items, s->branches.count, sizeof(branch), by_length);
    for (size_t i = 0; i < s->branches.count; i++) {
        const avd_id root = root_of(s, &s->branches.items[i], prune);
        if (root != AVD_NONE && ++spurs[root] == s->degrees[root]) {
            spurs[root] -= 2;
        }
    }
    bool dropped = false;
    for (size_t i = 0; i < s->branches.count; i++) {
        const branch *b = &s->branches.items[i];
        const avd_id root = root_of(s, b, prune);
        if (root != AVD_NONE && spurs[root] > 0) {
            spurs[root]--;
            dropped = true;
            for (size_t k = 0; k < b->count; k++) {
                s->states[s->steps.items[b->first + k].edge] = DROPPED;
            }
        }
    }
    return dropped;
}

static bool find_branches(skeleton *s, double prune) {
    const size_t edges = avd_graph_edge_count(s->walls.graph);
    const size_t vertices = avd_graph_vertex_count(s->walls.graph);
    s->states = avd_allocate(edges, sizeof *s->states);
    s->degrees = avd_allocate(2 * vertices, sizeof *s->degrees);
    if (!s->states || !s->degrees) {
        return false;
    }
    for (size_t i = 0; i < edges; i++) {
        s->states[i] = is_on_axis(s, avd_graph_edge(s->walls.graph, i)) ? KEPT : DROPPED;
    }
    bool ok = trace_branches(s);
    while (ok && s->branches.count > 1 && drop_spurs(s, prune, s->degrees + vertices)) {
        ok = trace_branches(s);
    }
    return ok;
}

static bool draw_step(const skeleton *s, step at, avd_lines *lines) {
    const avd_edge edge = avd_graph_edge(s->walls.graph, at.edge);
    avd_line *line = avd_lines_last(lines);
    avd_point last = edge.points[at.backward ? edge.point_count - 1 : 0];
    bool ok = true;
    for (size_t i = 0; ok && i < edge.point_count; i++) {
        const avd_point p = edge.points[at.backward ? edge.point_count - 1 - i : i];
        const double scale = avd_chart_scale(&s->chart, p);
        line->min_clearance =
            avd_min(line->min_clearance, avd_walls_clearance(&s->walls, edge, last, p) / scale);
        line->max_clearance =
            avd_max(line->max_clearance, avd_walls_clearance(&s->walls, edge, p, p) / scale);
        ok = avd_lines_extend(lines, avd_chart_leave(&s->chart, p));
        last = p;
    }
    return ok;
}

static bool draw(const skeleton *s, avd_id site, avd_lines *lines) {
    bool ok = true;
    for (size_t i = 0; ok && i < s->branches.count; i++) {
        const branch *b = &s->branches.items[i];
        ok = avd_lines_begin(lines, site);
        for (size_t k = 0; ok && k < b->count; k++) {
            ok = draw_step(s, s->steps.items[b->first + k], lines);
        }
        if (ok && avd_lines_last(lines)->point_count < 2) {
            lines->points.count -= lines->list.items[--lines->list.count].point_count;
        }
    }
    return ok;
}

static avd_status find_axis(skeleton *s, const avd_sites *sites, avd_id site, double prune,
                            const avd_options *options, avd_lines *lines, avd_error *error) {
    if (site >= avd_sites_count(sites) || !(prune >= 0)) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "no such site, or a negative length to prune");
    }
    if (options->metric && !avd_metric_ellipsoid(options->metric)) {
        return avd_fail(error, AVD_ERROR_UNSUPPORTED,
                        "a medial axis is Euclidean or on the ground");
    }
    if (!copy_rings(s, sites, site)) {
        return avd_fail_memory(error);
    }
    if (s->rings.count == 0) {
        return AVD_OK;
    }
    const avd_status status = build(s, *options, site, error);
    return status != AVD_OK || (find_branches(s, prune) && draw(s, site, lines))
               ? status
               : avd_fail_memory(error);
}

avd_status avd_skeleton(const avd_sites *sites, avd_id site, double prune,
                        const avd_options *options, avd_lines **axis, avd_error *error) {
    skeleton s = {0};
    avd_lines lines = {0};
    avd_options own;
    avd_status status = avd_query_options(sites, options, &own, error);
    status = status == AVD_OK ? find_axis(&s, sites, site, prune, &own, &lines, error) : status;
    avd_array_free(&s.points);
    avd_array_free(&s.rings);
    avd_walls_free(&s.walls);
    free(s.states);
    free(s.degrees);
    avd_array_free(&s.steps);
    avd_array_free(&s.branches);
    return avd_lines_deliver(&lines, own.metric, status, axis, error);
}
