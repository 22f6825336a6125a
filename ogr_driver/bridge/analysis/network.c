/* The graph is that of the regions as they are written, so that edges match them point for point.
 * Lengths and costs are measured back in the study's space. */
#include "bridge/analysis/network.h"

#include "analysis/measures.h"
#include "base/span.h"
#include "bridge/analysis/feed.h"
#include "bridge/result/rows.h"

#include <avd/graph.h>

static const char *const all_suffixes[AVD_NETWORK_LAYERS] = {"_edges", "_vertices", "_links"};

typedef struct network {
    const avd_study *study;
    const avd_diagram *drawn;
    avd_graph *graph;
    avd_warp *back; /* NULL if the diagram is drawn as it is */
    avd_point_array points;
    avd_indices ids;
    avd_label labels[2];
    avd_shape view;
    avd_report *report;
} network;

void avd_network_suffixes(const avd_settings *settings,
                          const char *suffixes[AVD_NETWORK_LAYERS + 1]) {
    for (int i = 0; i < AVD_NETWORK_LAYERS; i++) {
        if (settings->with & 1 << i) {
            *suffixes++ = all_suffixes[i];
        }
    }
    *suffixes = NULL;
}

/* Drawn points in the study's space, valid until the next call. NULL on failure. */
static const avd_point *in_space(network *n, const avd_point *points, size_t count) {
    if (!n->back) {
        return points;
    }
    if (!avd_array_reserve(&n->points, count)) {
        (void)avd_report_memory(n->report);
        return NULL;
    }
    avd_point *copy = memcpy(n->points.items, points, count * sizeof *points);
    if (!avd_warp_points(n->back, copy, count)) {
        avd_report_set(n->report, AVD_FAULT_FAILURE, "-with: cannot measure a border in %s",
                       OSRGetName(n->study->space.output));
        return NULL;
    }
    for (size_t i = 1; n->study->space.kind == AVD_SPACE_GROUND && i < count; i++) {
        copy[i].x += 360 * round((copy[i - 1].x - copy[i].x) / 360);
    }
    return copy;
}

static bool measure(network *n, avd_edge edge, double *length) {
    const avd_point *points = in_space(n, edge.points, edge.point_count);
    *length = points ? avd_length_of(n->study->metric, points, edge.point_count) : 0;
    return points != NULL;
}

static bool set_side(network *n, avd_new_row *row, const avd_site_fields *fields, int side,
                     avd_id id) {
    const avd_region region = avd_diagram_region(n->drawn, id);
    if (region.site_count == 1) {
        avd_row_set_site(row, fields[side], &n->study->roster, region.sites[0]);
        return true;
    }
    return avd_row_set_sites(row, fields[side], &n->labels[side], &n->study->roster, region.sites,
                             region.site_count, n->study->options.ranked) ||
           avd_report_memory(n->report);
}

