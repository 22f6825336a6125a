/* The graph is that of the regions as they are written, so that edges match them point for point.
 * Lengths and costs are measured back in the study's space. */
#include "job/commands/graph_layers.h"

#include "base/sort.h"
#include "base/span.h"
#include "job/commands/seam_borders.h"
#include "job/result/rows.h"
#include "job/space/longitude.h"
#include "metric/measure.h"

#include <avd/graph.h>

static const char *const all_suffixes[] = {"_edges", "_vertices", "_links", "_roads"};

typedef struct grapher {
    const avd_study *study;
    const avd_diagram *drawn;
    avd_graph *graph;
    avd_seam_borders seam;
    avd_warp back; /* unless the diagram is drawn as it is */
    avd_point_array points;
    avd_indices ids;
    avd_label labels[2];
    avd_shape view;
} grapher;

const char *avd_graph_suffix(const avd_settings *settings, size_t extra) {
    for (size_t i = 0; i < AVD_COUNT_OF(all_suffixes); i++) {
        if (settings->with & 1 << i && extra-- == 0) {
            return all_suffixes[i];
        }
    }
    return NULL;
}

/* Drawn points in the study's space, valid until the next call. NULL on failure. */
static const avd_point *in_space(grapher *n, const avd_point *points, size_t count) {
    if (!n->study->image) {
        return points;
    }
    if (!avd_array_reserve(&n->points, count)) {
        (void)avd_report_memory(n->study->report);
        return NULL;
    }
    avd_point *copy = memcpy(n->points.items, points, count * sizeof *points);
    if (!avd_warp_points(&n->back, copy, count)) {
        avd_report_set(n->study->report, AVD_FAULT_FAILURE, "-with: cannot measure a border in %s",
                       n->study->space.output->name);
        return NULL;
    }
    for (size_t i = 1; n->study->space.kind == AVD_SPACE_GROUND && i < count; i++) {
        copy[i].x = avd_nearest_turn(copy[i].x, copy[i - 1].x, 360);
    }
    return copy;
}

static bool find_seam_borders(grapher *n) {
    bool ok = true;
    for (size_t i = 0; ok && i < avd_graph_edge_count(n->graph); i++) {
        const avd_edge edge = avd_graph_edge(n->graph, i);
        if (edge.right == AVD_NONE) {
            const avd_point *places = in_space(n, edge.points, edge.point_count);
            ok = places && avd_seam_add_outline(&n->seam, n->study, edge, places);
        }
    }
    return (ok && avd_seam_pair_up(&n->seam, n->study)) || avd_report_memory(n->study->report);
}

/* The graph's edges, and then those along the seam. */
static size_t edge_count(const grapher *n) {
    return avd_graph_edge_count(n->graph) + n->seam.edges.count;
}

static avd_edge edge_at(const grapher *n, size_t index) {
    const size_t own = avd_graph_edge_count(n->graph);
    return index < own ? avd_graph_edge(n->graph, index) : n->seam.edges.items[index - own];
}

static bool measure(grapher *n, avd_edge edge, double *length) {
    const avd_point *points = in_space(n, edge.points, edge.point_count);
    *length = points ? avd_line_length(n->study->metric, points, edge.point_count) : 0;
    return points != NULL;
}

static bool set_side(grapher *n, avd_new_row *row, const avd_site_fields *fields, int side,
                     avd_id id) {
    const avd_region region = avd_diagram_region(n->drawn, id);
    if (region.site_count == 1) {
        avd_set_site(row->values, fields[side], &n->study->rows, region.sites[0]);
        return true;
    }
    return avd_set_sites(row->values, fields[side], &n->labels[side], &n->study->rows, region.sites,
                         region.site_count, n->study->options.ranked) ||
           avd_report_memory(n->study->report);
}

static bool add_edges(grapher *n, avd_rows *rows) {
    const bool single = n->study->options.order == 1;
    const avd_field_type type = single ? AVD_FIELD_FID : AVD_FIELD_FIDS;
    avd_site_fields sides[2];
    sides[0] =
        avd_rows_add_site_fields(rows, single ? "left_fid" : "left_fids", "left_layer", type, true);
    sides[1] = avd_rows_add_site_fields(rows, single ? "right_fid" : "right_fids", "right_layer",
                                        type, true);
    const size_t length_field = avd_rows_add_field(rows, "length", AVD_FIELD_REAL, true);
    bool ok = true;
    for (size_t i = 0; ok && i < edge_count(n); i++) {
        const avd_edge edge = edge_at(n, i);
        const avd_part line = {AVD_PART_LINE, edge.points, edge.point_count};
        avd_new_row row = {.geometry = {&line, 1}};
        row.values[length_field].is_set = true;
        ok = edge.right == AVD_NONE ||
             (set_side(n, &row, sides, 0, edge.left) && set_side(n, &row, sides, 1, edge.right) &&
              measure(n, edge, &row.values[length_field].real) && avd_rows_add(rows, &row));
    }
    return ok;
}

