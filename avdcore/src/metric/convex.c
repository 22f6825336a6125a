/* The distance whose unit circle is a convex polygon. It need not be symmetric. Every piece is
 * linear: one for each side of a segment, and one for each facet behind an end. */
#include "base/array.h"
#include "base/error.h"
#include "metric/norm.h"

/* A state holds two facet numbers of 12 bits each. */
#define MAX_CORNERS 4096

/* Corners that turn by less than this many radians lie on a straight side. */
#define LEAST_TURN 1e-12

/* Facet i runs counter-clockwise from corner i; normal . x is 1 on it. */
typedef struct facet {
    avd_point corner, normal;
} facet;

typedef struct convex_metric {
    avd_metric base;
    uint32_t count;
    uint32_t last_above, first_below; /* the facets that meet the ray opposite to corner 0 */
    facet facets[];
} convex_metric;

typedef struct convex_segment {
    avd_segment segment;
    avd_slab sides[2]; /* right, left */
} convex_segment;

/* A state is a phase and a flag, which is the side up to IN_SLAB and the end after it. From
 * IN_FAN on it also has the range of facets that are still possible. */
enum phase {
    WHOLE,
    ON_SIDE,
    PAST_A,
    IN_SLAB,
    AT_END,
    IN_FAN
};

typedef struct place {
    uint32_t phase, flag, low, high;
} place;

static uint32_t pack(uint32_t phase, uint32_t flag, uint32_t low, uint32_t high) {
    return phase | flag << 3 | low << 4 | high << 16;
}

static place unpack(const avd_element *element, uint32_t state) {
    const bool is_lone_point = state == 0 && element->kind == AVD_ELEMENT_POINT;
    return (place){is_lone_point ? AT_END : state & 7, state >> 3 & 1, state >> 4 & 4095,
                   state >> 16};
}

static const convex_metric *shape_of(const avd_ruler *ruler) {
    return (const convex_metric *)ruler->metric;
}

static avd_plane norm(const avd_ruler *ruler, const avd_element *element, avd_point v) {
    (void)element;
    const convex_metric *shape = shape_of(ruler);
    double largest = avd_dot(shape->facets[0].normal, v);
    uint32_t best = 0;
    for (uint32_t i = 1; i < shape->count; i++) {
        const double value = avd_dot(shape->facets[i].normal, v);
        best = value > largest ? i : best;
        largest = avd_max(value, largest);
    }
    return (avd_plane){largest, shape->facets[best].normal};
}

static void prepare(const avd_ruler *ruler, const avd_site *site, const avd_element *element,
                    void *data) {
    (void)site;
    const convex_metric *shape = shape_of(ruler);
    convex_segment *prepared = data;
    prepared->segment = avd_segment_of(element);
    for (int side = 0; side < 2; side++) {
        const avd_point outward = avd_scale(avd_left_of(prepared->segment.along), side ? 1 : -1);
        avd_point travel = shape->facets[0].corner;
        for (uint32_t i = 1; i < shape->count; i++) {
            if (avd_dot(outward, shape->facets[i].corner) > avd_dot(outward, travel)) {
                travel = shape->facets[i].corner;
            }
        }
        prepared->sides[side] = avd_slab_of(&prepared->segment, travel);
    }
}

static avd_plane distance(const avd_ruler *ruler, const avd_element *element, avd_point x,
                          avd_point *foot) {
    if (element->kind == AVD_ELEMENT_POINT && !foot) {
        return norm(ruler, element, avd_sub(x, element->a));
    }
    const avd_slab *slab = NULL;
    if (element->kind == AVD_ELEMENT_SEGMENT) {
        const convex_segment *data = element->data;
        slab = &data->sides[avd_dot(data->sides[1].normal, avd_sub(x, element->a)) > 0];
    }
    return avd_norm_distance(ruler, element, slab, norm, x, foot);
}

static bool set_fork(avd_fork *fork, avd_point through, avd_point normal, uint32_t negative,
                     uint32_t positive) {
    avd_curve_line(&fork->curve, through, normal, 0);
    fork->next[0] = negative;
    fork->next[1] = positive;
    return true;
}

