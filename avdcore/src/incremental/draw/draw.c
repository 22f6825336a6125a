/* The work is cut into blocks of a fixed size, whose results are joined in order. Straight edges
 * with both ends inside, which are nearly all, go straight to their place in the sketch. */
#include "incremental/draw/draw.h"

#include "base/ids.h"
#include "incremental/draw/outlines.h"

enum {
    BLOCK = 1 << 13
};

#define OUTSIDE AVD_NONE

/* Degrees: a micrometre, some hundred roundings of a vertex. */
#define GLOBE_SPECK 1e-11

/* The margin in the plane, as a part of the largest coordinate: a few roundings. */
#define PLANE_MARGIN (16 * AVD_ROUNDOFF)

avd_plotter avd_plotter_of(const avd_points *points, const avd_globe *globe,
                           const avd_problem *problem) {
    const avd_box box = problem->frame;
    const avd_point low = {box.xmin, box.ymin}, high = {box.xmax, box.ymax};
    const double largest = avd_max(avd_max(-low.x, high.x), avd_max(-low.y, high.y));
    avd_plotter plotter = {
        .points = points,
        .globe = globe,
        .frame = avd_frame_of(box, globe ? AVD_GLOBE_MARGIN : PLANE_MARGIN * largest),
        .focus = {avd_lerp(low, high, 0.5), avd_length(avd_sub(high, low)) / 2, problem->tolerance},
        .max_points = problem->max_points && problem->max_points < UINT32_MAX / 2
                          ? problem->max_points
                          : UINT32_MAX / 2};
    return plotter;
}

typedef struct edge_block {
    avd_pieces pieces;
    size_t plain_count;
    avd_piece_counts first;
} edge_block;

typedef struct painter {
    const avd_drawing *drawing;
    avd_sketch *sketch; /* its vertices are at first those of the diagram, inside or not */
    size_t vertex_count, item_count; /* an item is a triangle or an edge */
    avd_id *ranks; /* of a vertex among those that are inside: at first, those of its block */
    uint32_t *first_ranks; /* of each block */
    bool straight_mesh;    /* the items are triangles, and edges inside are plain */
    edge_block *blocks;
    avd_gate *gates;
    atomic_size_t point_count;
} painter;

static size_t block_count(size_t count) {
    return (count + BLOCK - 1) / BLOCK;
}

static size_t block_end(size_t block, size_t count) {
    return (block + 1) * BLOCK < count ? (block + 1) * BLOCK : count;
}

static const avd_id *sites_of(const avd_drawing *drawing, size_t vertex) {
    return drawing->mesh ? drawing->mesh->triangles.items[vertex].site
                         : drawing->topology->vertices.items[vertex].site;
}

static avd_status place_vertices(void *context, size_t block, size_t worker) {
    painter *p = context;
    const avd_plotter *plotter = &p->drawing->plotter;
    avd_id inside = 0;
    for (size_t i = block * BLOCK; i < block_end(block, p->vertex_count); i++) {
        const avd_id *sites = sites_of(p->drawing, i);
        avd_point place = {INFINITY, INFINITY};
        if (sites[0] != sites[1]) {
            place = plotter->globe ? avd_globe_vertex(plotter, sites)
                                   : avd_plane_vertex(plotter, sites);
        }
        p->sketch->vertices.items[i] = (avd_point){avd_flush(place.x), avd_flush(place.y)};
        p->ranks[i] = avd_frame_holds(&plotter->frame, place) ? inside++ : OUTSIDE;
    }
    p->first_ranks[block + 1] = inside;
    const double part = (double)(block * BLOCK) / (double)p->vertex_count;
    return avd_monitor_continue(p->drawing->monitor, worker, part / 2) ? AVD_OK
                                                                       : AVD_ERROR_CANCELLED;
}

static avd_status number_vertices(void *context, size_t block, size_t worker) {
    (void)worker;
    const painter *p = context;
    const avd_id first = p->first_ranks[block];
    for (size_t i = block * BLOCK, end = block_end(block, p->vertex_count); i < end; i++) {
        p->ranks[i] += p->ranks[i] == OUTSIDE ? 0 : first;
    }
    return AVD_OK;
}

