/* The body of avd_prune_nearest(), included once for each instruction set. The floors and the
 * ceiling are those of prune.c, worked out for several candidates at a time. */
#ifndef AVD_ENVELOPE_NEAREST_LANES_H
#define AVD_ENVELOPE_NEAREST_LANES_H

#include "envelope/nearest.h"

#include "base/lanes.h"
#include "metric/ground_lanes.h"

#include <float.h>

typedef enum measure {
    POINTS, /* Euclidean, as is the next */
    SEGMENTS,
    PARALLELOGRAM, /* of points */
    PARALLELOGRAM_SEGMENTS,
    GROUND,
    OTHER
} measure;

typedef avd_lane_planes planes;

/* Points of the hull, from its centre, and the ceiling above each. */
typedef planes ceiling;

/* An element in each lane, and the place to measure it from. */
typedef struct batch {
    const avd_element *elements[AVD_LANES];
    avd_lanes x, y;
    const avd_point *half;       /* of the box around that place, if floors are wanted */
    const avd_ground_view *view; /* of that box, on the ground */
} batch;

/* A point counts as a segment of no length. */
AVD_INLINE const avd_segment *segment_of(const avd_element *element) {
    static const avd_segment none = {{1, 0}, 0};
    return element->kind == AVD_ELEMENT_SEGMENT ? element->data : &none;
}

#define X(i) b->elements[i]->a.x
#define Y(i) b->elements[i]->a.y
#define END_X(i) b->elements[i]->b.x
#define END_Y(i) b->elements[i]->b.y
#define SLOPE(i) b->elements[i]->slope
#define SHIFT(i) b->elements[i]->shift
#define IS_FLAT(i) (-(int64_t)(b->elements[i]->kind == AVD_ELEMENT_INTERIOR))
#define ALONG_X(i) segment_of(b->elements[i])->along.x
#define ALONG_Y(i) segment_of(b->elements[i])->along.y
#define LENGTH(i) segment_of(b->elements[i])->length

/* Turns a vector, in x and y, into its length and direction. */
AVD_INLINE void normalize(planes *d) {
    d->value = avd_lanes_root(d->x * d->x + d->y * d->y);
    const avd_lanes scale = 1 / (d->value + DBL_MIN);
    d->x *= scale;
    d->y *= scale;
}

AVD_INLINE void measure_segments(const batch *b, planes *d) {
    const avd_lanes ux = AVD_EACH_LANE(ALONG_X), uy = AVD_EACH_LANE(ALONG_Y);
    const avd_lanes length = AVD_EACH_LANE(LENGTH), along = d->x * ux + d->y * uy;
    const avd_mask is_past = along > length;
    planes turned = {.x = avd_lanes_pick(is_past, along - length,
                                         avd_lanes_pick(along < 0, along, avd_lanes_of(0))),
                     .y = ux * d->y - uy * d->x};
    normalize(&turned);
    *d = (planes){turned.value, turned.x * ux - turned.y * uy, turned.x * uy + turned.y * ux};
}

AVD_INLINE void measure_parallelogram(const avd_point normals[2], planes *d) {
    const avd_lanes first = normals[0].x * d->x + normals[0].y * d->y;
    const avd_lanes second = normals[1].x * d->x + normals[1].y * d->y;
    const avd_mask is_first = avd_lanes_abs(first) >= avd_lanes_abs(second);
    const avd_lanes larger = avd_lanes_pick(is_first, first, second);
    const avd_lanes x =
        avd_lanes_pick(is_first, avd_lanes_of(normals[0].x), avd_lanes_of(normals[1].x));
    const avd_lanes y =
        avd_lanes_pick(is_first, avd_lanes_of(normals[0].y), avd_lanes_of(normals[1].y));
    *d = (planes){avd_lanes_abs(larger), avd_lanes_flip(x, larger), avd_lanes_flip(y, larger)};
}

