/* Lays walls, sites and the frame over each other, and triangulates them. */
#include "travel/barriers/terrain.h"

#include "base/sort.h"
#include "sites/sites.h"
#include "travel/barriers/view.h"
#include "travel/barriers/weld.h"

/* What a piece stands for. A site's line is twice its number, and its ring one more. */
#define COAST_PIECE (2 * AVD_COAST + 1)
#define FENCE_PIECE (2 * AVD_COAST)
#define FRAME_PIECE AVD_NONE

/* The box of the triangulation is this share wider than all that it holds, on each side. */
#define MARGIN_SHARE 0.125

/* Keeps the numbers of halves within 32 bits. */
#define MOST_POINTS 200000000U

typedef struct builder {
    avd_terrain *terrain;
    const avd_problem *problem;
    avd_point_array points;
    avd_overlay overlay;
    AVD_ARRAY(avd_part) parts; /* of the site at hand */
    avd_id *numbers;           /* of the points in the triangulation */
    AVD_ARRAY(avd_border_mark) marks;
} builder;

static avd_overlay_piece piece_of(uint32_t label) {
    return (avd_overlay_piece){.left = label, .right = AVD_NONE};
}

static bool lay_walls(builder *b) {
    const avd_barriers *barriers = b->problem->barriers;
    bool ok = true;
    for (size_t i = 0; ok && i < barriers->points.count; i++) {
        ok = avd_array_push(&b->points, barriers->points.items[i]);
    }
    for (size_t i = 0; ok && i < barriers->walls.count; i++) {
        avd_overlay_piece piece = piece_of(i < barriers->coast_count ? COAST_PIECE : FENCE_PIECE);
        piece.from = barriers->walls.items[i].from;
        piece.to = barriers->walls.items[i].to;
        ok = avd_array_push(&b->overlay.pieces, piece);
    }
    return ok;
}

/* One point, one line, or a shell with its holes. Its first point is a source too, since welding
 * may leave nothing else of it. */
static bool lay_shape(builder *b, avd_id site, const avd_part *parts, size_t count) {
    avd_point start = parts->points[0];
    const double depth = b->problem->has_bridges
                             ? 0
                             : avd_barriers_depth_of(b->problem->barriers, parts, count, &start);
    if (isnan(depth) || (b->problem->snap > 0 && depth > b->problem->snap)) {
        return !isnan(depth);
    }
    const avd_part landed = {AVD_PART_POINTS, &start, 1};
    const avd_site_point source = {site, (avd_id)b->points.count, AVD_NONE};
    bool ok = avd_array_push(&b->terrain->sources, source);
    for (size_t i = 0; ok && i < (depth > 0 ? 1 : count); i++) {
        ok = avd_lay_part(&b->overlay, depth > 0 ? landed : parts[i],
                          piece_of(2 * site + (parts[i].kind >= AVD_PART_SHELL)));
    }
    return ok;
}

static bool lay_site(builder *b, avd_id site) {
    const avd_sites *sites = b->problem->sites;
    bool ok = true;
    b->parts.count = 0;
    for (size_t i = 0; ok && i < avd_sites_part_count(sites, site); i++) {
        ok = avd_array_push(&b->parts, avd_sites_part(sites, site, i));
    }
    for (size_t first = 0, end = 1; ok && first < b->parts.count; first = end++) {
        const avd_part *part = &b->parts.items[first];
        while (part->kind == AVD_PART_SHELL && end < b->parts.count &&
               b->parts.items[end].kind == AVD_PART_HOLE) {
            end++;
        }
        for (size_t i = 0; ok && part->kind == AVD_PART_POINTS && i < part->count; i++) {
            ok = lay_shape(b, site, &(avd_part){AVD_PART_POINTS, part->points + i, 1}, 1);
        }
        ok = ok && (part->kind == AVD_PART_POINTS || lay_shape(b, site, part, end - first));
    }
    return ok;
}