/* The edges of an item; each side's is listed at only one of its two triangles. */
static inline int edges_of(const avd_drawing *drawing, size_t item, avd_topology_edge edges[3]) {
    if (!drawing->mesh) {
        edges[0] = drawing->topology->edges.items[item];
        return 1;
    }
    const avd_triangle t = drawing->mesh->triangles.items[item];
    /* In the plane, the edges of guards and of infinity are out of sight. */
    const uint64_t drawn =
        drawing->plotter.globe ? UINT64_MAX : avd_points_count(drawing->plotter.points);
    int count = 0;
    for (avd_id i = 0; i < 3 && avd_in_use(&t); i++) {
        const avd_id p = t.site[avd_next(i)], q = t.site[avd_previous(i)];
        edges[count] = (avd_topology_edge){p, q, t.twin[i] >> 2, (avd_id)item, 0};
        count += (p < q) & (q < drawn);
    }
    return count;
}

static inline bool is_plain(const painter *p, avd_topology_edge bisector) {
    const avd_plotter *plotter = &p->drawing->plotter;
    const avd_point *places = p->sketch->vertices.items;
    return p->ranks[bisector.from] != OUTSIDE && p->ranks[bisector.to] != OUTSIDE &&
           (plotter->globe
                ? avd_globe_is_straight(plotter, places[bisector.from], places[bisector.to])
                : plotter->points->weighting != AVD_ADDITIVE);
}

static inline avd_id label_of(const painter *p, avd_id site) {
    return p->drawing->outlines ? site : p->drawing->plotter.points->numbers.items[site];
}

static inline avd_sketch_edge edge_of(const painter *p, size_t item, avd_topology_edge bisector) {
    const avd_drawing *drawing = p->drawing;
    avd_sketch_edge edge = {.from = p->ranks[bisector.from], .to = p->ranks[bisector.to]};
    if (drawing->labels) {
        edge.left = drawing->labels[2 * item];
        edge.right = drawing->labels[2 * item + 1];
    } else {
        edge.left = label_of(p, bisector.p);
        edge.right = bisector.q == AVD_INFINITY ? drawing->plotter.globe->pole_number
                                                : label_of(p, bisector.q);
    }
    return edge;
}

static avd_status trace_edge(painter *p, size_t item, avd_topology_edge bisector,
                             avd_point_array paths[2], avd_pieces *pieces) {
    const avd_plotter *plotter = &p->drawing->plotter;
    const avd_point *places = p->sketch->vertices.items;
    const avd_end ends[] = {{sites_of(p->drawing, bisector.from), places[bisector.from]},
                            {sites_of(p->drawing, bisector.to), places[bisector.to]}};
    const avd_sketch_edge edge = edge_of(p, item, bisector);
    const bool reversed = plotter->points->reversed;
    const avd_status status =
        plotter->globe ? avd_globe_trace(plotter, bisector.p, bisector.q, ends, paths)
                       : avd_plane_trace(plotter, reversed ? bisector.q : bisector.p,
                                         reversed ? bisector.p : bisector.q, ends, paths);
    if (status != AVD_OK) {
        return status;
    }
    const bool cut = plotter->globe
                         ? avd_globe_cut(&plotter->frame, paths, &paths[1], edge, pieces)
                         : avd_frame_cut(&plotter->frame, paths->items, paths->count, edge, pieces);
    return cut ? AVD_OK : AVD_ERROR_MEMORY;
}

/* Counts the points drawn since the last call, and asks the monitor. */
static avd_status account(painter *p, size_t drawn, size_t item, size_t worker) {
    if (atomic_fetch_add(&p->point_count, drawn) + drawn > p->drawing->plotter.max_points) {
        return AVD_ERROR_LIMIT;
    }
    const double part = (double)item / (double)p->item_count;
    return avd_monitor_continue(p->drawing->monitor, worker, (1 + part) / 2) ? AVD_OK
                                                                             : AVD_ERROR_CANCELLED;
}

/* Whether all three edges of a triangle are plain. */
static inline bool is_inland(const painter *p, size_t item) {
    const avd_id *twin = p->drawing->mesh->triangles.items[item].twin;
    return p->ranks[item] != OUTSIDE && p->ranks[twin[0] >> 2] != OUTSIDE &&
           p->ranks[twin[1] >> 2] != OUTSIDE && p->ranks[twin[2] >> 2] != OUTSIDE;
}

static inline bool is_between_outlines(const painter *p, size_t item) {
    const avd_outlines *outlines = &p->sketch->outlines;
    const avd_id *sites = sites_of(p->drawing, item);
    return outlines->lack_edges && p->ranks[item] != OUTSIDE && outlines->of[sites[0] + 1] &&
           outlines->of[sites[1] + 1] && outlines->of[sites[2] + 1];
}

