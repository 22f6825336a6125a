/* In a sketch each label leaves a vertex as often as it arrives, counting the edges that have it on
 * their left when walked that way. The difference is the label's excess there, and a vertex with
 * any is a loose end. Splicing makes loose ends, since old and new edges were computed apart.
 *
 * Invariant: a label's excesses add up to 0 over all vertices, and no old vertex moves. Both steps
 * only carry excess from one vertex to another, and the sketch is closed once none is left.
 *
 *      \  A                 \  A             \ A /          \ A /
 *     C o  n-----   ->     C o-----         D o n B   ->   D o-n B
 *      /  B                 /  B             / C \          / C \
 *              moving                              joining
 *
 * First, a new end (n) moves onto a nearby old one (o) whose excesses are exactly the opposite.
 * Where many regions meet, the two drawings may differ in their shortest edges, so that no ends
 * match. Then short new edges join them: each takes one arriving and one leaving label along. */
#include "edit/stitch.h"

#include "base/sort.h"
#include "base/span.h"

/* Where borders meet at a narrow angle, two drawings of the vertex lie this many tolerances apart,
 * yet each is within the tolerance of the borders. */
#define MOVE_REACH 16

/* One end of an edge for one of its labels: 1 if the label leaves, -1 if it arrives. */
typedef struct excess {
    avd_point at;
    uint32_t vertex, label;
    int32_t count;
} excess;

/* The excesses of one vertex, ascending by label. */
typedef struct loose_end {
    excess *first;
    size_t count;
} loose_end;

typedef struct stitcher {
    avd_sketch *sketch;
    const avd_seam *seam;
    AVD_ARRAY(excess) excesses;
    AVD_ARRAY(loose_end) ends; /* from left to right */
    uint32_t *moved_to;        /* each vertex */
    avd_point *inwards;        /* each vertex of the rim: the next point along an edge of it */
} stitcher;

static inline bool excess_precedes(const excess *a, const excess *b, const void *context) {
    (void)context;
    if (a->vertex == b->vertex) {
        return a->label < b->label;
    }
    return avd_same(a->at, b->at) ? a->vertex < b->vertex : avd_before(a->at, b->at);
}

AVD_DEFINE_SORT(sort_excesses, excess, excess_precedes)

static bool list_excesses(stitcher *s) {
    const avd_sketch *sketch = s->sketch;
    s->excesses.count = 0;
    for (size_t i = 0; i < sketch->edges.count; i++) {
        const avd_sketch_edge *e = &sketch->edges.items[i];
        for (int k = 0; k < 4; k++) {
            const uint32_t vertex = k < 2 ? e->from : e->to;
            const excess end = {sketch->vertices.items[vertex], vertex, k % 2 ? e->right : e->left,
                                k == 0 || k == 3 ? 1 : -1};
            if (!avd_array_push(&s->excesses, end)) {
                return false;
            }
        }
    }
    return sort_excesses(s->excesses.items, s->excesses.count, NULL);
}

static bool find_loose_ends(stitcher *s) {
    if (!list_excesses(s)) {
        return false;
    }
    excess *items = s->excesses.items;
    s->ends.count = 0;
    for (size_t i = 0, kept = 0; i < s->excesses.count; i++) {
        if (i + 1 < s->excesses.count && !excess_precedes(&items[i], &items[i + 1], NULL)) {
            items[i + 1].count += items[i].count;
        } else if (items[i].count != 0) {
            items[kept] = items[i];
            if ((kept == 0 || items[kept - 1].vertex != items[kept].vertex) &&
                !avd_array_push(&s->ends, (loose_end){&items[kept], 0})) {
                return false;
            }
            s->ends.items[s->ends.count - 1].count++;
            kept++;
        }
    }
    return true;
}

static bool cancel_out(const loose_end *a, const loose_end *b) {
    bool opposite = a->count == b->count;
    for (size_t i = 0; opposite && i < a->count; i++) {
        opposite =
            a->first[i].label == b->first[i].label && a->first[i].count == -b->first[i].count;
    }
    return opposite;
}

static bool on_rim(const loose_end *end) {
    return end->first[end->count - 1].label == AVD_NONE;
}

/* A new end of the rim may only slide along it. */
static bool may_move(const stitcher *s, const loose_end *fresh, const loose_end *old) {
    if (old->first->vertex >= s->seam->old_vertex_count || !cancel_out(fresh, old)) {
        return false;
    }
    const avd_point from = fresh->first->at, run = avd_sub(s->inwards[fresh->first->vertex], from);
    return !on_rim(fresh) || fabs(avd_cross(run, avd_sub(old->first->at, from))) <=
                                 s->seam->rounding * avd_length(run);
}

