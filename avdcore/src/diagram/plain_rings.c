/* The quick proof that nearly every region and rim passes: its rings neither cross nor touch.
 *
 * One ring that turns steadily around the mean of its corners needs no more. Other rings are cut
 * into chains that are monotone in sweep order, and chains whose boxes meet are compared. */
#include "diagram/rings.h"

#include "base/sort.h"

/* Boxes compared for each corner, past which the sweep is the faster. */
#define MOST_WORK 48

/* A half-edge, and the one before it whose tail has the same hash. */
typedef struct avd_ring_link {
    uint32_t tail, head, other;
} link;

/* Its corners and their points are in the tracer's `corners` and `path`, with one to spare. */
typedef struct avd_plain_ring {
    uint32_t first, count, lowest;
    uint32_t shell;     /* itself, if it is one; AVD_NONE until that is known */
    uint32_t next_hole; /* of the same shell */
    uint32_t turn;      /* how many rings come before it in sweep order */
    int winding;        /* around the ring that is being placed */
} ring;

/* Corners from `first` to `last`, which may count down, in sweep order. */
typedef struct avd_ring_chain {
    avd_point low;
    avd_box box;
    uint32_t ring;
    int32_t first, last, step;
} chain;

/* The table is never cleared: a stale entry only ends a chain with links that do not match. */
static bool link_halves(avd_tracer *t, const avd_sketch_edge *edges, const avd_half_edge *halves,
                        size_t count, int shift) {
    link *links = t->links.items;
    size_t length = 2 * count;
    for (uint32_t i = 0; i < count; i++) {
        const avd_sketch_edge *edge = &edges[halves[i] / 2];
        const uint32_t ends[] = {edge->from, edge->to}, tail = ends[halves[i] % 2];
        uint32_t *entry = &t->leaving.items[tail * 0x9e3779b1U >> shift];
        links[i] = (link){tail, ends[1 - halves[i] % 2], *entry < i ? *entry : AVD_NONE};
        *entry = i;
        length += edge->bend_count;
    }
    return length < INT32_MAX / 2 && avd_array_reserve(&t->path, length) &&
           avd_array_reserve(&t->corners, length);
}

/* Leaves the points of a closed walk from one half-edge in `path`, and returns their end. */
static uint32_t *walk_from(avd_tracer *t, const avd_sketch_edge *edges, const avd_half_edge *halves,
                           size_t count, int shift, uint32_t found, uint32_t *out) {
    link *links = t->links.items;
    for (const uint32_t start = links[found].tail;;) {
        const uint32_t at = links[found].head;
        links[found].tail = AVD_NONE;
        out = avd_write_path(out, edges, halves[found]);
        if (at == start) {
            return out;
        }
        found = t->leaving.items[at * 0x9e3779b1U >> shift];
        while (found < count && links[found].tail != at) {
            found = links[found].other;
        }
        if (found >= count) {
            return NULL;
        }
    }
}

/* Fetches the corners of a walk, without repeats. */
static ring gather(avd_tracer *t, const avd_point *points, uint32_t first, size_t length) {
    uint32_t *path = t->path.items + first, count = 0, lowest = 0;
    avd_point *corners = t->corners.items + first, last = points[path[length - 1]];
    double least = INFINITY;
    for (size_t i = 0; i < length; i++) {
        const avd_point p = points[path[i]];
        corners[count] = p;
        path[count] = path[i];
        if (__builtin_expect(avd_same(p, last), false)) {
            continue;
        }
        if (__builtin_expect(p.x == least, false) && p.y < corners[lowest].y) {
            lowest = count;
        }
        lowest = p.x < least ? count : lowest;
        least = avd_min(p.x, least);
        last = p;
        count++;
    }
    return (ring){first, count, lowest, AVD_NONE, AVD_NONE, 0, 0};
}