static inline size_t count_inland(const avd_id site[3]) {
    return (size_t)(site[0] < site[1]) + (site[1] < site[2]) + (site[2] < site[0]);
}

static avd_status trace_block(void *context, size_t block, size_t worker) {
    painter *p = context;
    edge_block result = {0};
    avd_point_array paths[2] = {{0}, {0}};
    avd_status status = AVD_OK;
    size_t counted = 0;
    const size_t end = block_end(block, p->item_count);
    for (size_t item = block * BLOCK; item < end && status == AVD_OK; item++) {
        avd_topology_edge edges[3];
        const bool is_left_out = is_between_outlines(p, item);
        const bool inland = !is_left_out && p->straight_mesh && is_inland(p, item);
        const int count = is_left_out || inland ? 0 : edges_of(p->drawing, item, edges);
        result.plain_count += inland ? count_inland(sites_of(p->drawing, item)) : 0;
        for (int i = 0; i < count && status == AVD_OK; i++) {
            if (is_plain(p, edges[i])) {
                result.plain_count++;
            } else {
                status = trace_edge(p, item, edges[i], paths, &result.pieces);
            }
        }
        const size_t drawn = result.pieces.bends.count + result.pieces.gates.count;
        if (status == AVD_OK && (drawn - counted > (size_t)8 * BLOCK || item + 1 == end)) {
            status = account(p, drawn - counted, item, worker);
            counted = drawn;
        }
    }
    p->blocks[block] = result;
    avd_array_free(&paths[0]);
    avd_array_free(&paths[1]);
    return status;
}

/* An inland triangle lists one or two edges, which cannot be predicted. So it writes the doubtful
 * one first, and the sure one behind it or over it. */
static inline avd_sketch_edge *write_inland(const painter *p, size_t item, avd_sketch_edge *edge) {
    const avd_triangle *t = &p->drawing->mesh->triangles.items[item];
    const avd_id last = (t->site[2] < t->site[0]) & (t->site[2] < t->site[1]);
    const avd_id lowest = 2 * last + ((t->site[1] < t->site[0]) & ~last);
    const avd_id middle = avd_next(lowest), third = avd_previous(lowest);
    const avd_id to = p->ranks[item], shared = label_of(p, t->site[middle]);
    *edge = (avd_sketch_edge){.from = p->ranks[t->twin[lowest] >> 2],
                              .to = to,
                              .left = shared,
                              .right = label_of(p, t->site[third])};
    edge += t->site[middle] < t->site[third];
    *edge = (avd_sketch_edge){.from = p->ranks[t->twin[third] >> 2],
                              .to = to,
                              .left = label_of(p, t->site[lowest]),
                              .right = shared};
    return edge + 1;
}

static void write_block(const painter *p, size_t block) {
    edge_block *b = &p->blocks[block];
    avd_pieces_place(&b->pieces, b->first, p->sketch, p->gates);
    avd_sketch_edge *edge = p->sketch->edges.items + b->first.edges + b->pieces.edges.count;
    avd_pieces_free(&b->pieces);
    const size_t end = b->plain_count ? block_end(block, p->item_count) : 0;
    for (size_t item = block * BLOCK; item < end; item++) {
        if (is_between_outlines(p, item)) {
            continue;
        }
        if (p->straight_mesh && is_inland(p, item)) {
            edge = write_inland(p, item, edge);
            continue;
        }
        avd_topology_edge edges[3];
        const int count = edges_of(p->drawing, item, edges);
        for (int i = 0; i < count; i++) {
            if (is_plain(p, edges[i])) {
                *edge++ = edge_of(p, item, edges[i]);
            }
        }
    }
}

static void drop_outer_vertices(const painter *p) {
    avd_point *vertices = p->sketch->vertices.items;
    size_t kept = 0;
    for (size_t i = 0; i < p->vertex_count; i++) {
        vertices[kept] = vertices[i];
        kept += p->ranks[i] != OUTSIDE;
    }
    p->sketch->vertices.count = kept;
}

/* In the plane no edge asks where its vertices are, so they can move meanwhile. */
static avd_status write_task(void *context, size_t task, size_t worker) {
    (void)worker;
    const painter *p = context;
    if (task > 0) {
        write_block(p, task - 1);
    } else if (!p->drawing->plotter.globe) {
        drop_outer_vertices(p);
    }
    return AVD_OK;
}

