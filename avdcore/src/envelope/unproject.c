/* A straight line of the map is a great circle, so a long one gets more points. The map's frame is
 * larger than the problem's, to which the edges are then cut, in blocks that are joined in order.
 */
#include "envelope/unproject.h"

#include "envelope/tour/tour.h"
#include "sites/sites.h"
#include "sketch/frame.h"

enum {
    BLOCK = 1 << 11,
    MOST_PARTS = 16,
    DEEPEST = 12
};

static bool has_equal_terms(const avd_problem *problem, avd_term term) {
    const avd_sites *sites = problem->sites;
    for (size_t i = 1; avd_sites_use(sites, term) && i < problem->member_count; i++) {
        if (avd_sites_value(sites, term, avd_member(problem, i)) !=
            avd_sites_value(sites, term, avd_member(problem, 0))) {
            return false;
        }
    }
    return true;
}

bool avd_gnomonic_takes(avd_gnomonic *map, const avd_problem *problem) {
    const bool tours = avd_sites_are_points(problem->sites) && avd_problem_may_tour(problem);
    if (!avd_metric_ellipsoid(problem->metric) || tours || problem->power || problem->farthest ||
        !has_equal_terms(problem, AVD_TERM_WEIGHT) || !has_equal_terms(problem, AVD_TERM_OFFSET)) {
        return false;
    }
    avd_ruler ground;
    avd_ruler_init(&ground, problem->metric, false, 0, problem->tolerance, problem->frame);
    const double last_band = problem->band_count ? problem->bands[problem->band_count - 1] : 0;
    if (!avd_gnomonic_fit(map, &ground, problem->frame, avd_sites_bounds(problem->sites),
                          avd_max(problem->max_distance, last_band))) {
        return false;
    }
    size_t central = 0;
    for (size_t i = 0; i < problem->member_count && central < problem->order; i++) {
        const avd_part part = avd_sites_part(problem->sites, avd_member(problem, i), 0);
        central += avd_gnomonic_is_central(map, part.points[0]);
    }
    return central == problem->order;
}

typedef struct unprojection {
    const avd_gnomonic *map;
    const avd_problem *problem;
    const avd_sketch *flat;
    avd_sketch *sketch;
    avd_frame frame;
    double allowed; /* radians that a chord may stray from its great circle */
    avd_pieces *blocks;
    atomic_size_t point_count;

    /* A place on the frame's side, for when no edge ends there. Each edge that a ray from it
     * crosses on its way out exchanges one of its labels for the other. */
    avd_point probe;
    _Atomic avd_id probe_label;
} unprojection;

typedef struct place {
    avd_point image, lonlat;
} place;

static place place_of(const unprojection *u, avd_point image) {
    return (place){image, avd_gnomonic_lonlat(u->map, image)};
}

static avd_status move_vertices(void *context, size_t block, size_t worker) {
    (void)worker;
    const unprojection *u = context;
    for (size_t i = block * BLOCK; i < u->flat->vertices.count && i < (block + 1) * BLOCK; i++) {
        u->sketch->vertices.items[i] = place_of(u, u->flat->vertices.items[i]).lonlat;
    }
    return AVD_OK;
}

static int count_parts(const unprojection *u, avd_point from, avd_point to) {
    const avd_point span = avd_sub(to, from);
    const double highest = avd_max(fabs(from.y), fabs(to.y));
    if (!avd_is_short_span(span)) {
        return 2;
    }
    const double stray = avd_swerve(span, highest) / 8;
    if (stray <= u->allowed) {
        return 1;
    }
    const avd_box box =
        avd_box_grown(avd_box_union(avd_box_at(from), avd_box_at(to)), avd_taxicab(span) / 4);
    return avd_boxes_meet(box, u->frame.outer)
               ? (int)avd_min(1.05 * sqrt(stray / u->allowed) + 1, MOST_PARTS)
               : 1;
}

/* Adds the points after `from`, up to and with `to`. */
static bool follow(const unprojection *u, place from, const place *to, int depth,
                   avd_point_array *path) {
    const int parts = depth < DEEPEST ? count_parts(u, from.lonlat, to->lonlat) : 1;
    if (parts == 1 || path->count > u->problem->max_points) {
        return avd_array_push(path, to->lonlat);
    }
    const avd_point start = from.image;
    bool done = true;
    for (int i = 1; i <= parts && done; i++) {
        const place next =
            i < parts ? place_of(u, avd_lerp(start, to->image, (double)i / parts)) : *to;
        done = follow(u, from, &next, depth + 1, path);
        from = next;
    }
    return done;
}