static avd_validity find_rings(avd_tracer *t, const avd_point *points, const avd_sketch_edge *edges,
                               const avd_half_edge *halves, size_t count) {
    int bits = 10;
    while (bits < 31 && (size_t)1 << bits < 2 * count) {
        bits++;
    }
    if (!avd_array_reserve(&t->leaving, (size_t)1 << bits) ||
        !avd_array_reserve(&t->links, count)) {
        return AVD_NO_MEMORY;
    }
    while (t->leaving.count < (size_t)1 << bits) {
        t->leaving.items[t->leaving.count++] = AVD_NONE;
    }
    if (!link_halves(t, edges, halves, count, 32 - bits)) {
        return AVD_NO_MEMORY;
    }
    t->plain_rings.count = t->path.count = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (t->links.items[i].tail == AVD_NONE) {
            continue;
        }
        uint32_t *start = t->path.items + t->path.count;
        const uint32_t *end = walk_from(t, edges, halves, count, 32 - bits, i, start);
        const ring found =
            end ? gather(t, points, (uint32_t)t->path.count, (size_t)(end - start)) : (ring){0};
        if (found.count < 3) {
            return AVD_INVALID;
        }
        if (!avd_array_push(&t->plain_rings, found)) {
            return AVD_NO_MEMORY;
        }
        t->path.count += found.count + 1;
    }
    return AVD_VALID;
}

/* Whether a ring runs counter-clockwise around one place, always and once. */
static bool is_star(const avd_point *corners, size_t count) {
    avd_point sum = {0, 0};
    for (size_t i = 0; i < count; i++) {
        sum = avd_add(sum, corners[i]);
    }
    const avd_point centre = avd_scale(sum, 1 / (double)count);
    avd_point before = avd_sub(corners[count - 1], centre);
    size_t turns = 0, laps = 0;
    for (size_t i = 0; i < count; i++) {
        const avd_point v = avd_sub(corners[i], centre);
        const double left = before.x * v.y, right = before.y * v.x;
        turns += left - right > 4 * AVD_ROUNDOFF * (fabs(left) + fabs(right)) + DBL_MIN;
        laps += (before.y < 0) & (v.y >= 0);
        before = v;
    }
    return turns == count && laps == 1;
}

/* Writes a ring's points from its first in sweep order. */
static uint32_t *write_ring(const avd_tracer *t, const ring *r, uint32_t kind, uint32_t *out) {
    const uint32_t *path = t->path.items + r->first;
    *out++ = r->count | kind;
    for (uint32_t i = 0, at = r->lowest; i < r->count; i++) {
        *out++ = path[at];
        at = at + 1 == r->count ? 0 : at + 1;
    }
    return out;
}

/* Closes a ring at its first corner in sweep order, and cuts it into chains. */
static bool add_chains(avd_tracer *t, const avd_point *points, uint32_t index) {
    const ring *r = &t->plain_rings.items[index];
    const uint32_t *path = t->path.items + r->first;
    avd_point *corners = t->corners.items;
    for (uint32_t i = 0, at = r->lowest; i <= r->count; i++) {
        corners[r->first + i] = points[path[at]];
        at = at + 1 == r->count ? 0 : at + 1;
    }
    bool rising = true;
    for (int32_t end = (int32_t)r->first; end < (int32_t)(r->first + r->count); rising = !rising) {
        const int32_t start = end;
        avd_box box = avd_box_at(corners[end]);
        while (end < (int32_t)(r->first + r->count) &&
               avd_before(corners[end], corners[end + 1]) == rising) {
            avd_box_include(&box, corners[++end]);
        }
        const chain c = rising ? (chain){corners[start], box, index, start, end, 1}
                               : (chain){corners[end], box, index, end, start, -1};
        if (!avd_array_push(&t->chains, c)) {
            return false;
        }
    }
    return true;
}

static inline bool chain_precedes(const chain *a, const chain *b, const void *context) {
    (void)context;
    return avd_before(a->low, b->low);
}

AVD_DEFINE_SORT(sort_chains, chain, chain_precedes)