static bool holds(const avd_id *ids, size_t count, avd_id id) {
    size_t i = 0;
    while (i < count && ids[i] != id) {
        i++;
    }
    return i < count;
}

static bool add_once(avd_indices *ids, size_t first, avd_id id) {
    return id == AVD_NONE ||
           (ids->count > first && holds(ids->items + first, ids->count - first, id)) ||
           avd_array_push(ids, id);
}

/* Adds the regions across the seam from a vertex on it. If both sides have a vertex there, one
 * stands for the two, and the other is left without regions. */
static bool add_across(grapher *n, double y) {
    const avd_shore *shores[2];
    const size_t counts[] = {avd_seam_shores_at(&n->seam, 0, y, &shores[0]),
                             avd_seam_shores_at(&n->seam, 1, y, &shores[1])};
    bool has_vertex = false, is_own = true; /* of the first side */
    for (size_t i = 0; i < counts[0]; i++) {
        has_vertex |= shores[0][i].region != shores[0]->region;
        is_own = is_own && holds(n->ids.items, n->ids.count, shores[0][i].region);
    }
    bool ok = true;
    for (int side = 0; side < 2; side++) {
        for (size_t i = 0; ok && i < counts[side]; i++) {
            ok = add_once(&n->ids, 0, shores[side][i].region);
        }
    }
    n->ids.count = has_vertex && !is_own ? 0 : n->ids.count;
    return ok;
}

/* Fills `ids` with the regions at a vertex, and after them with all their sites. */
static bool list_around(grapher *n, avd_vertex vertex, avd_point place, size_t *degree) {
    bool ok = true;
    n->ids.count = 0;
    for (size_t i = 0; ok && i < vertex.edges.count; i++) {
        const avd_edge edge = avd_graph_edge(n->graph, vertex.edges.ids[i]);
        ok = add_once(&n->ids, 0, edge.left) && add_once(&n->ids, 0, edge.right);
    }
    ok = ok && (!avd_is_on_seam(n->study, place) || add_across(n, place.y));
    *degree = n->ids.count;
    for (size_t i = 0; ok && i < *degree; i++) {
        const avd_region region = avd_diagram_region(n->drawn, n->ids.items[i]);
        for (size_t k = 0; ok && k < region.site_count; k++) {
            ok = add_once(&n->ids, *degree, region.sites[k]);
        }
    }
    return ok || avd_report_memory(n->study->report);
}

/* The cost of a region is that of its dearest site. They differ only at the limit of a reach. */
static double cost_at(const grapher *n, const avd_finder *finder, size_t degree, avd_point place) {
    double least = INFINITY;
    for (size_t i = 0; i < degree; i++) {
        const avd_region region = avd_diagram_region(n->drawn, n->ids.items[i]);
        double cost = -INFINITY;
        for (size_t k = 0; k < region.site_count; k++) {
            cost = avd_max(cost, avd_finder_cost(finder, region.sites[k], place));
        }
        least = avd_min(least, cost);
    }
    return least;
}

static bool add_vertices(grapher *n, avd_rows *rows) {
    const avd_site_fields sites =
        avd_rows_add_site_fields(rows, "site_fids", "site_layer", AVD_FIELD_FIDS, true);
    const size_t degree_field = avd_rows_add_field(rows, "degree", AVD_FIELD_INTEGER, true);
    const size_t cost_field = avd_rows_add_field(rows, "cost", AVD_FIELD_REAL, true);
    avd_finder *finder = avd_study_finder(n->study, n->study->sites);
    bool ok = finder != NULL;
    for (size_t i = 0; ok && i < avd_graph_vertex_count(n->graph); i++) {
        const avd_vertex vertex = avd_graph_vertex(n->graph, i);
        const avd_part point = {AVD_PART_POINTS, &vertex.point, 1};
        avd_new_row row = {.geometry = {&point, 1}};
        const avd_point *place = in_space(n, &vertex.point, 1);
        size_t degree;
        ok = place && list_around(n, vertex, *place, &degree);
        if (ok && degree >= 3) {
            row.values[degree_field] = avd_integer((int64_t)degree);
            row.values[cost_field] = avd_real(cost_at(n, finder, degree, *place));
            ok = (avd_set_sites(row.values, sites, n->labels, &n->study->rows,
                                n->ids.items + degree, n->ids.count - degree, false) ||
                  avd_report_memory(n->study->report)) &&
                 avd_rows_add(rows, &row);
        }
    }
    avd_finder_free(finder);
    return ok;
}

typedef struct link {
    avd_id sites[2];
    double border;
} link;

/* The site of a region that gives way across a border. */
static avd_id rival_in(avd_region own, avd_region other, bool ranked) {
    size_t i = 0;
    while (i + 1 < own.site_count &&
           (ranked ? own.sites[i] == other.sites[i]
                   : holds(other.sites, other.site_count, own.sites[i]))) {
        i++;
    }
    return own.sites[i];
}