/* Replaces `d` by the function |value| with this gradient, where that is larger. */
AVD_INLINE void keep_larger(planes *d, avd_lanes value, avd_lanes x, avd_lanes y) {
    const avd_mask is_larger = avd_lanes_abs(value) > d->value;
    *d = (planes){avd_lanes_pick(is_larger, avd_lanes_abs(value), d->value),
                  avd_lanes_pick(is_larger, avd_lanes_flip(x, value), d->x),
                  avd_lanes_pick(is_larger, avd_lanes_flip(y, value), d->y)};
}

/* The growing parallelogram touches a segment once no side of either parts the two. */
AVD_INLINE void measure_parallelogram_segments(const avd_point normals[2], const batch *b,
                                               planes *d) {
    const avd_lanes ux = (avd_lanes)AVD_EACH_LANE(END_X) - (avd_lanes)AVD_EACH_LANE(X);
    const avd_lanes uy = (avd_lanes)AVD_EACH_LANE(END_Y) - (avd_lanes)AVD_EACH_LANE(Y);
    const avd_lanes x = d->x, y = d->y, zero = avd_lanes_of(0);
    avd_lanes width = avd_lanes_of(DBL_MIN);
    *d = (planes){zero, zero, zero};
    for (const avd_point *n = normals; n < normals + 2; n++) {
        const avd_lanes span = n->x * ux + n->y * uy;
        const avd_lanes from_a = n->x * x + n->y * y, from_b = from_a - span;
        const avd_lanes gap =
            avd_lanes_pick(avd_lanes_abs(from_a) < avd_lanes_abs(from_b), from_a, from_b);
        keep_larger(d, avd_lanes_pick((from_a > 0) ^ (from_b > 0), zero, gap), avd_lanes_of(n->x),
                    avd_lanes_of(n->y));
        width += avd_lanes_abs(span);
    }
    const double area = avd_cross(normals[0], normals[1]);
    const avd_lanes across_x = -uy * area / width, across_y = ux * area / width;
    keep_larger(d, across_x * x + across_y * y, across_x, across_y);
}

AVD_INLINE avd_plane measure_one(const avd_ruler *ruler, const batch *b, size_t lane) {
    const avd_element *element = b->elements[lane];
    const avd_point x = {b->x[lane], b->y[lane]};
    return element->kind == AVD_ELEMENT_INTERIOR ? (avd_plane){0, {0, 0}}
           : b->half && ruler->ops->bounds ? ruler->ops->bounds(ruler, element, x, *b->half).below
                                           : ruler->ops->distance(ruler, element, x, NULL);
}

/* Lanes past `count` repeat the last one and may be skipped. */
AVD_INLINE void measure_others(const avd_ruler *ruler, const batch *b, size_t count, planes *d) {
    avd_plane each[AVD_LANES];
    for (size_t i = 0; i < AVD_LANES; i++) {
        each[i] = i == 0 || i < count ? measure_one(ruler, b, i) : each[i - 1];
    }
#define VALUE(i) each[i].value
#define RISE_X(i) each[i].gradient.x
#define RISE_Y(i) each[i].gradient.y
    *d = (planes){AVD_EACH_LANE(VALUE), AVD_EACH_LANE(RISE_X), AVD_EACH_LANE(RISE_Y)};
}

AVD_INLINE void measure_ground(const avd_ruler *ruler, const batch *b, planes *d) {
    const unsigned done = avd_ground_floors(b->view, b->elements, d);
    for (size_t i = 0; done + 1 != 1U << AVD_LANES && i < AVD_LANES; i++) {
        if (!(done >> i & 1)) {
            const avd_plane one = measure_one(ruler, b, i);
            d->value[i] = one.value;
            d->x[i] = one.gradient.x;
            d->y[i] = one.gradient.y;
        }
    }
}