static bool add_edges(network *n, avd_rows *rows) {
    const bool single = n->study->options.order == 1;
    const OGRFieldType type = single ? OFTInteger64 : OFTString;
    avd_site_fields sides[2];
    sides[0] =
        avd_rows_add_site_fields(rows, single ? "left_fid" : "left_fids", "left_layer", type, true);
    sides[1] = avd_rows_add_site_fields(rows, single ? "right_fid" : "right_fids", "right_layer",
                                        type, true);
    const size_t length_field =
        avd_result_add_field(avd_rows_result(rows), "length", OFTReal, true);
    bool ok = true;
    for (size_t i = 0; ok && i < avd_graph_edge_count(n->graph); i++) {
        const avd_edge edge = avd_graph_edge(n->graph, i);
        const avd_part line = {AVD_PART_LINE, edge.points, edge.point_count};
        avd_new_row row = {.parts = &line, .part_count = 1};
        row.values[length_field].is_set = true;
        ok = edge.right == AVD_NONE ||
             (set_side(n, &row, sides, 0, edge.left) && set_side(n, &row, sides, 1, edge.right) &&
              measure(n, edge, &row.values[length_field].real) &&
              avd_rows_add(rows, &row, n->report));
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

/* Fills `ids` with the regions at a vertex, and after them with all their sites. */
static bool list_around(network *n, avd_vertex vertex, size_t *degree) {
    bool ok = true;
    n->ids.count = 0;
    for (size_t i = 0; ok && i < vertex.edges.count; i++) {
        const avd_edge edge = avd_graph_edge(n->graph, vertex.edges.ids[i]);
        ok = add_once(&n->ids, 0, edge.left) && add_once(&n->ids, 0, edge.right);
    }
    *degree = n->ids.count;
    for (size_t i = 0; ok && i < *degree; i++) {
        const avd_region region = avd_diagram_region(n->drawn, n->ids.items[i]);
        for (size_t k = 0; ok && k < region.site_count; k++) {
            ok = add_once(&n->ids, *degree, region.sites[k]);
        }
    }
    return ok || avd_report_memory(n->report);
}

/* The cost of a region is that of its dearest site. They differ only at the limit of a reach. */
static double cost_at(const network *n, const avd_finder *finder, size_t degree, avd_point place) {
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

static bool add_vertices(network *n, avd_rows *rows) {
    const avd_site_fields sites =
        avd_rows_add_site_fields(rows, "site_fids", "site_layer", OFTString, true);
    const size_t degree_field =
        avd_result_add_field(avd_rows_result(rows), "degree", OFTInteger, true);
    const size_t cost_field = avd_result_add_field(avd_rows_result(rows), "cost", OFTReal, true);
    avd_finder *finder = avd_study_finder(n->study, n->study->sites, n->report);
    bool ok = finder != NULL;
    for (size_t i = 0; ok && i < avd_graph_vertex_count(n->graph); i++) {
        const avd_vertex vertex = avd_graph_vertex(n->graph, i);
        const avd_part point = {AVD_PART_POINTS, &vertex.point, 1};
        avd_new_row row = {.parts = &point, .part_count = 1};
        const avd_point *place = in_space(n, &vertex.point, 1);
        size_t degree;
        ok = place && list_around(n, vertex, &degree);
        if (ok && degree >= 3) {
            row.values[degree_field] = avd_integer((int64_t)degree);
            row.values[cost_field] = avd_real(cost_at(n, finder, degree, *place));
            ok = (avd_row_set_sites(&row, sites, n->labels, &n->study->roster,
                                    n->ids.items + degree, n->ids.count - degree, false) ||
                  avd_report_memory(n->report)) &&
                 avd_rows_add(rows, &row, n->report);
        }
    }
    avd_finder_free(finder);
    return ok;
}

typedef struct contest {
    avd_id sites[2];
    double border;
    size_t edge;
} contest;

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

static int by_sites(const void *first, const void *second) {
    const contest *a = first, *b = second;
    for (int i = 0; i < 2; i++) {
        if (a->sites[i] != b->sites[i]) {
            return a->sites[i] < b->sites[i] ? -1 : 1;
        }
    }
    return a->edge < b->edge ? -1 : 1;
}

static bool list_contests(network *n, contest *contests, size_t *count) {
    const bool ranked = n->study->options.ranked;
    for (size_t i = 0; i < avd_graph_edge_count(n->graph); i++) {
        const avd_edge edge = avd_graph_edge(n->graph, i);
        if (edge.right != AVD_NONE) {
            const avd_region left = avd_diagram_region(n->drawn, edge.left);
            const avd_region right = avd_diagram_region(n->drawn, edge.right);
            const avd_id a = rival_in(left, right, ranked), b = rival_in(right, left, ranked);
            contests[*count] = (contest){{a < b ? a : b, a < b ? b : a}, 0, i};
            if (!measure(n, edge, &contests[(*count)++].border)) {
                return false;
            }
        }
    }
    qsort(contests, *count, sizeof *contests, by_sites);
    return true;
}

static bool find_anchors(network *n, avd_point *anchors) {
    for (avd_id id = 0; id < avd_sites_count(n->study->sites); id++) {
        avd_site site;
        if (!avd_shape_view_site(&n->view, n->study->sites, id, &site)) {
            return avd_report_memory(n->report);
        }
        anchors[id] = avd_anchor_of(site.parts, site.part_count);
        if (!avd_warp_points(n->study->out, &anchors[id], 1)) {
            anchors[id].x = NAN;
        }
    }
    return true;
}

/* A link is straight in the output, and in degrees takes the short way. It has no geometry if the
 * output cannot hold one of its sites. */
static bool add_links(network *n, avd_rows *rows) {
    const avd_site_fields from =
        avd_rows_add_site_fields(rows, "from_fid", "from_layer", OFTInteger64, true);
    const avd_site_fields to =
        avd_rows_add_site_fields(rows, "to_fid", "to_layer", OFTInteger64, true);
    const size_t border_field =
        avd_result_add_field(avd_rows_result(rows), "border", OFTReal, true);
    const double degrees = avd_crs_degrees(n->study->space.output);
    contest *contests = avd_allocate(avd_graph_edge_count(n->graph), sizeof *contests);
    avd_point *anchors = avd_allocate(avd_sites_count(n->study->sites), sizeof *anchors);
    size_t count = 0;
    bool ok = ((contests && anchors) || avd_report_memory(n->report)) &&
              list_contests(n, contests, &count) && find_anchors(n, anchors);
    for (size_t i = 0; ok && i < count;) {
        const avd_id *sites = contests[i].sites;
        double border = 0;
        for (; i < count && memcmp(contests[i].sites, sites, sizeof contests->sites) == 0; i++) {
            border += contests[i].border;
        }
        avd_point ends[2] = {anchors[sites[0]], anchors[sites[1]]};
        ends[1].x +=
            degrees == 0 ? 0 : 360 / degrees * round((ends[0].x - ends[1].x) * degrees / 360);
        const avd_part line = {AVD_PART_LINE, ends, 2};
        avd_new_row row = {.parts = &line, .part_count = !isnan(ends[0].x + ends[1].x)};
        avd_row_set_site(&row, from, &n->study->roster, sites[0]);
        avd_row_set_site(&row, to, &n->study->roster, sites[1]);
        row.values[border_field] = avd_real(border);
        ok = avd_rows_add(rows, &row, n->report);
    }
    free(contests);
    free(anchors);
    return ok;
}

bool avd_results_add_network(avd_results *results, const char *name, const avd_study *study,
                             avd_report *report) {
    static bool (*const fill[])(network *, avd_rows *) = {add_edges, add_vertices, add_links};
    network n = {
        .study = study, .drawn = study->image ? study->image : study->diagram, .report = report};
    n.back = study->image ? avd_warp_into(&study->space, study->space.output, report) : NULL;
    bool ok = (n.back || !study->image) &&
              (avd_graph_create(n.drawn, &n.graph, NULL) == AVD_OK || avd_report_memory(report));
    for (int i = 0; ok && i < AVD_NETWORK_LAYERS; i++) {
        if (study->settings->with & 1 << i) {
            avd_rows *rows = avd_results_add_rows(
                results, name, all_suffixes[i],
                1 << i == AVD_WITH_VERTICES ? wkbPoint : wkbLineString, study, report);
            ok = rows && fill[i](&n, rows);
            if (ok) {
                avd_results_note(results, all_suffixes[i] + 1,
                                 (double)avd_rows_result(rows)->row_count);
            }
        }
    }
    avd_graph_free(n.graph);
    avd_warp_free(n.back);
    avd_array_free(&n.points);
    avd_array_free(&n.ids);
    avd_label_free(&n.labels[0]);
    avd_label_free(&n.labels[1]);
    avd_shape_clear(&n.view);
    return ok;
}
