/* Carries a diagram into other coordinates. Each edge is mapped once, for both its regions, and
 * its segments are cut in three until their images are straight to the tolerance. The result is a
 * sketch like any engine's, and is mended and clipped in the same way. */
#include "diagram/graph.h"

#include "metric/measure.h"

/* Thirds of thirds reach the last digit of a double by then. */
#define MOST_ROUNDS 34
/* At its thirds, a parabola is 8/9 as far from its chord as in its middle. */
#define PROBE_SHARE 0.8
/* Segments are probed so many at a time, to keep the memory for their probes small. */
#define BATCH 4096

/* A point of an edge. */
typedef struct knot {
    avd_point source, image;
    uint32_t next; /* along the edge, or AVD_NONE */
} knot;

typedef struct mapper {
    avd_mapping mapping;
    avd_graph *graph;
    AVD_ARRAY(knot) knots;        /* one for each point of the graph, then those added */
    avd_point_array vertices;     /* images */
    avd_indices open, still_open; /* knots whose segments may not be straight yet */
    double tolerance;
    size_t max_points;
    avd_point probes[2 * BATCH];
} mapper;

static avd_status map_points(const mapper *m, avd_point *points, size_t count, avd_error *error) {
    bool ok = count == 0 || m->mapping.map(points, count, m->mapping.user);
    for (size_t i = 0; ok && i < count; i++) {
        ok = fabs(points[i].x) <= AVD_MAX_COORDINATE && fabs(points[i].y) <= AVD_MAX_COORDINATE;
    }
    return ok ? AVD_OK
              : avd_fail(error, AVD_ERROR_ARGUMENT,
                         "part of the diagram has no place in the new coordinates");
}

/* Maps the vertices and the points between them. The graph keeps the source points. */
static avd_status map_knots(mapper *m, avd_error *error) {
    const avd_graph *graph = m->graph;
    avd_point_array *images = &m->vertices;
    if (!avd_array_reserve(images, graph->vertices.count + graph->points.count) ||
        !avd_array_reserve(&m->knots, graph->points.count) ||
        !avd_array_reserve(&m->open, graph->points.count)) {
        return avd_fail_memory(error);
    }
    for (size_t i = 0; i < graph->vertices.count; i++) {
        images->items[images->count++] = graph->vertices.items[i];
    }
    for (size_t i = 0; i < graph->edges.count; i++) {
        const avd_edge e = avd_graph_edge(graph, i);
        for (size_t j = e.from != AVD_NONE; j + 1 < e.point_count; j++) {
            images->items[images->count++] = e.points[j];
        }
    }
    const avd_status status = map_points(m, images->items, images->count, error);
    const avd_point *image = images->items + graph->vertices.count;
    for (size_t i = 0; status == AVD_OK && i < graph->edges.count; i++) {
        const avd_edge e = avd_graph_edge(graph, i);
        const avd_point first = e.from == AVD_NONE ? *image++ : images->items[e.from];
        for (size_t j = 0; j + 1 < e.point_count; j++) {
            const uint32_t index = m->open.items[m->open.count++] = (uint32_t)m->knots.count++;
            m->knots.items[index] = (knot){e.points[j], j ? *image++ : first, index + 1};
        }
        m->knots.items[m->knots.count++] = (knot){
            e.points[e.point_count - 1], e.to == AVD_NONE ? first : images->items[e.to], AVD_NONE};
    }
    images->count = graph->vertices.count;
    return status;
}

/* The same two points whichever way the segment runs, so that the two sides of a seam agree. */
static void thirds(const mapper *m, uint32_t index, avd_point *out) {
    const knot *a = &m->knots.items[index], *b = &m->knots.items[a->next];
    out[0] = avd_lerp(a->source, b->source, 1.0 / 3);
    out[1] = avd_lerp(b->source, a->source, 1.0 / 3);
}