/* The weighted distances, and the slopes, which are zero for interiors. */
AVD_INLINE void weigh(measure how, const avd_ruler *ruler, const batch *b, size_t count, planes *d,
                      avd_lanes *slope) {
    d->x = b->x - (avd_lanes)AVD_EACH_LANE(X);
    d->y = b->y - (avd_lanes)AVD_EACH_LANE(Y);
    *slope = (avd_lanes)AVD_EACH_LANE(SLOPE);
    if (how == POINTS) {
        normalize(d);
    } else if (how == PARALLELOGRAM) {
        measure_parallelogram(ruler->normals, d);
    } else if (how == SEGMENTS) {
        measure_segments(b, d);
    } else if (how == PARALLELOGRAM_SEGMENTS) {
        measure_parallelogram_segments(ruler->normals, b, d);
    } else if (how == GROUND) {
        measure_ground(ruler, b, d);
    } else {
        measure_others(ruler, b, count, d);
    }
    if (how != POINTS && how != PARALLELOGRAM) {
        *slope = (avd_lanes)((avd_mask)*slope & ~(avd_mask)AVD_EACH_LANE(IS_FLAT));
    }
    *d = (planes){d->value * *slope, d->x * *slope, d->y * *slope};
}

AVD_INLINE size_t last_of(size_t index, size_t count) {
    return index < count ? index : count - 1;
}

/* As avd_floor_of(). Returns the candidate likely to have the lowest ceiling, or the count. */
AVD_INLINE size_t lay_floors(measure how, const avd_worker *worker, const avd_hull *hull,
                             const avd_shortlist *shortlist, planes *restrict floors) {
    const double radius = avd_length(hull->half), blur = 4 * worker->ruler.grain;
    const size_t count = shortlist->count;
    double lowest = INFINITY;
    size_t best = count;
    avd_ground_view view;
    if (how == GROUND) {
        avd_ground_view_of(&worker->ruler, hull->centre, hull->half, &view);
    }
    for (size_t first = 0; first < count; first += AVD_LANES) {
#define ELEMENT(i) &worker->elements[shortlist->list[last_of(first + (i), count)].element]
        const batch one = {AVD_EACH_LANE(ELEMENT), avd_lanes_of(hull->centre.x),
                           avd_lanes_of(hull->centre.y), &hull->half, &view},
                    *b = &one;
        planes d;
        avd_lanes slope;
        weigh(how, &worker->ruler, b, count - first, &d, &slope);
        const avd_lanes shift = AVD_EACH_LANE(SHIFT);
        d.value += shift - (blur * (avd_lanes_abs(d.x) + avd_lanes_abs(d.y)) +
                            32 * AVD_ROUNDING * (avd_lanes_abs(d.value) + avd_lanes_abs(shift)));
        floors[first / AVD_LANES] = d;
        const avd_lanes tops = d.value + radius * slope;
        for (size_t i = 0; i < AVD_LANES; i++) {
            const bool may_lead = how == POINTS || how == PARALLELOGRAM ||
                                  avd_has_ceiling(&shortlist->list[last_of(first + i, count)]);
            const double top = may_lead ? tops[i] : INFINITY;
            best = top < lowest ? first + i : best;
            lowest = avd_min(top, lowest);
        }
    }
    return best;
}

AVD_INLINE void lay_ceiling(measure how, const avd_ruler *ruler, const avd_element *element,
                            const avd_hull *hull, ceiling *restrict ceilings) {
    double lift = element->shift;
    if (how == OTHER && ruler->ops->bounds && element->kind != AVD_ELEMENT_INTERIOR) {
        lift += element->slope * ruler->ops->bounds(ruler, element, hull->centre, hull->half).bulge;
    }
    for (size_t first = 0; first < hull->count; first += AVD_LANES) {
#define LEADER(i) element
#define POINT_X(i) hull->points[last_of(first + (i), hull->count)].x
#define POINT_Y(i) hull->points[last_of(first + (i), hull->count)].y
        const batch b = {AVD_EACH_LANE(LEADER), AVD_EACH_LANE(POINT_X), AVD_EACH_LANE(POINT_Y),
                         NULL, NULL};
        planes d;
        avd_lanes slope;
        weigh(how, ruler, &b, hull->count - first, &d, &slope);
        ceilings[first / AVD_LANES] =
            (ceiling){d.value + lift, b.x - hull->centre.x, b.y - hull->centre.y};
    }
}

