/* The medial axis is the diagram of a polygon's walls, inside the polygon, less the borders that
 * leave its reflex corners, where both walls are nearest at the same point, and those between the
 * walls of one straight side. */
#include "analysis/footprint.h"
#include "analysis/lines.h"
#include "base/error.h"
#include "base/ids.h"
#include "base/sort.h"
#include "metric/measure.h"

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

AVD_DEFINE_SORT_BY(sort_branches, branch, length)

typedef struct skeleton {
    avd_footprint footprint;
    const avd_graph *graph;
    avd_id *sides;     /* of each region: disjoint sets, of the walls that form one side */
    uint8_t *states;   /* of each edge */
    uint32_t *degrees; /* of each vertex, in kept edges */
    AVD_ARRAY(step) steps;
    AVD_ARRAY(branch) branches;
} skeleton;

static avd_status build(skeleton *s, avd_options options, avd_error *error) {
    avd_footprint *f = &s->footprint;
    options.metric = NULL;
    options.power = false;
    options.area = f->rings.items;
    options.area_part_count = f->rings.count;
    options.threads = f->points.count < SIDES_PER_THREAD ? 1 : options.threads;
    const avd_status status = avd_walls_build(&f->walls, &options, error);
    s->graph = f->walls.graph;
    return status;
}

/* The walls on both sides of an inner edge. If they join, the first leads into the second. */
typedef struct wall_pair {
    avd_point first[2], second[2];
    bool join, agree; /* agree: they run the same way, to within a right angle */
} wall_pair;

static wall_pair walls_beside(const skeleton *s, avd_edge edge) {
    avd_point left[2], right[2];
    avd_wall_of(&s->footprint.walls, edge.left, left);
    avd_wall_of(&s->footprint.walls, edge.right, right);
    const bool left_leads = avd_same(left[1], right[0]);
    const avd_point *a = left_leads ? left : right, *b = left_leads ? right : left;
    return (wall_pair){{a[0], a[1]},
                       {b[0], b[1]},
                       avd_same(a[1], b[0]),
                       avd_dot(avd_sub(a[1], a[0]), avd_sub(b[1], b[0])) > 0};
}

static double bend_of(const skeleton *s, avd_id region) {
    const avd_footprint *f = &s->footprint;
    return f->bends.items[avd_diagram_region(f->walls.diagram, region).sites[0]];
}

/* Whether the walls beside an edge join without a corner. */
static bool run_straight_on(const skeleton *s, avd_edge edge) {
    const wall_pair w = walls_beside(s, edge);
    const avd_point in = avd_sub(w.first[1], w.first[0]), out = avd_sub(w.second[1], w.second[0]);
    return w.join && w.agree &&
           (avd_distance_to_segment(w.first[1], w.first[0], w.second[1]) <= s->footprint.noise ||
            fabs(avd_cross(in, out)) <
                (bend_of(s, edge.left) + bend_of(s, edge.right)) * avd_dot(in, out));
}

static void find_sides(skeleton *s, size_t regions) {
    for (avd_id i = 0; i < regions; i++) {
        s->sides[i] = i;
    }
    for (size_t i = 0; i < avd_graph_edge_count(s->graph); i++) {
        const avd_edge edge = avd_graph_edge(s->graph, i);
        if (edge.right != AVD_NONE && run_straight_on(s, edge)) {
            const avd_id side = avd_ids_root(s->sides, edge.right);
            s->sides[avd_ids_root(s->sides, edge.left)] = side;
        }
    }
}

