/* Winding numbers pass upwards: those above a span are those above the span under it, plus the
 * labels of its own pieces. No faces need to be traced. */
#include "sketch/overlay.h"

#include "base/error.h"

#include <string.h>

/* A stretch of labeller.pool. */
typedef struct stretch {
    size_t first, count;
} stretch;

typedef struct face {
    stretch windings, owners;
} face;

typedef struct labeller {
    const avd_overlay *overlay;
    avd_face_rule *rule;
    void *context;
    avd_windings pool, sum;
    face *above; /* each span */
    avd_edges *edges;
} labeller;

bool avd_windings_add(avd_windings *list, uint32_t label, int32_t count) {
    if (label == AVD_NONE) {
        return true;
    }
    if (!avd_array_reserve(list, list->count + 1)) {
        return false;
    }
    size_t at = list->count;
    while (at > 0 && list->items[at - 1].label >= label) {
        at--;
    }
    avd_winding *item = &list->items[at];
    if (at == list->count || item->label != label) {
        memmove(item + 1, item, (list->count++ - at) * sizeof *item);
        *item = (avd_winding){label, 0};
    }
    item->count += count;
    if (item->count == 0) {
        memmove(item, item + 1, (--list->count - at) * sizeof *item);
    }
    return true;
}

static bool add_stretch(labeller *l, stretch from, int32_t sign) {
    for (size_t i = 0; i < from.count; i++) {
        const avd_winding w = l->pool.items[from.first + i];
        if (!avd_windings_add(&l->sum, w.label, sign * w.count)) {
            return false;
        }
    }
    return true;
}

static bool add_pieces(labeller *l, uint32_t span, bool foreign) {
    const uint32_t *range = &l->overlay->first_piece.items[span];
    for (uint32_t i = range[0]; i < range[1]; i++) {
        const avd_overlay_piece *p = &l->overlay->pieces.items[i];
        if ((p->left_foreign == foreign && !avd_windings_add(&l->sum, p->left, 1)) ||
            (p->right_foreign == foreign && !avd_windings_add(&l->sum, p->right, -1))) {
            return false;
        }
    }
    return true;
}

static bool keep_sum(labeller *l, stretch *kept) {
    *kept = (stretch){l->pool.count, l->sum.count};
    for (size_t i = 0; i < l->sum.count; i++) {
        if (!avd_array_push(&l->pool, l->sum.items[i])) {
            return false;
        }
    }
    return true;
}

/* Records the face whose windings are in `sum`, and empties that. */
static bool settle_face(labeller *l, face *result) {
    const bool ok = keep_sum(l, &result->windings) &&
                    avd_array_reserve(&l->sum, l->sum.count + 1) && l->rule(&l->sum, l->context) &&
                    keep_sum(l, &result->owners);
    l->sum.count = 0;
    return ok;
}

/* Pairs each label that `sum` puts on the left of a span with one on the right, and empties it. */
static bool emit_edges(labeller *l, uint32_t span) {
    const avd_overlay_piece *piece = &l->overlay->pieces.items[l->overlay->first_piece.items[span]];
    avd_winding *sum = l->sum.items;
    for (size_t left = 0, right = 0; left < l->sum.count && right < l->sum.count;) {
        if (sum[left].count <= 0) {
            left++;
        } else if (sum[right].count >= 0) {
            right++;
        } else if (avd_array_push(l->edges,
                                  (avd_sketch_edge){piece->from, piece->to, sum[left].label,
                                                    sum[right].label, 0, 0})) {
            sum[left].count--;
            sum[right].count++;
        } else {
            return false;
        }
    }
    l->sum.count = 0;
    return true;
}

static bool label_faces(labeller *l, uint32_t unbounded) {
    const avd_sweep *sweep = &l->overlay->sweep;
    face outermost;
    bool ok = avd_windings_add(&l->sum, unbounded, 1) && settle_face(l, &outermost);
    for (size_t i = 0; ok && i < sweep->ends.count; i++) {
        if (sweep->ends.items[i].high) {
            continue;
        }
        const uint32_t span = sweep->ends.items[i].span, under = sweep->nodes.items[span].under;
        const face *below = under == AVD_NONE ? &outermost : &l->above[under];
        ok = add_stretch(l, below->windings, 1) && add_pieces(l, span, false) &&
             settle_face(l, &l->above[span]) && add_stretch(l, l->above[span].owners, 1) &&
             add_stretch(l, below->owners, -1) && add_pieces(l, span, true) && emit_edges(l, span);
    }
    return ok;
}

avd_status avd_overlay_run(avd_overlay *overlay, uint32_t unbounded, avd_face_rule *rule,
                           void *context, avd_edges *edges, avd_error *error) {
    const avd_status status = avd_overlay_node(overlay, error);
    if (status != AVD_OK) {
        return status;
    }
    labeller l = {.overlay = overlay, .rule = rule, .context = context, .edges = edges};
    l.above = avd_allocate_zeroed(overlay->spans.count + 1, sizeof *l.above);
    const bool ok = l.above && label_faces(&l, unbounded);
    free(l.above);
    avd_array_free(&l.pool);
    avd_array_free(&l.sum);
    return ok ? AVD_OK : avd_fail_memory(error);
}

void avd_overlay_free(avd_overlay *overlay) {
    avd_array_free(&overlay->pieces);
    avd_array_free(&overlay->spans);
    avd_array_free(&overlay->first_piece);
    avd_sweep_free(&overlay->sweep);
}
