/* Cuts segments where they meet, in doubles.
 *
 * A crossing is rounded, which bends both segments and may make new crossings, so the work is
 * repeated until an exact sweep finds none. Each cut leaves strictly shorter segments, of which
 * doubles have finitely many. To end soon, later rounds bend a segment through a nearby end of the
 * other instead of making a new point, which draws nearly parallel bundles together. */
#include "sketch/overlay.h"

#include "base/box_tree.h"
#include "base/error.h"
#include "base/sort.h"

/* Rounds without snapping, which keep every point on its segments to the last bit. */
#define PLAIN_ROUNDS 2
/* By then the reach of snapping, which doubles every other round, exceeds any segment. */
#define MOST_ROUNDS 120

typedef struct cut {
    uint32_t span, point;
} cut;

typedef struct noder {
    avd_overlay *overlay;
    avd_indices suspects; /* spans */
    AVD_ARRAY(cut) cuts;
    bool marked;  /* the suspects are those of the caller, and are not tried against each other */
    double reach; /* of snapping, as a share of the largest coordinate at hand */
} noder;

static inline bool piece_precedes(const avd_overlay_piece *a, const avd_overlay_piece *b,
                                  const void *context) {
    const avd_point *points = context;
    return avd_same(points[a->from], points[b->from])
               ? avd_before(points[a->to], points[b->to])
               : avd_before(points[a->from], points[b->from]);
}

AVD_DEFINE_SORT(sort_pieces, avd_overlay_piece, piece_precedes)

/* Points near a span are ordered by the coordinate along which it runs most, which is exact. */
static inline bool cut_precedes(const cut *a, const cut *b, const void *context) {
    if (a->span != b->span) {
        return a->span < b->span;
    }
    const avd_overlay *overlay = context;
    const avd_span *span = &overlay->spans.items[a->span];
    const avd_point run = avd_sub(span->high, span->low);
    const avd_point step =
        avd_sub(overlay->points->items[b->point], overlay->points->items[a->point]);
    if (step.y == 0 || (step.x != 0 && run.x >= fabs(run.y))) {
        return step.x > 0;
    }
    return (step.y > 0) == (run.y >= 0);
}

AVD_DEFINE_SORT(sort_cuts, cut, cut_precedes)

/* Turns every piece the way of the sweep, and gives those that coincide one span. */
static bool gather_spans(avd_overlay *overlay) {
    const avd_point *points = overlay->points->items;
    avd_overlay_piece *pieces = overlay->pieces.items;
    size_t count = 0;
    for (size_t i = 0; i < overlay->pieces.count; i++) {
        const avd_overlay_piece p = pieces[i];
        if (avd_before(points[p.from], points[p.to])) {
            pieces[count++] = p;
        } else if (avd_before(points[p.to], points[p.from])) {
            pieces[count++] = (avd_overlay_piece){
                p.to, p.from, p.right, p.left, p.right_foreign, p.left_foreign, p.suspect, p.cut};
        }
    }
    overlay->pieces.count = count;
    if (!sort_pieces(pieces, count, points) || !avd_array_reserve(&overlay->spans, count) ||
        !avd_array_reserve(&overlay->first_piece, count + 1)) {
        return false;
    }
    overlay->spans.count = 0;
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || piece_precedes(&pieces[i - 1], &pieces[i], points)) {
            overlay->first_piece.items[overlay->spans.count] = (uint32_t)i;
            overlay->spans.items[overlay->spans.count++] =
                (avd_span){points[pieces[i].from], points[pieces[i].to]};
        }
    }
    overlay->first_piece.items[overlay->spans.count] = (uint32_t)count;
    return true;
}

static bool take_marked_suspects(noder *n) {
    avd_overlay *overlay = n->overlay;
    for (uint32_t span = 0; span < overlay->spans.count; span++) {
        const avd_overlay_piece *first = &overlay->pieces.items[overlay->first_piece.items[span]];
        if (first->suspect && !avd_array_push(&n->suspects, span)) {
            return false;
        }
    }
    return true;
}

