/* The quick tests that nearly every region and rim pass. A ring is cut into chains that are
 * monotone in sweep order. Two chains that turn left throughout are convex; a few are compared in
 * pairs. */
#include "diagram/rings.h"

#define MOST_CHAINS 32

/* Corners from `first` to `last` of the ring, which may count down, in sweep order. */
typedef struct chain {
    ptrdiff_t first, last, step;
    avd_box box;
} chain;

static bool is_convex(const avd_point *ring, size_t corners) {
    int reversals = 0;
    bool rising = true;
    for (size_t i = 1; i < corners; i++) {
        const bool reverses = avd_before(ring[i], ring[i + 1]) != rising;
        if (avd_side(ring[i - 1], ring[i], ring[i + 1]) < (int)reverses) {
            return false;
        }
        reversals += reverses;
        rising ^= reverses;
    }
    return reversals == 1;
}

static bool chains_touch(const avd_point *ring, ptrdiff_t corners, const chain *a, const chain *b) {
    for (ptrdiff_t i = a->first, j = b->first; i != a->last && j != b->last;) {
        const avd_span s = {ring[i], ring[i + a->step]}, t = {ring[j], ring[j + b->step]};
        if (avd_boxes_meet(avd_span_box(&s), avd_span_box(&t))) {
            /* Twice the number of segments from one to the other; `b` is the later chain. */
            const ptrdiff_t apart = 2 * j + b->step - (2 * i + a->step);
            const bool consecutive = apart == 2 || apart == 2 * (corners - 1);
            if (avd_spans_clash(&s, &t) || (!consecutive && avd_spans_share_end(&s, &t))) {
                return true;
            }
        }
        if (avd_before(s.high, t.high)) {
            i += a->step;
        } else {
            j += b->step;
        }
    }
    return false;
}

bool avd_ring_is_plainly_valid(const avd_point *ring, size_t corners) {
    if (corners < 3 || avd_side(ring[corners - 1], ring[0], ring[1]) <= 0) {
        return false;
    }
    if (is_convex(ring, corners)) {
        return true;
    }
    const ptrdiff_t n = (ptrdiff_t)corners;
    chain chains[MOST_CHAINS];
    ptrdiff_t end = 0;
    for (int count = 0; end < n && count < MOST_CHAINS; count++) {
        const ptrdiff_t start = end;
        const bool rising = count % 2 == 0;
        avd_box box = {ring[end].x, ring[end].y, ring[end].x, ring[end].y};
        while (end < n && avd_before(ring[end], ring[end + 1]) == rising) {
            avd_box_include(&box, ring[++end]);
        }
        chains[count] = rising ? (chain){start, end, 1, box} : (chain){end, start, -1, box};
        for (int i = 0; i < count; i++) {
            if (avd_boxes_meet(chains[i].box, box) &&
                chains_touch(ring, n, &chains[i], &chains[count])) {
                return false;
            }
        }
    }
    return end == n;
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