static bool precedes(const link *a, const link *b, const void *context) {
    (void)context;
    return a->sites[0] != b->sites[0] ? a->sites[0] < b->sites[0] : a->sites[1] < b->sites[1];
}

AVD_DEFINE_SORT(sort_links, link, precedes)

static bool list_links(grapher *n, link *links, size_t *count) {
    const bool ranked = n->study->options.ranked;
    for (size_t i = 0; i < edge_count(n); i++) {
        const avd_edge edge = edge_at(n, i);
        if (edge.right != AVD_NONE) {
            const avd_region left = avd_diagram_region(n->drawn, edge.left);
            const avd_region right = avd_diagram_region(n->drawn, edge.right);
            const avd_id a = rival_in(left, right, ranked), b = rival_in(right, left, ranked);
            links[*count] = (link){{a < b ? a : b, a < b ? b : a}, 0};
            if (!measure(n, edge, &links[(*count)++].border)) {
                return false;
            }
        }
    }
    return sort_links(links, *count, NULL) || avd_report_memory(n->study->report);
}

static bool find_anchors(grapher *n, avd_point *anchors) {
    for (avd_id id = 0; id < avd_sites_count(n->study->sites); id++) {
        avd_site site;
        if (!avd_shape_view_site(&n->view, n->study->sites, id, &site)) {
            return avd_report_memory(n->study->report);
        }
        anchors[id] = avd_anchor_of(n->study->caller, avd_site_geometry(&site));
        if (!avd_warp_points(&n->study->out, &anchors[id], 1)) {
            anchors[id].x = NAN;
        }
    }
    return true;
}

/* A link is straight in the output, and in degrees takes the short way. It has no geometry if the
 * output cannot hold one of its sites. */
static bool add_links(grapher *n, avd_rows *rows) {
    const avd_site_fields from =
        avd_rows_add_site_fields(rows, "from_fid", "from_layer", AVD_FIELD_FID, true);
    const avd_site_fields to =
        avd_rows_add_site_fields(rows, "to_fid", "to_layer", AVD_FIELD_FID, true);
    const size_t border_field = avd_rows_add_field(rows, "border", AVD_FIELD_REAL, true);
    const double degrees = avd_crs_degrees(n->study->space.output);
    link *links = avd_allocate(edge_count(n), sizeof *links);
    avd_point *anchors = avd_allocate(avd_sites_count(n->study->sites), sizeof *anchors);
    size_t count = 0;
    bool ok = ((links && anchors) || avd_report_memory(n->study->report)) &&
              list_links(n, links, &count) && find_anchors(n, anchors);
    for (size_t i = 0; ok && i < count;) {
        const avd_id *sites = links[i].sites;
        double border = 0;
        for (; i < count && memcmp(links[i].sites, sites, sizeof links->sites) == 0; i++) {
            border += links[i].border;
        }
        avd_point ends[2] = {anchors[sites[0]], anchors[sites[1]]};
        ends[1].x = avd_nearest_turn(ends[1].x, ends[0].x, degrees == 0 ? 0 : 360 / degrees);
        const avd_part line = {AVD_PART_LINE, ends, 2};
        avd_new_row row = {.geometry = {&line, !isnan(ends[0].x + ends[1].x)}};
        avd_set_site(row.values, from, &n->study->rows, sites[0]);
        avd_set_site(row.values, to, &n->study->rows, sites[1]);
        row.values[border_field] = avd_real(border);
        ok = avd_rows_add(rows, &row);
    }
    free(links);
    free(anchors);
    return ok;
}

bool avd_results_add_graph(avd_results *results, const avd_study *study) {
    static bool (*const fill[])(grapher *, avd_rows *) = {add_edges, add_vertices, add_links};
    grapher n = {.study = study, .drawn = avd_study_drawn(study)};
    if (!(study->settings->with & ~AVD_WITH_ROADS)) {
        return true;
    }
    bool ok =
        (!study->image || avd_warp_into(&study->space, study->space.output, &n.back)) &&
        (avd_graph_create(n.drawn, &n.graph, NULL) == AVD_OK || avd_report_memory(study->report)) &&
        (study->seam_gap == 0 || find_seam_borders(&n));
    for (size_t i = 0; ok && i < AVD_COUNT_OF(fill); i++) {
        if (study->settings->with & 1 << i) {
            avd_rows *rows = avd_results_add_rows(
                results, all_suffixes[i],
                1 << i == AVD_WITH_VERTICES ? AVD_GEOMETRY_POINT : AVD_GEOMETRY_LINE, study);
            ok = rows && fill[i](&n, rows);
            if (ok) {
                avd_results_note(results, all_suffixes[i] + 1, (double)avd_rows_count(rows));
            }
        }
    }
    avd_graph_free(n.graph);
    avd_seam_borders_free(&n.seam);
    avd_array_free(&n.points);
    avd_array_free(&n.ids);
    avd_label_free(&n.labels[0]);
    avd_label_free(&n.labels[1]);
    avd_shape_free(&n.view);
    return ok;
}