/* Drops the candidates whose floors clear the leader's ceiling. */
AVD_INLINE void sift(const planes *floors, const ceiling *ceilings, size_t ceiling_count,
                     size_t leader, avd_shortlist *shortlist) {
    const double level = floors[leader / AVD_LANES].value[leader % AVD_LANES];
    const size_t count = shortlist->count;
    avd_candidate *list = shortlist->list, *kept = list;
    for (size_t first = 0; first < count; first += AVD_LANES, floors++) {
        avd_mask stays = {0};
        for (const ceiling *c = ceilings; c < ceilings + ceiling_count; c++) {
            for (int i = 0; i < AVD_LANES; i++) {
                stays |= floors->value + (floors->x * c->x[i] + floors->y * c->y[i]) <= c->value[i];
            }
        }
        const avd_lanes lead = floors->value - level;
        const unsigned bits = avd_mask_bits(stays);
        for (size_t i = 0; i < AVD_LANES && first + i < count; i++) {
            *kept = list[first + i];
            kept->lead = (float)avd_clamp(lead[i], -1e38, 1e38);
            kept += (bits >> i & 1) | (first + i == leader);
        }
    }
    shortlist->count = (size_t)(kept - list);
}

/* No point or segment can pass below an interior but on a set of no area. */
AVD_INLINE void sink_outlines(const avd_worker *worker, const avd_shortlist *shortlist,
                              double level, planes *floors) {
    for (size_t i = 0; i < shortlist->count; i++) {
        const avd_element *element = &worker->elements[shortlist->list[i].element];
        if (element->kind != AVD_ELEMENT_INTERIOR && element->shift >= level) {
            floors[i / AVD_LANES].value[i % AVD_LANES] = INFINITY;
        }
    }
}

AVD_INLINE void prune(measure how, const avd_worker *worker, const avd_hull *hull,
                      avd_shortlist *shortlist, planes *floors, ceiling *ceilings) {
    const size_t best = lay_floors(how, worker, hull, shortlist, floors);
    if (best < shortlist->count) {
        const avd_element *leader = &worker->elements[shortlist->list[best].element];
        lay_ceiling(how == GROUND ? OTHER : how, &worker->ruler, leader, hull, ceilings);
        if (leader->kind == AVD_ELEMENT_INTERIOR) {
            sink_outlines(worker, shortlist, leader->shift, floors);
        }
        sift(floors, ceilings, (hull->count + AVD_LANES - 1) / AVD_LANES, best, shortlist);
    }
}

AVD_INLINE void prune_in_lanes(avd_worker *worker, const avd_hull *hull, avd_shortlist *shortlist) {
    const avd_arena_mark mark = worker->arena.top;
    const size_t batches = shortlist->count / AVD_LANES + 1;
    planes *floors = avd_worker_take(worker, batches + hull->count / AVD_LANES + 1, sizeof *floors);
    if (!floors) {
        return;
    }
    const bool is_euclidean = worker->ruler.ops == &avd_euclidean_ops;
    if (is_euclidean && worker->has_points_only) {
        prune(POINTS, worker, hull, shortlist, floors, floors + batches);
    } else if (is_euclidean) {
        prune(SEGMENTS, worker, hull, shortlist, floors, floors + batches);
    } else if (worker->ruler.is_parallelogram && worker->has_points_only) {
        prune(PARALLELOGRAM, worker, hull, shortlist, floors, floors + batches);
    } else if (worker->ruler.is_parallelogram) {
        prune(PARALLELOGRAM_SEGMENTS, worker, hull, shortlist, floors, floors + batches);
    } else if (worker->ruler.ops == &avd_ground_ops) {
        prune(GROUND, worker, hull, shortlist, floors, floors + batches);
    } else {
        prune(OTHER, worker, hull, shortlist, floors, floors + batches);
    }
    worker->arena.top = mark;
}

#endif
