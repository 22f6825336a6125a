/* The distances of several elements at once, for each metric that has a formula without branches.
 */
#ifndef AVD_ENVELOPE_MEASURE_LANES_H
#define AVD_ENVELOPE_MEASURE_LANES_H

#include "base/lanes.h"
#include "metric/gnomonic.h"
#include "metric/ground_lanes.h"
#include "metric/norm.h"

typedef enum measure {
    POINTS, /* Euclidean, as is the next */
    SEGMENTS,
    PARALLELOGRAM_POINTS,
    PARALLELOGRAM_SEGMENTS,
    GNOMONIC,
    GROUND_POINTS,
    GROUND_SEGMENTS,
    OTHER
} measure;

typedef avd_lane_planes planes;

/* An element in each lane, and the place to measure it from. */
typedef struct batch {
    const void *elements[AVD_LANES];
    avd_lane_pairs at;
    size_t count; /* lanes past this repeat the last one, and may be skipped */
} batch;

/* A member of each element of a batch, and the double that follows it. */
#define FIELDS(b, member) avd_lanes_load((b)->elements, offsetof(avd_element, member))

AVD_INLINE bool is_on_ground(measure how) {
    return how == GROUND_POINTS || how == GROUND_SEGMENTS;
}

/* A point counts as a segment of no length. */
AVD_INLINE const void *segment_of(const avd_element *element) {
    static const avd_segment none = {{1, 0}, 0};
    return element->kind == AVD_ELEMENT_SEGMENT ? element->data : &none;
}

/* Turns a vector, in x and y, into its length and direction. */
AVD_INLINE void normalize(planes *d) {
    d->value = avd_lanes_root(d->x * d->x + d->y * d->y);
    const avd_lanes scale = 1 / (d->value + DBL_MIN);
    d->x *= scale;
    d->y *= scale;
}

AVD_INLINE void measure_segments(const batch *b, planes *d) {
#define SEGMENT(i) segment_of(b->elements[i])
    const void *const segments[AVD_LANES] = AVD_EACH_LANE(SEGMENT);
    const avd_lane_pairs u = avd_lanes_load(segments, offsetof(avd_segment, along));
    const avd_lanes length = avd_lanes_load(segments, offsetof(avd_segment, along.y)).y;
    const avd_lanes along = d->x * u.x + d->y * u.y;
    planes turned = {.x = along - avd_lanes_min(avd_lanes_max(along, avd_lanes_of(0)), length),
                     .y = u.x * d->y - u.y * d->x};
    normalize(&turned);
    *d = (planes){turned.value, turned.x * u.x - turned.y * u.y, turned.x * u.y + turned.y * u.x};
}

AVD_INLINE const void *gnomonic_data_of(const avd_element *element) {
    static const avd_gnomonic_element none;
    return element->kind == AVD_ELEMENT_INTERIOR ? &none : element->data;
}

/* Adds one of the squares of avd_gnomonic_element, and half of its gradient. */
AVD_INLINE void add_square(planes *sum, avd_lanes value, avd_lane_pairs rise) {
    *sum = (planes){sum->value + value * value, sum->x + value * rise.x, sum->y + value * rise.y};
}

AVD_INLINE void measure_gnomonic(const avd_gnomonic *map, const batch *b, planes *d) {
#define GNOMONIC_DATA(i) gnomonic_data_of(b->elements[i])
#define PAIR(member) avd_lanes_load(data, offsetof(avd_gnomonic_element, member))
    const void *const data[AVD_LANES] = AVD_EACH_LANE(GNOMONIC_DATA);
    const avd_lane_pairs across = PAIR(across), leave = PAIR(leave), arrive = PAIR(arrive);
    const avd_lane_pairs sizes = PAIR(length);
    const avd_lanes zero = avd_lanes_of(0), side = across.x * d->x + across.y * d->y;
    planes sum = {side * side, side * across.x, side * across.y};
    add_square(&sum, avd_lanes_min(leave.x * d->x + leave.y * d->y, zero), leave);
    add_square(&sum, avd_lanes_max(arrive.x * d->x + arrive.y * d->y - sizes.x, zero), arrive);
    if (map->has_far_side) {
        const avd_lane_pairs toward = PAIR(toward);
        add_square(&sum, avd_lanes_min(sizes.y + toward.x * d->x + toward.y * d->y, zero), toward);
    }
    d->value = avd_lanes_root(sum.value);
    const avd_lanes scale = 1 / (d->value + DBL_MIN);
    d->x = sum.x * scale;
    d->y = sum.y * scale;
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
    const avd_lane_pairs start = FIELDS(b, a), end = FIELDS(b, b);
    const avd_lanes ux = end.x - start.x, uy = end.y - start.y;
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

/* The distance or, given the box around the place, the plane below it. */
AVD_INLINE avd_plane measure_one(const avd_ruler *ruler, const batch *b, size_t lane,
                                 const avd_point *half) {
    const avd_element *element = b->elements[lane];
    const avd_point x = {b->at.x[lane], b->at.y[lane]};
    return element->kind == AVD_ELEMENT_INTERIOR ? (avd_plane){0, {0, 0}}
           : half && ruler->ops->bounds ? ruler->ops->bounds(ruler, element, x, *half).below
                                        : ruler->ops->distance(ruler, element, x, NULL);
}

/* The same for all lanes. On the ground it is only the last resort. */
AVD_INLINE void measure_batch(measure how, const avd_ruler *ruler, const batch *b,
                              const avd_point *half, planes *d) {
    const avd_lane_pairs start = FIELDS(b, a);
    *d = (planes){.x = b->at.x - start.x, .y = b->at.y - start.y};
    if (how == POINTS) {
        normalize(d);
    } else if (how == SEGMENTS) {
        measure_segments(b, d);
    } else if (how == GNOMONIC) {
        measure_gnomonic(avd_gnomonic_of(ruler), b, d);
    } else if (how == PARALLELOGRAM_POINTS) {
        measure_parallelogram(ruler->normals, d);
    } else if (how == PARALLELOGRAM_SEGMENTS) {
        measure_parallelogram_segments(ruler->normals, b, d);
    } else {
        avd_plane each[AVD_LANES];
        for (size_t i = 0; i < AVD_LANES; i++) {
            each[i] = i == 0 || i < b->count ? measure_one(ruler, b, i, half) : each[i - 1];
        }
#define VALUE(i) each[i].value
#define RISE_X(i) each[i].gradient.x
#define RISE_Y(i) each[i].gradient.y
        *d = (planes){AVD_EACH_LANE(VALUE), AVD_EACH_LANE(RISE_X), AVD_EACH_LANE(RISE_Y)};
    }
}

#endif