/* The frame is not welded, and so stays straight. */
static bool lay_all(builder *b) {
    const avd_problem *p = b->problem;
    const size_t anchors = p->barriers->points.count;
    bool ok = lay_walls(b);
    for (size_t i = 0; ok && i < p->member_count; i++) {
        ok = lay_site(b, avd_member(p, i));
    }
    const avd_box f = p->frame;
    const avd_point ring[5] = {
        {f.xmin, f.ymin}, {f.xmax, f.ymin}, {f.xmax, f.ymax}, {f.xmin, f.ymax}, {f.xmin, f.ymin}};
    return ok && avd_weld(&b->overlay, anchors, p->barriers->gap) &&
           (f.xmin > f.xmax ||
            avd_lay_part(&b->overlay, (avd_part){AVD_PART_LINE, ring, 5}, piece_of(FRAME_PIECE)));
}

/* Sets up the ruler, and moves the points to its origin, which is exact. Returns their box. */
static avd_box localize(builder *b) {
    const avd_problem *p = b->problem;
    avd_ruler *ruler = &b->terrain->ruler;
    avd_box box = avd_box_union(avd_box_of(b->points.items, b->points.count), p->sites->bounds);
    const double size = avd_max(box.xmax - box.xmin, box.ymax - box.ymin);
    const double margin = avd_max(MARGIN_SHARE * size, 0x1p-30 * avd_box_magnitude(box));
    box = avd_box_grown(box, margin > 0 ? margin : 1);
    avd_ruler_init(ruler, NULL, p->power, p->max_distance, p->tolerance, box);
    ruler->ops = &avd_view_ops;
    for (size_t i = 0; i < b->points.count; i++) {
        b->points.items[i] = avd_sub(b->points.items[i], ruler->origin);
    }
    return avd_box_from(box, ruler->origin);
}

static bool note_half(builder *b, avd_id half, uint32_t label) {
    avd_terrain *s = b->terrain;
    avd_half *halves = s->cdt.halves.items;
    if (label == FRAME_PIECE) {
        return true;
    }
    if (label % 2 && !avd_array_push(&b->marks, (avd_border_mark){half, label / 2})) {
        return false;
    }
    if (label >= FENCE_PIECE) {
        halves[half].is_wall = halves[half ^ 1].is_wall = true;
        return true;
    }
    s->has_polygons |= label % 2;
    return avd_array_push(&s->sources, (avd_site_point){label / 2, halves[half].tail, half}) &&
           avd_array_push(&s->sources,
                          (avd_site_point){label / 2, halves[half ^ 1].tail, half ^ 1});
}

/* Noding may have turned a piece round, with its label. */
static bool fix_piece(builder *b, const avd_overlay_piece *piece) {
    avd_cdt *cdt = &b->terrain->cdt;
    const bool is_turned = piece->left == AVD_NONE;
    for (avd_id from = b->numbers[piece->from], to = b->numbers[piece->to]; from != to;) {
        const avd_id half = avd_cdt_fix(cdt, from, to);
        if (half == AVD_NONE ||
            !note_half(b, half ^ is_turned, is_turned ? piece->right : piece->left)) {
            return false;
        }
        from = cdt->halves.items[half ^ 1].tail;
    }
    return true;
}

static inline bool source_precedes(const avd_site_point *a, const avd_site_point *b,
                                   const void *context) {
    (void)context;
    return a->site != b->site     ? a->site < b->site
           : a->point != b->point ? a->point < b->point
                                  : a->half < b->half;
}

AVD_DEFINE_SORT(sort_sources, avd_site_point, source_precedes)

/* Drops repeats, and the points that lie on their site's own lines. */
static bool tidy_sources(avd_terrain *s) {
    const size_t points = s->cdt.points.count;
    avd_site_point *sources = s->sources.items;
    bool *is_taken = calloc(points, sizeof *is_taken);
    s->is_shared = calloc(points, sizeof *s->is_shared);
    const bool ok = is_taken && s->is_shared && sort_sources(sources, s->sources.count, NULL);
    size_t kept = 0;
    for (size_t i = 0; ok && i < s->sources.count; i++) {
        const avd_site_point source = sources[i], *last = kept ? &sources[kept - 1] : NULL;
        if (!last || last->site != source.site || last->point != source.point) {
            s->is_shared[source.point] = is_taken[source.point];
            is_taken[source.point] = true;
        } else if (last->half == source.half || source.half == AVD_NONE) {
            continue;
        }
        sources[kept++] = source;
    }
    s->sources.count = kept;
    free(is_taken);
    return ok;
}