/* Where the last segment of a chain begins that does not begin after a place. */
static int32_t segment_at(const avd_point *corners, const chain *c, avd_point place) {
    int32_t low = 0;
    for (int32_t high = (c->last - c->first) * c->step; high - low > 1;) {
        const int32_t middle = (low + high) / 2;
        *(avd_before(place, corners[c->first + middle * c->step]) ? &high : &low) = middle;
    }
    return c->first + low * c->step;
}

/* `b` begins no earlier than `a`. */
static bool chains_touch(const avd_tracer *t, const chain *a, const chain *b, size_t *work) {
    const avd_point *corners = t->corners.items;
    const int32_t lap = a->ring == b->ring ? 2 * (int32_t)t->plain_rings.items[a->ring].count : 0;
    for (int32_t i = segment_at(corners, a, b->low), j = b->first; i != a->last && j != b->last;) {
        const avd_span s = {corners[i], corners[i + a->step]};
        const avd_span other = {corners[j], corners[j + b->step]};
        if (avd_boxes_meet(avd_span_box(&s), avd_span_box(&other))) {
            /* Twice the number of segments from one to the other. */
            const int32_t apart = abs(2 * j + b->step - (2 * i + a->step));
            const bool consecutive = lap && (apart == 2 || apart == lap - 2);
            if (avd_spans_clash(&s, &other) || (!consecutive && avd_spans_share_end(&s, &other))) {
                return true;
            }
        }
        const bool first_ends = avd_before(s.high, other.high);
        i += first_ends ? a->step : 0;
        j += first_ends ? 0 : b->step;
        ++*work;
    }
    return false;
}

/* Finds which rings wind around a ring's first corner, from the chains that pass below it. A shell
 * must lie outside the region so far, and a hole inside, in the shell that began last. */
static bool place_ring(avd_tracer *t, uint32_t index) {
    const avd_point *corners = t->corners.items;
    ring *rings = t->plain_rings.items, *r = &rings[index];
    const avd_point *own = corners + r->first;
    int winding = 0;
    for (size_t i = 0; i < t->open_chains.count; i++) {
        const chain *c = &t->chains.items[t->open_chains.items[i]];
        if (c->box.ymin > own->y || !avd_before(*own, corners[c->last])) {
            continue;
        }
        const int32_t at = c->box.ymax < own->y ? -1 : segment_at(corners, c, *own);
        if (at < 0 || avd_side(corners[at], corners[at + c->step], *own) > 0) {
            rings[c->ring].winding += c->step;
            winding += c->step;
        }
    }
    uint32_t shell = AVD_NONE;
    for (size_t i = 0; i < t->open_chains.count; i++) {
        const uint32_t other = t->chains.items[t->open_chains.items[i]].ring;
        if (rings[other].winding > 0 &&
            (shell == AVD_NONE || rings[other].turn > rings[shell].turn)) {
            shell = other;
        }
        rings[other].winding = 0;
    }
    const int side = avd_side(own[r->count - 1], own[0], own[1]);
    if (side == 0 || winding != (side < 0)) {
        return false;
    }
    r->shell = side > 0 ? index : shell;
    if (side < 0) {
        r->next_hole = rings[shell].next_hole;
        rings[shell].next_hole = index;
    }
    return true;
}

/* Lists the rings in sweep order. */
static avd_validity compare_chains(avd_tracer *t) {
    avd_indices *open = &t->open_chains;
    t->ring_order.count = open->count = 0;
    if (!sort_chains(t->chains.items, t->chains.count, NULL) ||
        !avd_array_reserve(open, t->chains.count) ||
        !avd_array_reserve(&t->ring_order, t->plain_rings.count)) {
        return AVD_NO_MEMORY;
    }
    size_t work = 0;
    for (uint32_t index = 0; index < t->chains.count; index++) {
        const chain *c = &t->chains.items[index];
        size_t kept = 0;
        work += open->count;
        for (size_t i = 0; i < open->count; i++) {
            const chain *other = &t->chains.items[open->items[i]];
            open->items[kept] = open->items[i];
            kept += other->box.xmax >= c->low.x;
            if (avd_boxes_meet(other->box, c->box) && chains_touch(t, other, c, &work)) {
                return AVD_INVALID;
            }
        }
        open->count = kept;
        ring *r = &t->plain_rings.items[c->ring];
        if (r->shell == AVD_NONE) {
            r->turn = (uint32_t)t->ring_order.count;
            t->ring_order.items[t->ring_order.count++] = c->ring;
        }
        if ((r->shell == AVD_NONE && !place_ring(t, c->ring)) || work > MOST_WORK * t->path.count) {
            return AVD_INVALID;
        }
        open->items[open->count++] = index;
    }
    return AVD_VALID;
}