static bool fork_at(const avd_ruler *ruler, const avd_element *element, uint32_t state,
                    avd_fork *fork) {
    const convex_metric *shape = shape_of(ruler);
    const convex_segment *data = element->data;
    const place at = unpack(element, state);
    const avd_point end = at.flag ? element->b : element->a;
    const uint32_t middle = (at.low + at.high + 1) / 2;
    switch (at.phase) {
    case WHOLE:
        return set_fork(fork, element->a, avd_left_of(data->segment.along), pack(ON_SIDE, 0, 0, 0),
                        pack(ON_SIDE, 1, 0, 0));
    case ON_SIDE:
        return set_fork(fork, element->a, data->sides[at.flag].along, pack(AT_END, 0, 0, 0),
                        pack(PAST_A, at.flag, 0, 0));
    case PAST_A:
        return set_fork(fork, element->b, data->sides[at.flag].along, pack(IN_SLAB, at.flag, 0, 0),
                        pack(AT_END, 1, 0, 0));
    case AT_END:
        return set_fork(fork, end, avd_left_of(shape->facets[0].corner),
                        pack(IN_FAN, at.flag, shape->first_below, shape->count - 1),
                        pack(IN_FAN, at.flag, 0, shape->last_above));
    case IN_FAN:
        return at.low < at.high && set_fork(fork, end, avd_left_of(shape->facets[middle].corner),
                                            pack(IN_FAN, at.flag, at.low, middle - 1),
                                            pack(IN_FAN, at.flag, middle, at.high));
    default:
        return false;
    }
}

static void complete(const avd_ruler *ruler, avd_piece *piece) {
    const avd_element *element = piece->element;
    const place at = unpack(element, piece->state);
    piece->kind = AVD_PIECE_LINEAR;
    if (at.phase == IN_SLAB) {
        const convex_segment *data = element->data;
        piece->anchor = element->a;
        piece->normal = data->sides[at.flag].normal;
        piece->wobble = avd_wobble(ruler, data->segment.length);
    } else {
        piece->anchor = at.flag ? element->b : element->a;
        piece->normal = shape_of(ruler)->facets[at.low].normal;
        piece->wobble = 0;
    }
}

static avd_plane evaluate(const avd_ruler *ruler, const avd_piece *piece, avd_point x) {
    return avd_norm_evaluate(ruler, piece, norm, x);
}

static void calibrate(avd_ruler *ruler) {
    const convex_metric *shape = shape_of(ruler);
    ruler->is_parallelogram = shape->count == 4;
    for (int i = 0; ruler->is_parallelogram && i < 2; i++) {
        ruler->normals[i] = shape->facets[i].normal;
        ruler->is_parallelogram =
            avd_same(avd_scale(ruler->normals[i], -1), shape->facets[i + 2].normal);
    }
}

static const avd_metric_ops convex_ops = {.name = "polygonal",
                                          .polygonal = true,
                                          .data_size = {0, sizeof(convex_segment)},
                                          .prepare = prepare,
                                          .calibrate = calibrate,
                                          .distance = distance,
                                          .range = avd_norm_range,
                                          .fork = fork_at,
                                          .piece = complete,
                                          .evaluate = evaluate,
                                          .duel = avd_linear_duel};

static double turn_at(const avd_point *ring, size_t count, size_t i) {
    const avd_point in = avd_sub(ring[i], ring[(i + count - 1) % count]);
    const avd_point out = avd_sub(ring[(i + 1) % count], ring[i]);
    return atan2(avd_cross(in, out), avd_dot(in, out));
}

/* Keeps the true corners of a ring without repeats, counter-clockwise. False unless it is convex:
 * it turns one way only, once around. */