static avd_status probe(mapper *m, const uint32_t *indices, size_t count, avd_error *error) {
    for (size_t i = 0; i < count; i++) {
        thirds(m, indices[i], &m->probes[2 * i]);
    }
    return map_points(m, m->probes, 2 * count, error);
}

/* The scale is measured on an even sample of the segments. */
static avd_status choose_tolerance(mapper *m, const avd_diagram *diagram, avd_error *error) {
    uint32_t sample[BATCH] = {0};
    const size_t count = m->open.count < BATCH ? m->open.count : BATCH;
    for (size_t i = 0; i < count; i++) {
        sample[i] = m->open.items[(uint64_t)i * m->open.count / count];
    }
    const avd_status status = probe(m, sample, count, error);
    double before = DBL_MIN, after = 0;
    avd_box box = {0, 0, 0, 0};
    for (size_t i = 0; i < count; i++) {
        const knot *a = &m->knots.items[sample[i]], *b = &m->knots.items[a->next];
        const avd_point path[] = {a->image, m->probes[2 * i], m->probes[2 * i + 1], b->image};
        before += avd_length(avd_sub(a->source, b->source));
        after += avd_line_length(NULL, path, 4);
        avd_box_include(&box, a->image);
    }
    const double scaled = avd_coordinate_tolerance(&diagram->problem) * after / before;
    m->tolerance = avd_max(m->mapping.tolerance > 0 ? m->mapping.tolerance : scaled,
                           AVD_FINEST_TOLERANCE * avd_box_magnitude(box));
    return status;
}

static bool split_if_bent(mapper *m, uint32_t index, const avd_point *images) {
    const uint32_t last = m->knots.items[index].next, added = (uint32_t)m->knots.count;
    const avd_point a = m->knots.items[index].image, b = m->knots.items[last].image;
    if (avd_max(avd_distance_to_segment(images[0], a, b),
                avd_distance_to_segment(images[1], a, b)) <= PROBE_SHARE * m->tolerance) {
        return true;
    }
    avd_point sources[2];
    thirds(m, index, sources);
    m->knots.items[index].next = added;
    return avd_array_push(&m->knots, (knot){sources[0], images[0], added + 1}) &&
           avd_array_push(&m->knots, (knot){sources[1], images[1], last}) &&
           avd_array_push(&m->still_open, index) && avd_array_push(&m->still_open, added) &&
           avd_array_push(&m->still_open, added + 1);
}

static avd_status densify(mapper *m, avd_error *error) {
    for (int round = 0; round < MOST_ROUNDS && m->open.count; round++) {
        for (size_t first = 0; first < m->open.count; first += BATCH) {
            const size_t count = m->open.count - first < BATCH ? m->open.count - first : BATCH;
            const avd_status status = probe(m, m->open.items + first, count, error);
            if (status != AVD_OK) {
                return status;
            }
            for (size_t i = 0; i < count; i++) {
                if (!split_if_bent(m, m->open.items[first + i], &m->probes[2 * i])) {
                    return avd_fail_memory(error);
                }
            }
            if (m->knots.count - m->graph->points.count > m->max_points) {
                return avd_fail_points(error, m->max_points);
            }
        }
        const avd_indices done = m->open;
        m->open = m->still_open;
        m->still_open = (avd_indices){done.items, 0, done.capacity};
    }
    return AVD_OK;
}

/* Twice the area that the image of the rim encloses, which is negative under a mirroring map. */
static double rim_area(const mapper *m) {
    double area = 0;
    for (size_t i = 0; i < m->graph->edges.count; i++) {
        const avd_stored_edge *e = &m->graph->edges.items[i];
        const knot *knots = m->knots.items;
        for (const knot *k = &knots[e->first]; e->right == AVD_NONE && k->next != AVD_NONE;
             k = &knots[k->next]) {
            area += avd_cross(avd_sub(k->image, knots[0].image),
                              avd_sub(knots[k->next].image, knots[0].image));
        }
    }
    return area;
}