static bool copy_tariffs(avd_terrain *s, const avd_sites *sites) {
    s->site_count = sites->count;
    s->tariffs = avd_allocate(sites->count, sizeof *s->tariffs);
    for (avd_id site = 0; s->tariffs && site < sites->count; site++) {
        const double radius = avd_sites_value(sites, AVD_TERM_RADIUS, site);
        s->tariffs[site] = (avd_tariff){
            1 / avd_sites_value(sites, AVD_TERM_WEIGHT, site),
            s->ruler.power ? -radius * radius : -avd_sites_value(sites, AVD_TERM_OFFSET, site)};
    }
    return s->tariffs != NULL;
}

static avd_status triangulate(builder *b) {
    avd_terrain *s = b->terrain;
    const avd_problem *p = b->problem;
    const avd_box box = localize(b);
    b->numbers = avd_allocate(b->points.count, sizeof *b->numbers);
    avd_status status = b->numbers ? avd_cdt_build(&s->cdt, box, b->points.items, b->points.count,
                                                   p->monitor, b->numbers)
                                   : AVD_ERROR_MEMORY;
    if (status != AVD_OK) {
        return status;
    }
    for (size_t i = 0; i < s->sources.count; i++) {
        s->sources.items[i].point = b->numbers[s->sources.items[i].point];
    }
    bool ok = true;
    for (size_t i = 0; ok && i < b->overlay.pieces.count; i++) {
        ok = fix_piece(b, &b->overlay.pieces.items[i]);
    }
    ok = ok && avd_terrain_zone(s, b->marks.items, b->marks.count, p->barriers->is_enclosed);
    status = ok ? avd_cdt_refine(&s->cdt, s->is_blocked.items, p->monitor) : AVD_ERROR_MEMORY;
    return status != AVD_OK ||
                   (avd_terrain_find_corners(s) && tidy_sources(s) && copy_tariffs(s, p->sites))
               ? status
               : AVD_ERROR_MEMORY;
}

avd_status avd_terrain_build(avd_terrain *terrain, const avd_problem *problem, avd_error *error) {
    builder b = {.terrain = terrain, .problem = problem};
    b.overlay =
        (avd_overlay){.points = &b.points,
                      .max_points = (size_t)avd_min((double)problem->max_points, MOST_POINTS),
                      .monitor = problem->monitor};
    if (problem->metric) {
        return avd_fail(error, AVD_ERROR_UNSUPPORTED, "barriers need Euclidean distance");
    }
    avd_status status = lay_all(&b) ? avd_overlay_node(&b.overlay, error) : avd_fail_memory(error);
    avd_sweep_free(&b.overlay.sweep);
    b.overlay.sweep = (avd_sweep){0};
    if (status == AVD_OK && b.points.count > b.overlay.max_points) {
        status = avd_fail_points(error, b.overlay.max_points);
    }
    status = status == AVD_OK ? avd_explain(triangulate(&b), error) : status;
    avd_overlay_free(&b.overlay);
    avd_array_free(&b.points);
    avd_array_free(&b.parts);
    avd_array_free(&b.marks);
    free(b.numbers);
    return status;
}

void avd_terrain_free(avd_terrain *terrain) {
    avd_cdt_free(&terrain->cdt);
    avd_array_free(&terrain->is_blocked);
    avd_array_free(&terrain->cover_start);
    avd_array_free(&terrain->covers);
    avd_array_free(&terrain->sources);
    free(terrain->corner_of);
    free(terrain->is_shared);
    free(terrain->tariffs);
}