static bool is_on_axis(const skeleton *s, avd_edge edge) {
    if (edge.right == AVD_NONE || edge.from == AVD_NONE) {
        return false;
    }
    /* Clipping can leave a crumb of a border where it ends on the outline. */
    const double crumb = avd_footprint_crumb(&s->footprint);
    const bool is_crumb =
        avd_line_length(NULL, edge.points, edge.point_count) <= crumb &&
        avd_walls_clearance(&s->footprint.walls, edge, edge.points[0], edge.points[0]) <= crumb;
    const wall_pair w = walls_beside(s, edge);
    const bool is_reflex = w.join && avd_side(w.first[0], w.first[1], w.second[1]) <= 0;
    return !is_crumb && !is_reflex &&
           !(w.agree && avd_ids_root(s->sides, edge.left) == avd_ids_root(s->sides, edge.right));
}

static avd_id untraced_edge_at(const skeleton *s, avd_id vertex) {
    const avd_id_list edges = avd_graph_vertex(s->graph, vertex).edges;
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
        const avd_edge edge = avd_graph_edge(s->graph, next);
        const bool backward = edge.from != b.ends[1];
        if (!avd_array_push(&s->steps, (step){next, backward})) {
            return false;
        }
        s->states[next] = TRACED;
        b.count++;
        b.length += avd_graph_edge_length(s->graph, next);
        b.ends[1] = backward ? edge.from : edge.to;
        next = s->degrees[b.ends[1]] == 2 ? untraced_edge_at(s, b.ends[1]) : AVD_NONE;
    }
    return avd_array_push(&s->branches, b);
}