static bool make_sketch(const mapper *m, const avd_diagram *diagram, avd_sketch *sketch) {
    const bool mirrored = rim_area(m) < 0;
    const knot *knots = m->knots.items;
    bool ok = true;
    for (size_t i = 0; ok && i < m->vertices.count; i++) {
        ok = avd_array_push(&sketch->vertices, m->vertices.items[i]);
    }
    for (size_t i = 0; ok && i < diagram->region_sites.count; i++) {
        ok = avd_array_push(&sketch->label_sites, diagram->region_sites.items[i]);
    }
    for (size_t i = 0; ok && i < m->graph->edges.count; i++) {
        const avd_stored_edge *e = &m->graph->edges.items[i];
        avd_sketch_edge edge = {e->from,
                                e->to,
                                mirrored ? e->right : e->left,
                                mirrored ? e->left : e->right,
                                (uint32_t)sketch->bends.count,
                                0};
        if (e->from == AVD_NONE) {
            edge.from = edge.to = (uint32_t)sketch->vertices.count;
            ok = avd_array_push(&sketch->vertices, knots[e->first].image);
        }
        for (const knot *k = &knots[knots[e->first].next]; ok && k->next != AVD_NONE;
             k = &knots[k->next], edge.bend_count++) {
            ok = avd_array_push(&sketch->bends, k->image);
        }
        ok = ok && avd_array_push(&sketch->edges, edge);
    }
    return ok;
}

/* Fills in the sketch, and the frame and tolerance of its problem. */
static avd_status sketch_image(const avd_diagram *diagram, const avd_mapping *mapping,
                               avd_problem *problem, avd_sketch *sketch, avd_error *error) {
    mapper *m = calloc(1, sizeof *m);
    if (!m) {
        return avd_fail_memory(error);
    }
    m->mapping = *mapping;
    m->max_points = problem->max_points;
    m->graph = avd_graph_of_shapes(diagram->shapes.items, diagram->shapes.count);
    avd_status status = m->graph ? map_knots(m, error) : avd_fail_memory(error);
    status = status == AVD_OK ? choose_tolerance(m, diagram, error) : status;
    status = status == AVD_OK ? densify(m, error) : status;
    if (status == AVD_OK && !make_sketch(m, diagram, sketch)) {
        status = avd_fail_memory(error);
    }
    problem->tolerance = m->tolerance * avd_unit_length(mapping->metric);
    problem->frame = avd_box_empty();
    for (size_t i = 0; i < m->knots.count; i++) {
        const avd_point p = m->knots.items[i].image;
        avd_box_include(&problem->frame, (avd_point){avd_flush(p.x), avd_flush(p.y)});
    }
    avd_graph_free(m->graph);
    avd_array_free(&m->knots);
    avd_array_free(&m->vertices);
    avd_array_free(&m->open);
    avd_array_free(&m->still_open);
    free(m);
    return status;
}

avd_status avd_diagram_map(const avd_diagram *diagram, const avd_mapping *mapping,
                           avd_diagram **image, avd_error *error) {
    *image = NULL;
    avd_mapping m = avd_default_mapping();
    if (!avd_struct_read(&m, mapping) || !m.map || !(m.tolerance >= 0)) {
        return avd_fail(error, AVD_ERROR_ARGUMENT,
                        "a mapping must start from avd_default_mapping(), and needs a function and "
                        "a tolerance that is not negative");
    }
    avd_problem problem = diagram->problem;
    problem.metric = m.metric;
    avd_area *area = NULL;
    avd_sketch sketch = {0};
    avd_status status =
        m.area_part_count ? avd_area_create(m.area, m.area_part_count, &area, error) : AVD_OK;
    status = status == AVD_OK ? sketch_image(diagram, &m, &problem, &sketch, error) : status;
    if (status == AVD_OK) {
        status = avd_diagram_derive(diagram, &problem, diagram->width, &sketch, area, image, error);
    }
    if (status == AVD_OK && area) {
        (*image)->problem.frame = area->bounds;
    }
    avd_sketch_free(&sketch);
    avd_area_free(area);
    return status;
}