static place vertex_of(const unprojection *u, uint32_t vertex) {
    return (place){u->flat->vertices.items[vertex], u->sketch->vertices.items[vertex]};
}

static bool trace(const unprojection *u, avd_sketch_edge edge, avd_point_array *path) {
    place from = vertex_of(u, edge.from);
    path->count = 0;
    bool done = avd_array_push(path, from.lonlat);
    for (uint32_t i = 0; i <= edge.bend_count && done; i++) {
        const place to = i < edge.bend_count
                             ? place_of(u, u->flat->bends.items[edge.first_bend + i])
                             : vertex_of(u, edge.to);
        done = follow(u, from, &to, 0, path);
        from = to;
    }
    return done;
}

static avd_status move_edges(void *context, size_t block, size_t worker) {
    unprojection *u = context;
    avd_pieces pieces = {0};
    avd_point_array path = {0};
    avd_status status = AVD_OK;
    for (size_t i = block * BLOCK;
         i < u->flat->edges.count && i < (block + 1) * BLOCK && status == AVD_OK; i++) {
        const avd_sketch_edge edge = u->flat->edges.items[i];
        if (!trace(u, edge, &path) ||
            !avd_frame_cut(&u->frame, path.items, path.count, edge, &pieces)) {
            status = AVD_ERROR_MEMORY;
        } else if (path.count > u->problem->max_points ||
                   u->point_count + pieces.bends.count > u->problem->max_points) {
            status = AVD_ERROR_LIMIT;
        }
        for (size_t j = 1; j < path.count; j++) {
            if (avd_winding_step(path.items[j - 1], path.items[j], u->probe)) {
                u->probe_label ^= edge.left ^ edge.right;
            }
        }
    }
    u->point_count += pieces.bends.count;
    u->blocks[block] = pieces;
    avd_array_free(&path);
    return avd_monitor_continue(u->problem->monitor, worker, 1) ? status : AVD_ERROR_CANCELLED;
}

static avd_id label_of_sides(void *context, avd_point anywhere) {
    (void)anywhere;
    return ((unprojection *)context)->probe_label;
}

static bool join_blocks(unprojection *u, size_t count) {
    avd_piece_counts total = {0, 0, 0}, at = total;
    for (size_t block = 0; block < count; block++) {
        total = avd_pieces_after(total, &u->blocks[block]);
    }
    avd_gate *gates = avd_pieces_make_room(total, u->sketch);
    for (size_t block = 0; gates && block < count; block++) {
        avd_pieces_place(&u->blocks[block], at, u->sketch, gates);
        at = avd_pieces_after(at, &u->blocks[block]);
    }
    const bool done = gates && avd_frame_close(&u->frame, gates, total.gates, u->problem->threads,
                                               label_of_sides, u, u->sketch);
    free(gates);
    return done;
}

avd_status avd_unproject(const avd_gnomonic *map, const avd_problem *problem,
                         const avd_sketch *flat, avd_sketch *sketch) {
    const size_t blocks = flat->edges.count / BLOCK + 1;
    unprojection u = {.map = map,
                      .problem = problem,
                      .flat = flat,
                      .sketch = sketch,
                      .frame = avd_frame_of(problem->frame, AVD_GLOBE_MARGIN),
                      .allowed = avd_min(AVD_UNPROJECTING_SHARE * map->tolerance, map->margin / 64),
                      .blocks = calloc(blocks, sizeof *u.blocks),
                      .probe_label = AVD_NONE};
    const avd_box inner = u.frame.inner;
    u.probe = (avd_point){inner.xmin, inner.ymin + (inner.ymax - inner.ymin) / M_E};
    if (!u.blocks || !avd_array_reserve(&sketch->vertices, flat->vertices.count)) {
        free(u.blocks);
        return AVD_ERROR_MEMORY;
    }
    sketch->vertices.count = flat->vertices.count;
    avd_parallel_for(problem->threads, flat->vertices.count / BLOCK + 1, move_vertices, &u);
    avd_status status = avd_parallel_for(problem->threads, blocks, move_edges, &u);
    status = status == AVD_OK && !join_blocks(&u, blocks) ? AVD_ERROR_MEMORY : status;
    for (size_t block = 0; block < blocks; block++) {
        avd_pieces_free(&u.blocks[block]);
    }
    free(u.blocks);
    return status;
}