/* The nearest end within reach that a new end may move to or, for joining, that comes later. */
static loose_end *nearest_end(const stitcher *s, size_t index, double reach, bool joining) {
    const loose_end *own = &s->ends.items[index];
    size_t i = index + joining;
    while (!joining && i > 0 && own->first->at.x - s->ends.items[i - 1].first->at.x <= reach) {
        i--;
    }
    loose_end *nearest = NULL;
    for (; i < s->ends.count && s->ends.items[i].first->at.x - own->first->at.x <= reach; i++) {
        loose_end *other = &s->ends.items[i];
        const double distance = avd_length(avd_sub(other->first->at, own->first->at));
        if (distance <= reach && (joining || may_move(s, own, other))) {
            reach = distance;
            nearest = other;
        }
    }
    return nearest;
}

static void note_rim_directions(stitcher *s) {
    const avd_sketch *sketch = s->sketch;
    for (size_t i = 0; i < sketch->edges.count; i++) {
        const avd_sketch_edge *e = &sketch->edges.items[i];
        if (e->left == AVD_NONE || e->right == AVD_NONE) {
            const uint32_t first = e->first_bend, count = e->bend_count;
            s->inwards[e->from] =
                count ? sketch->bends.items[first] : sketch->vertices.items[e->to];
            s->inwards[e->to] =
                count ? sketch->bends.items[first + count - 1] : sketch->vertices.items[e->from];
        }
    }
}

static void move_new_ends(stitcher *s) {
    for (uint32_t vertex = 0; vertex < s->sketch->vertices.count; vertex++) {
        s->moved_to[vertex] = vertex;
    }
    for (size_t i = 0; i < s->ends.count; i++) {
        const uint32_t vertex = s->ends.items[i].first->vertex;
        loose_end *old = vertex >= s->seam->old_vertex_count
                             ? nearest_end(s, i, MOVE_REACH * s->seam->tolerance, false)
                             : NULL;
        if (old) {
            s->moved_to[vertex] = old->first->vertex;
            old->count = 0;
        }
    }
    for (size_t i = 0; i < s->sketch->edges.count; i++) {
        avd_sketch_edge *e = &s->sketch->edges.items[i];
        e->from = s->moved_to[e->from];
        e->to = s->moved_to[e->to];
    }
}

/* Passes all excesses of one end on to another, along new edges. */
static bool join(avd_sketch *sketch, const loose_end *from, const loose_end *to) {
    excess *e = from->first;
    for (size_t left = 0, right = 0; left < from->count && right < from->count;) {
        if (e[left].count >= 0) {
            left++;
        } else if (e[right].count <= 0) {
            right++;
        } else if (avd_array_push(&sketch->edges,
                                  (avd_sketch_edge){e->vertex, to->first->vertex, e[left].label,
                                                    e[right].label, 0, 0})) {
            e[left].count++;
            e[right].count--;
        } else {
            return false;
        }
    }
    return true;
}

/* In each round an end either gives or receives. Excesses only pass to the right, so this ends. */
static bool join_loose_ends(stitcher *s, bool *closed) {
    while (find_loose_ends(s)) {
        *closed = s->ends.count == 0;
        size_t joined = 0;
        for (size_t i = 0; i < s->ends.count; i++) {
            const loose_end *end = &s->ends.items[i];
            if (end->count == 0) {
                continue;
            }
            const double reach = on_rim(end) ? s->seam->rounding : s->seam->tolerance / 2;
            loose_end *other = nearest_end(s, i, reach, true);
            if (other) {
                if (!join(s->sketch, end, other)) {
                    return false;
                }
                other->count = 0;
                joined++;
            }
        }
        if (joined == 0) {
            return true;
        }
    }
    return false;
}

bool avd_stitch(avd_sketch *sketch, const avd_seam *seam, bool *closed) {
    stitcher s = {.sketch = sketch, .seam = seam};
    s.moved_to = calloc(sketch->vertices.count + 1, sizeof *s.moved_to);
    s.inwards = calloc(sketch->vertices.count + 1, sizeof *s.inwards);
    bool ok = s.moved_to && s.inwards && find_loose_ends(&s);
    if (ok) {
        note_rim_directions(&s);
        move_new_ends(&s);
        ok = join_loose_ends(&s, closed);
    }
    avd_array_free(&s.excesses);
    avd_array_free(&s.ends);
    free(s.moved_to);
    free(s.inwards);
    return ok;
}
