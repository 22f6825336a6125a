/* The body of avd_prune_nearest(), included once for each instruction set. The floors and the
 * ceiling are those of prune.c, worked out for several candidates at a time. No lane's result
 * depends on its neighbours, so the outcome is the same at any width. */
#ifndef AVD_ENVELOPE_NEAREST_LANES_H
#define AVD_ENVELOPE_NEAREST_LANES_H

#include "envelope/measure_lanes.h"
#include "envelope/nearest.h"

/* The largest `lead`; a float holds it. */
#define LONGEST_LEAD 1e38

typedef struct sieve {
    const avd_worker *worker;
    const avd_hull *hull;
    avd_shortlist *shortlist;
    planes *floors;   /* of the candidates; infinite for one that is out of reach */
    planes *ceilings; /* points of the hull, from its centre, and the ceiling above each */
    const avd_ground_view *view;
    avd_reach reach;
} sieve;

AVD_INLINE size_t last_of(size_t index, size_t count) {
    return index < count ? index : count - 1;
}

AVD_INLINE batch candidates_from(const sieve *s, size_t first) {
    const avd_candidate *list = s->shortlist->list;
    const size_t count = s->shortlist->count;
#define ELEMENT(i) &s->worker->elements[list[(i) ? last_of(first + (i), count) : first].element]
    return (batch){AVD_EACH_LANE(ELEMENT),
                   {avd_lanes_of(s->hull->centre.x), avd_lanes_of(s->hull->centre.y)},
                   count - first};
}

AVD_INLINE planes distance_floors(measure how, const sieve *s, const batch *b) {
    planes d;
    if (!is_on_ground(how)) {
        measure_batch(how, &s->worker->ruler, b, &s->hull->half, &d);
        return d;
    }
    const unsigned done = avd_ground_floors(s->view, b->elements, how == GROUND_POINTS, &d);
    if (__builtin_expect(done != AVD_ALL_LANES, false)) {
        planes rest;
        measure_batch(OTHER, &s->worker->ruler, b, &s->hull->half, &rest);
#define IS_DONE(i) (-(int64_t)(done >> (i)&1))
        const avd_mask is_done = AVD_EACH_LANE(IS_DONE);
        d = (planes){avd_lanes_pick(is_done, d.value, rest.value),
                     avd_lanes_pick(is_done, d.x, rest.x), avd_lanes_pick(is_done, d.y, rest.y)};
    }
    return d;
}

AVD_INLINE avd_mask is_above(const avd_hull *hull, const planes *d, avd_lanes limit) {
    avd_lanes lowest = avd_lanes_of(INFINITY);
    for (size_t i = 0; i < hull->count; i++) {
        const avd_point step = avd_sub(hull->points[i], hull->centre);
        lowest = avd_lanes_min(d->x * step.x + d->y * step.y, lowest);
    }
    return d->value + lowest > limit;
}