static avd_validity trace_by_chains(avd_tracer *t, const avd_point *points, avd_indices *outline) {
    t->chains.count = 0;
    for (uint32_t i = 0; i < t->plain_rings.count; i++) {
        if (!add_chains(t, points, i)) {
            return AVD_NO_MEMORY;
        }
    }
    const avd_validity verdict = compare_chains(t);
    if (verdict != AVD_VALID) {
        return verdict;
    }
    const ring *rings = t->plain_rings.items;
    uint32_t *out = outline->items + outline->count;
    *out++ = (uint32_t)t->plain_rings.count;
    for (size_t i = 0; i < t->ring_order.count; i++) {
        const uint32_t shell = t->ring_order.items[i];
        for (uint32_t r = shell; r != AVD_NONE && rings[r].shell == shell; r = rings[r].next_hole) {
            out = write_ring(t, &rings[r], r == shell ? 0 : AVD_HOLE_BIT, out);
        }
    }
    outline->count = (size_t)(out - outline->items);
    return AVD_VALID;
}

avd_validity avd_trace_plain_rings(avd_tracer *tracer, const avd_point *points,
                                   const avd_sketch_edge *edges, const avd_half_edge *halves,
                                   size_t count, avd_indices *outline) {
    avd_tracer *t = tracer;
    const avd_validity found = count ? find_rings(t, points, edges, halves, count) : AVD_INVALID;
    if (found != AVD_VALID) {
        return found;
    }
    if (!avd_array_reserve(outline, outline->count + 1 + t->path.count)) {
        return AVD_NO_MEMORY;
    }
    const ring *first = t->plain_rings.items;
    if (t->plain_rings.count > 1 || !is_star(t->corners.items, first->count)) {
        return trace_by_chains(t, points, outline);
    }
    outline->items[outline->count] = 1;
    write_ring(t, first, 0, outline->items + outline->count + 1);
    outline->count += 2 + first->count;
    return AVD_VALID;
}

static bool runs_along(avd_box frame, avd_point a, avd_point b) {
    if (a.y == b.y && a.x != b.x) {
        return a.y == (a.x < b.x ? frame.ymin : frame.ymax);
    }
    return a.x == b.x && (a.y == b.y || a.x == (a.y < b.y ? frame.xmax : frame.xmin));
}

bool avd_edges_follow_frame(avd_box frame, const avd_point *points, const avd_sketch_edge *edges,
                            const avd_half_edge *halves, size_t count) {
    const avd_point corner = {frame.xmin, frame.ymin};
    size_t laps = 0;
    for (size_t i = 0; i < count; i++) {
        const avd_sketch_edge *e = &edges[halves[i] / 2];
        const size_t backwards = halves[i] % 2;
        avd_point ends[2] = {points[e->from], points[e->from]};
        for (uint32_t j = 0; j <= e->bend_count; j++) {
            ends[0] = ends[1];
            ends[1] = points[j < e->bend_count ? e->first_bend + j : e->to];
            if (!runs_along(frame, ends[backwards], ends[1 - backwards])) {
                return false;
            }
            laps += avd_same(ends[backwards], corner) && !avd_same(ends[0], ends[1]);
        }
    }
    return laps == 1 && frame.xmin < frame.xmax && frame.ymin < frame.ymax;
}