static bool trace_branches(skeleton *s) {
    const size_t vertices = avd_graph_vertex_count(s->graph);
    memset(s->degrees, 0, vertices * sizeof *s->degrees);
    s->steps.count = s->branches.count = 0;
    for (size_t i = 0; i < avd_graph_edge_count(s->graph); i++) {
        if (s->states[i] != DROPPED) {
            const avd_edge edge = avd_graph_edge(s->graph, i);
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
    return ok && sort_branches(s->branches.items, s->branches.count, NULL);
}

/* The junction that a short spur hangs from, or AVD_NONE. */
static avd_id root_of(const skeleton *s, const branch *b, double prune) {
    const uint32_t first = s->degrees[b->ends[0]], second = s->degrees[b->ends[1]];
    return b->length >= prune || (first == 1) == (second == 1) ? AVD_NONE : b->ends[first == 1];
}

/* Drops all short spurs at once, but for the two longest where a junction has nothing else. The
 * branches must be in order of length. */
static bool drop_spurs(skeleton *s, double prune, uint32_t *spurs) {
    memset(spurs, 0, avd_graph_vertex_count(s->graph) * sizeof *spurs);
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
    const size_t edges = avd_graph_edge_count(s->graph);
    const size_t vertices = avd_graph_vertex_count(s->graph);
    const size_t regions = avd_diagram_region_count(s->footprint.walls.diagram);
    s->states = avd_allocate(edges, sizeof *s->states);
    s->degrees = avd_allocate(2 * vertices, sizeof *s->degrees);
    s->sides = avd_allocate(regions, sizeof *s->sides);
    if (!s->states || !s->degrees || !s->sides) {
        return false;
    }
    find_sides(s, regions);
    for (size_t i = 0; i < edges; i++) {
        s->states[i] = is_on_axis(s, avd_graph_edge(s->graph, i)) ? KEPT : DROPPED;
    }
    bool ok = trace_branches(s);
    while (ok && s->branches.count > 1 && drop_spurs(s, prune, s->degrees + vertices)) {
        ok = trace_branches(s);
    }
    return ok;
}

/* Around a pole the chart's longitudes jump by a turn, and those of a line must run on. */
static bool extend(avd_lines *lines, const avd_chart *chart, avd_point point) {
    avd_point p = avd_chart_leave(chart, point);
    if (chart->ellipsoid && avd_lines_last(lines)->point_count > 0) {
        p.x += 360 * round((lines->points.items[lines->points.count - 1].x - p.x) / 360);
    }
    return avd_lines_extend(lines, p);
}

static bool draw_step(const skeleton *s, step at, avd_lines *lines) {
    const avd_edge edge = avd_graph_edge(s->graph, at.edge);
    avd_line *line = avd_lines_last(lines);
    avd_point last = edge.points[at.backward ? edge.point_count - 1 : 0];
    bool ok = true;
    for (size_t i = 0; ok && i < edge.point_count; i++) {
        const avd_point p = edge.points[at.backward ? edge.point_count - 1 - i : i];
        const double scale = avd_chart_scale(&s->footprint.chart, p);
        line->min_clearance = avd_min(
            line->min_clearance, avd_walls_clearance(&s->footprint.walls, edge, last, p) / scale);
        line->max_clearance = avd_max(line->max_clearance,
                                      avd_walls_clearance(&s->footprint.walls, edge, p, p) / scale);
        ok = extend(lines, &s->footprint.chart, p);
        last = p;
    }
    return ok;
}

static void drop_if_empty(avd_lines *lines) {
    if (avd_lines_last(lines)->point_count < 2) {
        lines->points.count -= lines->list.items[--lines->list.count].point_count;
    }
}

static bool draw(const skeleton *s, avd_id site, avd_lines *lines) {
    bool ok = true;
    for (size_t i = 0; ok && i < s->branches.count; i++) {
        const branch *b = &s->branches.items[i];
        ok = avd_lines_begin(lines, site);
        for (size_t k = 0; ok && k < b->count; k++) {
            ok = draw_step(s, s->steps.items[b->first + k], lines);
        }
        if (ok) {
            drop_if_empty(lines);
        }
    }
    return ok;
}

static bool draw_stretch(const avd_chart *chart, const avd_point *first, const avd_point *last,
                         avd_id site, avd_lines *lines) {
    bool ok = avd_lines_begin(lines, site);
    for (const avd_point *p = first; ok && p <= last; p++) {
        ok = extend(lines, chart, *p);
    }
    if (ok) {
        avd_lines_last(lines)->min_clearance = avd_lines_last(lines)->max_clearance = 0;
        drop_if_empty(lines);
    }
    return ok;
}

/* The shell of a thread passes each place of the axis once in each direction, so the axis is those
 * of its sides that run one way. No usual line is square to that way. */
static bool draw_thread(const avd_chart *chart, avd_part shell, avd_id site, avd_lines *lines) {
    const avd_point way = {M_SQRT2, 1}, *first = shell.points, *end = first + shell.count;
    bool ok = true;
    for (const avd_point *p = first; ok && p < end; p++) {
        if (p + 1 == end || avd_dot(avd_sub(p[1], p[0]), way) <= 0) {
            ok = draw_stretch(chart, first, p, site, lines);
            first = p + 1;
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
    const avd_footprint *f = &s->footprint;
    avd_status status = avd_footprint_lay(&s->footprint, sites, site, options, error);
    if (status != AVD_OK ||
        (f->rings.count > 0 && (status = build(s, *options, error)) != AVD_OK)) {
        return status;
    }
    bool ok = f->rings.count == 0 || (find_branches(s, prune) && draw(s, site, lines));
    for (size_t i = 0; ok && i < f->threads.count; i++) {
        ok = draw_thread(&f->chart, f->threads.items[i], site, lines);
    }
    return ok ? AVD_OK : avd_fail_memory(error);
}

avd_status avd_skeleton(const avd_sites *sites, avd_id site, double prune,
                        const avd_options *options, avd_lines **axis, avd_error *error) {
    skeleton s = {0};
    avd_lines lines = {0};
    avd_options own;
    avd_status status = avd_query_options(sites, options, &own, error);
    status = status == AVD_OK ? find_axis(&s, sites, site, prune, &own, &lines, error) : status;
    avd_footprint_free(&s.footprint);
    free(s.sides);
    free(s.states);
    free(s.degrees);
    avd_array_free(&s.steps);
    avd_array_free(&s.branches);
    return avd_lines_deliver(&lines, own.metric, status, axis, error);
}