static bool sweep_for_suspects(noder *n) {
    avd_sweep *sweep = &n->overlay->sweep;
    if (!avd_sweep_start(sweep, n->overlay->spans.items, n->overlay->spans.count)) {
        return false;
    }
    avd_sweep_run(sweep);
    for (size_t i = 0; i < sweep->ejected.count; i++) {
        if (!avd_array_push(&n->suspects, sweep->ejected.items[i])) {
            return false;
        }
    }
    return true;
}

/* Where two spans cross at a point inside both, rounded into the box of each. */
static avd_point crossing(const avd_span *s, const avd_span *t) {
    if (avd_span_length(t) < avd_span_length(s)) {
        const avd_span *shorter = t;
        t = s;
        s = shorter;
    }
    const double low = fabs(avd_twice_area(t->low, t->high, s->low));
    const double high = fabs(avd_twice_area(t->low, t->high, s->high));
    const avd_point p = low < high ? avd_lerp(s->low, s->high, low / (low + high))
                                   : avd_lerp(s->high, s->low, high / (low + high));
    const avd_box a = avd_span_box(s), b = avd_span_box(t);
    return (avd_point){avd_flush(avd_clamp(p.x, avd_max(a.xmin, b.xmin), avd_min(a.xmax, b.xmax))),
                       avd_flush(avd_clamp(p.y, avd_max(a.ymin, b.ymin), avd_min(a.ymax, b.ymax)))};
}

/* How far a span must bend to pass a point; infinite unless the point lies beside it. */
static double detour(const avd_span *s, avd_point p) {
    const avd_point run = avd_sub(s->high, s->low);
    if (avd_dot(avd_sub(p, s->low), run) <= 0 || avd_dot(avd_sub(p, s->high), run) >= 0) {
        return INFINITY;
    }
    return fabs(avd_twice_area(s->low, s->high, p)) / avd_length(run);
}

/* Records the cuts that part two spans that clash. */
static bool part(noder *n, uint32_t a, uint32_t b) {
    avd_overlay *overlay = n->overlay;
    const avd_span *spans = overlay->spans.items;
    const avd_overlay_piece *of_a = &overlay->pieces.items[overlay->first_piece.items[a]];
    const avd_overlay_piece *of_b = &overlay->pieces.items[overlay->first_piece.items[b]];
    const cut through_ends[] = {{a, of_b->from}, {a, of_b->to}, {b, of_a->from}, {b, of_a->to}};
    const size_t cuts_before = n->cuts.count;
    double least = n->reach * avd_box_magnitude(
                                  avd_box_union(avd_span_box(&spans[a]), avd_span_box(&spans[b])));
    const cut *snap = NULL;
    for (int i = 0; i < 4; i++) {
        const avd_span *s = &spans[through_ends[i].span];
        const avd_point p = overlay->points->items[through_ends[i].point];
        if (avd_before(s->low, p) && avd_before(p, s->high) && avd_side(s->low, s->high, p) == 0 &&
            !avd_array_push(&n->cuts, through_ends[i])) {
            return false;
        }
        const double bend = least > 0 ? detour(s, p) : INFINITY;
        if (bend < least) {
            least = bend;
            snap = &through_ends[i];
        }
    }
    if (n->cuts.count > cuts_before) {
        return true;
    }
    if (snap) {
        return avd_array_push(&n->cuts, *snap);
    }
    const uint32_t point = (uint32_t)overlay->points->count;
    return avd_array_push(overlay->points, crossing(&spans[a], &spans[b])) &&
           avd_array_push(&n->cuts, (cut){a, point}) && avd_array_push(&n->cuts, (cut){b, point});
}

static avd_box suspect_box(const void *context, size_t item) {
    const noder *n = context;
    return avd_span_box(&n->overlay->spans.items[n->suspects.items[item]]);
}

