/* Straight segments in the order of a sweep. */
#ifndef AVD_BASE_SPAN_H
#define AVD_BASE_SPAN_H

#include "base/array.h"
#include "base/predicates.h"

#include <string.h>

typedef AVD_ARRAY(avd_point) avd_point_array;
typedef AVD_ARRAY(uint32_t) avd_indices;

/* `low` comes before `high`. "Above" a span means left of it, also where it is vertical. */
typedef struct avd_span {
    avd_point low, high;
} avd_span;

static inline avd_span avd_span_between(avd_point a, avd_point b) {
    return avd_before(a, b) ? (avd_span){a, b} : (avd_span){b, a};
}

static inline avd_box avd_span_box(const avd_span *s) {
    return (avd_box){s->low.x, avd_min(s->low.y, s->high.y), s->high.x,
                     avd_max(s->low.y, s->high.y)};
}

static inline double avd_span_length(const avd_span *s) {
    return avd_length(avd_sub(s->high, s->low));
}

static inline bool avd_spans_share_end(const avd_span *s, const avd_span *t) {
    return avd_same(s->low, t->high) || avd_same(s->high, t->low) || avd_same(s->low, t->low) ||
           avd_same(s->high, t->high);
}

/* Whether two spans have any point in common other than an end of both. */
static inline bool avd_spans_clash(const avd_span *s, const avd_span *t) {
    if (!avd_boxes_meet(avd_span_box(s), avd_span_box(t))) {
        return false;
    }
    const int low = avd_side(s->low, s->high, t->low), high = avd_side(s->low, s->high, t->high);
    if (low == 0 && high == 0) {
        return avd_before(s->low, t->high) && avd_before(t->low, s->high);
    }
    return low != high && !avd_spans_share_end(s, t) &&
           avd_side(t->low, t->high, s->low) != avd_side(t->low, t->high, s->high);
}

static inline bool avd_line_meets_box(const avd_span *s, avd_box box) {
    const bool rising = s->high.y >= s->low.y;
    const avd_point most_above = {rising ? box.xmin : box.xmax, box.ymax};
    const avd_point most_below = {rising ? box.xmax : box.xmin, box.ymin};
    return avd_side(s->low, s->high, most_above) >= 0 && avd_side(s->low, s->high, most_below) <= 0;
}

/* How a segment from a to b adds to the winding number of a place that is not on it. */
static inline int avd_winding_step(avd_point a, avd_point b, avd_point place) {
    const int direction = (b.y > place.y) - (a.y > place.y);
    return direction != 0 && avd_side(a, b, place) == direction ? direction : 0;
}

#endif