static avd_status join_blocks(painter *p) {
    avd_sketch *sketch = p->sketch;
    avd_piece_counts total = {0, 0, 0};
    for (size_t block = 0; block < block_count(p->item_count); block++) {
        edge_block *b = &p->blocks[block];
        b->first = total;
        total = avd_pieces_after(total, &b->pieces);
        total.edges += b->plain_count;
    }
    p->gates = avd_pieces_make_room(total, sketch);
    if (!p->gates) {
        return AVD_ERROR_MEMORY;
    }
    avd_parallel_for(p->item_count > BLOCK ? p->drawing->threads : 1,
                     block_count(p->item_count) + 1, write_task, p);
    if (p->drawing->plotter.globe) {
        drop_outer_vertices(p);
    }
    return avd_frame_close(&p->drawing->plotter.frame, p->gates, total.gates, p->drawing->threads,
                           p->drawing->sole, p->drawing->context, sketch)
               ? AVD_OK
               : AVD_ERROR_MEMORY;
}

/* Above order 1, sites on one circle that rounding has put off it leave specks of regions around
 * its centre, which is at every corner of a graticule. Their vertices are put on one place. */
static bool collapse_specks(const painter *p) {
    avd_point *places = p->sketch->vertices.items;
    avd_id *parents = avd_allocate(p->vertex_count, sizeof *parents);
    if (!parents) {
        return false;
    }
    for (avd_id i = 0; i < p->vertex_count; i++) {
        parents[i] = i;
    }
    for (size_t i = 0; i < p->item_count; i++) {
        const avd_topology_edge edge = p->drawing->topology->edges.items[i];
        const avd_point step = avd_sub(places[edge.to], places[edge.from]);
        if (fabs(step.x) + fabs(step.y) < GLOBE_SPECK && p->ranks[edge.from] != OUTSIDE &&
            p->ranks[edge.to] != OUTSIDE) {
            parents[avd_ids_root(parents, edge.from)] = avd_ids_root(parents, edge.to);
        }
    }
    for (avd_id i = 0; i < p->vertex_count; i++) {
        places[i] = places[avd_ids_root(parents, i)];
    }
    free(parents);
    return true;
}

static avd_status paint(painter *p) {
    const size_t threads = p->drawing->threads, vertex_blocks = block_count(p->vertex_count);
    avd_status status = avd_parallel_for(threads, vertex_blocks, place_vertices, p);
    if (status != AVD_OK) {
        return status;
    }
    if (p->drawing->plotter.globe && p->drawing->labels && !p->drawing->mesh &&
        !collapse_specks(p)) {
        return AVD_ERROR_MEMORY;
    }
    for (size_t block = 0; block < vertex_blocks; block++) {
        p->first_ranks[block + 1] += p->first_ranks[block];
    }
    avd_parallel_for(threads, vertex_blocks, number_vertices, p);
    if (p->drawing->outlines && !avd_outline_mesh(p->drawing->mesh, p->sketch->vertices.items,
                                                  p->ranks, threads, &p->sketch->outlines)) {
        return AVD_ERROR_MEMORY;
    }
    p->sketch->outlines.lack_edges &= !p->drawing->needs_all_edges;
    atomic_init(&p->point_count, p->first_ranks[vertex_blocks]);
    status = avd_parallel_for(threads, block_count(p->item_count), trace_block, p);
    return status == AVD_OK ? join_blocks(p) : status;
}

avd_status avd_draw_sketch(const avd_drawing *drawing, avd_sketch *sketch) {
    painter p = {.drawing = drawing, .sketch = sketch};
    p.vertex_count =
        drawing->mesh ? drawing->mesh->triangles.count : drawing->topology->vertices.count;
    p.item_count = drawing->mesh ? p.vertex_count : drawing->topology->edges.count;
    p.straight_mesh = drawing->mesh && !drawing->plotter.globe &&
                      drawing->plotter.points->weighting != AVD_ADDITIVE;
    p.ranks = avd_allocate(p.vertex_count, sizeof *p.ranks);
    p.first_ranks = calloc(block_count(p.vertex_count) + 1, sizeof *p.first_ranks);
    p.blocks = calloc(block_count(p.item_count) + 1, sizeof *p.blocks);
    const bool ready = p.ranks && p.first_ranks && p.blocks &&
                       avd_array_reserve(&sketch->vertices, p.vertex_count);
    const avd_status status = ready ? paint(&p) : AVD_ERROR_MEMORY;
    for (size_t block = 0; p.blocks && block < block_count(p.item_count); block++) {
        avd_pieces_free(&p.blocks[block].pieces);
    }
    free(p.ranks);
    free(p.first_ranks);
    free(p.blocks);
    free(p.gates);
    return status;
}