static avd_status cut_against_suspects(noder *n, const avd_box_tree *tree, const bool *is_suspect,
                                       avd_error *error) {
    const avd_overlay *overlay = n->overlay;
    const avd_span *spans = overlay->spans.items;
    for (uint32_t a = 0; a < overlay->spans.count; a++) {
        if (n->marked && is_suspect[a]) {
            continue;
        }
        avd_box_search search =
            avd_box_tree_search(tree, avd_span_box(&spans[a]), avd_box_on_line, &spans[a]);
        for (uint32_t item; (item = avd_box_search_next(&search)) != AVD_NONE;) {
            const uint32_t b = n->suspects.items[item];
            if ((a < b || !is_suspect[a]) && avd_spans_clash(&spans[a], &spans[b]) &&
                !part(n, a, b)) {
                return avd_fail_memory(error);
            }
        }
        if (overlay->points->count > overlay->max_points || n->cuts.count > overlay->max_points) {
            return avd_fail_points(error, overlay->max_points);
        }
        if (a % 4096 == 0 && !avd_monitor_continue(overlay->monitor, 0, 0)) {
            return avd_fail_cancelled(error);
        }
    }
    return AVD_OK;
}

static avd_status find_cuts(noder *n, avd_error *error) {
    avd_box_tree tree;
    bool *is_suspect = calloc(n->overlay->spans.count + 1, sizeof *is_suspect);
    const bool ok = avd_box_tree_build(&tree, n->suspects.count, suspect_box, n) && is_suspect;
    for (size_t i = 0; ok && i < n->suspects.count; i++) {
        is_suspect[n->suspects.items[i]] = true;
    }
    const avd_status status =
        ok ? cut_against_suspects(n, &tree, is_suspect, error) : avd_fail_memory(error);
    avd_box_tree_free(&tree);
    free(is_suspect);
    return status;
}

/* Each cut takes the front off every piece of its span. */
static bool apply_cuts(noder *n) {
    avd_overlay *overlay = n->overlay;
    if (!sort_cuts(n->cuts.items, n->cuts.count, overlay)) {
        return false;
    }
    for (size_t i = 0; i < n->cuts.count; i++) {
        const cut c = n->cuts.items[i];
        const avd_point at = overlay->points->items[c.point];
        const avd_span *span = &overlay->spans.items[c.span];
        if (avd_same(at, span->low) || avd_same(at, span->high)) {
            continue;
        }
        const uint32_t *range = &overlay->first_piece.items[c.span];
        for (uint32_t p = range[0]; p < range[1]; p++) {
            overlay->pieces.items[p].cut = true;
            avd_overlay_piece front = overlay->pieces.items[p];
            front.to = overlay->pieces.items[p].from = c.point;
            if (!avd_array_push(&overlay->pieces, front)) {
                return false;
            }
        }
    }
    return true;
}

static avd_status run_rounds(noder *n, avd_error *error) {
    for (int round = 0; round < MOST_ROUNDS; round++) {
        n->suspects.count = n->cuts.count = 0;
        n->reach = round < PLAIN_ROUNDS ? 0 : ldexp(DBL_EPSILON, (round - PLAIN_ROUNDS) / 2);
        if (!gather_spans(n->overlay) || (round == 0 && !take_marked_suspects(n))) {
            return avd_fail_memory(error);
        }
        n->marked = n->suspects.count != 0;
        if (!n->marked && !sweep_for_suspects(n)) {
            return avd_fail_memory(error);
        }
        if (n->suspects.count == 0) {
            return AVD_OK;
        }
        const avd_status status = find_cuts(n, error);
        if (status != AVD_OK) {
            return status;
        }
        if (!apply_cuts(n)) {
            return avd_fail_memory(error);
        }
    }
    return avd_fail(error, AVD_ERROR_INTERNAL, "borders that cross could not be parted");
}

avd_status avd_overlay_node(avd_overlay *overlay, avd_error *error) {
    noder n = {.overlay = overlay};
    const avd_status status = run_rounds(&n, error);
    avd_array_free(&n.suspects);
    avd_array_free(&n.cuts);
    return status;
}