static bool keep_corners(convex_metric *shape, const avd_point *ring, size_t count) {
    double total = 0, absolute = 0;
    for (size_t i = 0; i < count; i++) {
        const double turn = turn_at(ring, count, i);
        if (fabs(turn) > M_PI - LEAST_TURN) {
            return false;
        }
        total += turn;
        absolute += fabs(turn) > LEAST_TURN ? fabs(turn) : 0;
    }
    for (size_t j = 0; j < count; j++) {
        const size_t i = total > 0 ? j : count - 1 - j;
        const double turn = turn_at(ring, count, i) * (total > 0 ? 1 : -1);
        if (turn < -LEAST_TURN) {
            return false;
        }
        if (turn > LEAST_TURN) {
            shape->facets[shape->count++].corner = ring[i];
        }
    }
    return shape->count >= 3 && absolute < 3 * M_PI;
}

/* False unless the origin is strictly inside. */
static bool derive_facets(convex_metric *shape, avd_point axis) {
    facet *facets = shape->facets;
    double longest = 0;
    shape->base.steepest = 0;
    for (uint32_t i = 0; i < shape->count; i++) {
        const avd_point p = facets[i].corner, q = facets[(i + 1) % shape->count].corner;
        const double area = avd_cross(p, q), above = avd_cross(facets[0].corner, p);
        if (!(area > LEAST_TURN * avd_length(p) * avd_length(avd_sub(p, q)))) {
            return false;
        }
        facets[i].normal = avd_scale(avd_left_of(avd_sub(p, q)), 1 / area);
        shape->last_above = above > 0 ? i : shape->last_above;
        shape->first_below = above >= 0 ? i : shape->first_below;
        shape->base.steepest = avd_max(shape->base.steepest, avd_length(facets[i].normal));
        longest = avd_max(longest, avd_length(p));
    }
    shape->base.flattest = 1 / longest;
    for (uint32_t i = 0; i < shape->count; i++) {
        const facet f = facets[i];
        const avd_point up = avd_left_of(axis);
        facets[i].corner = avd_add(avd_scale(axis, f.corner.x), avd_scale(up, f.corner.y));
        facets[i].normal = avd_add(avd_scale(axis, f.normal.x), avd_scale(up, f.normal.y));
    }
    return true;
}

static avd_status fill_shape(convex_metric *shape, const avd_point *corners, size_t count,
                             double rotation, avd_error *error) {
    avd_point *ring = avd_allocate(count, sizeof *ring);
    if (!ring) {
        return avd_fail_memory(error);
    }
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (!avd_same(corners[i], corners[(i + 1) % count])) {
            ring[kept++] = corners[i];
        }
    }
    const bool is_convex = keep_corners(shape, ring, kept);
    free(ring);
    if (!is_convex) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "the shape is not a convex polygon");
    }
    if (!derive_facets(shape, avd_direction(rotation))) {
        return avd_fail(error, AVD_ERROR_ARGUMENT,
                        "the shape must hold the origin (0 0) strictly inside");
    }
    return AVD_OK;
}

avd_status avd_metric_convex(const avd_point *corners, size_t count, double rotation,
                             avd_metric **metric, avd_error *error) {
    *metric = NULL;
    if (!isfinite(rotation)) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "the rotation must be a finite number");
    }
    if (!corners || count < 3 || count > MAX_CORNERS) {
        return avd_fail(error, AVD_ERROR_ARGUMENT,
                        "the shape must be a convex polygon of 3 to %d points", MAX_CORNERS);
    }
    for (size_t i = 0; i < count; i++) {
        if (!(avd_taxicab(corners[i]) <= AVD_MAX_COORDINATE)) {
            return avd_fail(error, AVD_ERROR_ARGUMENT,
                            "the shape's coordinates must be finite numbers up to %g",
                            AVD_MAX_COORDINATE);
        }
    }
    const size_t size = sizeof(convex_metric) + count * sizeof(facet);
    avd_status status = avd_metric_create(&convex_ops, size, metric, error);
    if (status == AVD_OK) {
        status = fill_shape((convex_metric *)*metric, corners, count, rotation, error);
    }
    if (status != AVD_OK) {
        avd_metric_free(*metric);
        *metric = NULL;
    }
    return status;
}