/* As avd_floor_of(). Returns the candidate likely to have the lowest ceiling, or the count. */
AVD_INLINE size_t lay_floors(measure how, const sieve *s) {
    const avd_ruler *ruler = &s->worker->ruler;
    const double radius = avd_length(s->hull->half) * ruler->metric->steepest,
                 blur = 4 * ruler->grain;
    const size_t count = s->shortlist->count;
    const avd_lanes endless = avd_lanes_of(INFINITY);
    avd_lanes lowest = endless, best = avd_lanes_of((double)(int64_t)count),
              index = avd_lanes_count_from(0);
    for (size_t first = 0; first < count; first += AVD_LANES, index += AVD_LANES) {
        const batch b = candidates_from(s, first);
        const avd_lane_pairs terms = FIELDS(&b, slope);
        avd_lanes slope = terms.x;
        avd_mask has_ceiling = ~(avd_mask){0};
        if (s->worker->has_interiors) {
#define FLAGS(i) s->shortlist->list[last_of(first + (i), count)].flags
            const avd_mask flags = AVD_EACH_LANE(FLAGS);
            slope = (avd_lanes)((avd_mask)slope & ((flags & AVD_IS_INTERIOR) == 0));
            has_ceiling = (flags & (AVD_IS_INTERIOR | AVD_IS_PIECE)) != AVD_IS_INTERIOR;
        }
        planes d = distance_floors(how, s, &b);
        d = (planes){d.value * slope, d.x * slope, d.y * slope};
        avd_lanes lift =
            terms.y - (blur * (avd_lanes_abs(d.x) + avd_lanes_abs(d.y)) +
                       32 * AVD_ROUNDING * (avd_lanes_abs(d.value) + avd_lanes_abs(terms.y)));
        if (ruler->reach < INFINITY) {
            lift = avd_lanes_pick(is_above(s->hull, &d, slope * s->reach.possible), endless, lift);
        }
        d.value += lift;
        s->floors[first / AVD_LANES] = d;
        const avd_lanes top = d.value + radius * slope;
        const avd_mask leads = has_ceiling & (top < lowest);
        best = avd_lanes_pick(leads, index, best);
        lowest = avd_lanes_pick(leads, top, lowest);
    }
    return avd_lanes_index_of_least(lowest, best);
}

/* An element's distance and bulge at some points of the hull, from its centre. */
AVD_INLINE planes distance_ceilings(measure how, const sieve *s, const avd_element *element,
                                    size_t first, double bulge) {
    const avd_hull *hull = s->hull;
#define LEADER(i) element
#define POINT(i) &hull->points[(i) ? last_of(first + (i), hull->count) : first]
    const void *const points[AVD_LANES] = AVD_EACH_LANE(POINT);
    const batch b = {AVD_EACH_LANE(LEADER), avd_lanes_load(points, 0), hull->count - first};
    const avd_lane_pairs step = {b.at.x - hull->centre.x, b.at.y - hull->centre.y};
    planes d = {{0}, step.x, step.y};
    if (element->kind == AVD_ELEMENT_INTERIOR) {
        return d;
    }
    if (is_on_ground(how)) {
        const unsigned done =
            avd_ground_ceilings(s->view, b.elements, how == GROUND_POINTS, step, &d.value);
        d.value[0] = done == AVD_ALL_LANES ? d.value[0] : NAN;
        return d;
    }
    measure_batch(how, &s->worker->ruler, &b, NULL, &d);
    return (planes){how == OTHER ? d.value + bulge : d.value, step.x, step.y};
}

/* False if the formula of `how` does not hold there. */
AVD_INLINE bool lay_ceiling(measure how, const sieve *s, avd_candidate *leader) {
    const avd_ruler *ruler = &s->worker->ruler;
    const avd_element *element = &s->worker->elements[leader->element];
    const double bulge =
        how == OTHER && ruler->ops->bounds && element->kind != AVD_ELEMENT_INTERIOR
            ? ruler->ops->bounds(ruler, element, s->hull->centre, s->hull->half).bulge
            : 0;
    unsigned in_reach = AVD_ALL_LANES;
    for (size_t first = 0; first < s->hull->count; first += AVD_LANES) {
        const planes d = distance_ceilings(how, s, element, first, bulge);
        if (is_on_ground(how) && isnan(d.value[0])) {
            return false;
        }
        in_reach &= avd_mask_bits(d.value < s->reach.sure);
        s->ceilings[first / AVD_LANES] =
            (planes){d.value * element->slope + element->shift, d.x, d.y};
    }
    leader->flags |= in_reach == AVD_ALL_LANES && ruler->reach < INFINITY ? AVD_IN_REACH : 0;
    return true;
}

/* Drops the candidates whose floors clear the ceiling at its first `points` points; with none,
 * those that are out of reach. */
AVD_INLINE void sift(const sieve *s, size_t points, size_t leader) {
    const size_t count = s->shortlist->count;
    const double level =
        leader < count ? s->floors[leader / AVD_LANES].value[leader % AVD_LANES] : 0;
    avd_candidate *list = s->shortlist->list, *kept = list;
    const planes *floor = s->floors, *end = s->ceilings + (points + AVD_LANES - 1) / AVD_LANES;
    for (size_t first = 0; first < count; first += AVD_LANES, floor++) {
        avd_lanes room = avd_lanes_of(points ? -INFINITY : DBL_MAX);
        for (const planes *c = s->ceilings; c < end; c++) {
            for (int i = 0; i < AVD_LANES; i++) {
                room = avd_lanes_max(c->value[i] - (floor->x * c->x[i] + floor->y * c->y[i]), room);
            }
        }
        const avd_lanes lead =
            avd_lanes_min(avd_lanes_max(floor->value - level, avd_lanes_of(-LONGEST_LEAD)),
                          avd_lanes_of(LONGEST_LEAD));
        unsigned stays = avd_mask_bits(floor->value <= room);
        stays |= leader - first < AVD_LANES ? 1U << (leader - first) : 0;
        for (size_t i = 0; i < AVD_LANES && first + i < count; i++) {
            *kept = list[first + i];
            kept->lead = (float)lead[i];
            kept += stays >> i & 1;
        }
    }
    s->shortlist->count = (size_t)(kept - list);
}

/* No point or segment can pass below an interior but on a set of no area. */
AVD_INLINE void sink_outlines(const sieve *s, double level) {
    for (size_t i = 0; i < s->shortlist->count; i++) {
        const avd_element *element = &s->worker->elements[s->shortlist->list[i].element];
        if (element->kind != AVD_ELEMENT_INTERIOR && element->shift >= level) {
            s->floors[i / AVD_LANES].value[i % AVD_LANES] = INFINITY;
        }
    }
}

AVD_INLINE void prune(measure how, sieve s) {
    avd_ground_view view = {0};
    s.view = &view;
    if (is_on_ground(how)) {
        avd_ground_view_of(&s.worker->ruler, s.hull->centre, s.hull->half, &view);
    }
    const size_t best = lay_floors(how, &s);
    bool has_ceiling = best < s.shortlist->count;
    if (has_ceiling) {
        avd_candidate *leader = &s.shortlist->list[best];
        if (!lay_ceiling(how, &s, leader)) {
            lay_ceiling(OTHER, &s, leader);
        }
        if (leader->flags & AVD_IS_INTERIOR) {
            sink_outlines(&s, s.worker->elements[leader->element].shift);
        }
        has_ceiling = s.worker->ruler.reach == INFINITY || (leader->flags & AVD_IN_REACH);
    }
    sift(&s, has_ceiling ? s.hull->count : 0, best);
}

AVD_INLINE void prune_in_lanes(avd_worker *worker, const avd_hull *hull, avd_shortlist *shortlist) {
    const avd_arena_mark mark = worker->arena.top;
    const size_t batches = shortlist->count / AVD_LANES + 1;
    planes *floors = avd_worker_take(worker, batches + hull->count / AVD_LANES + 1, sizeof *floors);
    if (!floors) {
        return;
    }
    const sieve s = {worker,
                     hull,
                     shortlist,
                     floors,
                     floors + batches,
                     NULL,
                     avd_reach_over(&worker->ruler, hull->centre, hull->half)};
    const bool are_points = worker->has_points_only;
    if (worker->ruler.ops == &avd_euclidean_ops) {
        are_points ? prune(POINTS, s) : prune(SEGMENTS, s);
    } else if (worker->ruler.is_parallelogram) {
        are_points ? prune(PARALLELOGRAM_POINTS, s) : prune(PARALLELOGRAM_SEGMENTS, s);
    } else if (worker->ruler.ops == &avd_gnomonic_ops) {
        prune(GNOMONIC, s);
    } else if (worker->ruler.ops == &avd_ground_ops) {
        are_points ? prune(GROUND_POINTS, s) : prune(GROUND_SEGMENTS, s);
    } else {
        prune(OTHER, s);
    }
    worker->arena.top = mark;
}

#endif
