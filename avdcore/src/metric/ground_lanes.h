/* Bounds on ground distances over a box, as avd_ground_ops gives them one by one: the planes below
 * several elements at once, and the ceiling of one element at several places. */
#ifndef AVD_METRIC_GROUND_LANES_H
#define AVD_METRIC_GROUND_LANES_H

#include "base/lanes.h"
#include "metric/ground.h"

/* Up to this chord, some 2,500 km, the arcsine's series falls short by under a metre. */
#define NEAR_CHORD 0.4

/* Added to the series, this times u^6 makes it a little long there. */
#define ARCSINE_EXCESS 0.03

typedef struct vectors {
    avd_lanes x, y, z;
} vectors;

AVD_INLINE vectors load_vectors(const void *const records[AVD_LANES], size_t offset) {
    const avd_lane_pairs first = avd_lanes_load(records, offset);
    return (vectors){first.x, first.y, avd_lanes_load(records, offset + sizeof(double)).y};
}

AVD_INLINE avd_lanes dot_with(const vectors *a, avd_vector b) {
    return a->x * b.x + a->y * b.y + a->z * b.z;
}

AVD_INLINE avd_lanes dot_lanes(const vectors *a, const vectors *b) {
    return a->x * b->x + a->y * b->y + a->z * b->z;
}

AVD_INLINE vectors way_to(const vectors *at, const void *const records[AVD_LANES], size_t offset) {
    const vectors from = load_vectors(records, offset);
    return (vectors){at->x - from.x, at->y - from.y, at->z - from.z};
}

AVD_INLINE vectors pick_vectors(avd_mask mask, const vectors *yes, const vectors *no) {
    return (vectors){avd_lanes_pick(mask, yes->x, no->x), avd_lanes_pick(mask, yes->y, no->y),
                     avd_lanes_pick(mask, yes->z, no->z)};
}

/* The way through space from an element to a place: from an end, or from the plane of its arc. */
typedef struct ways {
    vectors away;
    avd_mask is_beside, is_near;
    avd_lanes across, is_arc; /* the second is 1 or 0 */
} ways;

/* A point counts as an arc with no directions. */
AVD_INLINE const void *arc_of(const avd_element *element) {
    static const avd_ground_arc none;
    return element->kind == AVD_ELEMENT_SEGMENT ? element->data : &none;
}

AVD_INLINE ways ways_to(const avd_ground_view *view, const void *const elements[AVD_LANES],
                        bool are_points, const vectors *at) {
#define OF_LANE(i) ((const avd_element *)elements[i])
#define START(i)                                                                                   \
    (!are_points && OF_LANE(i)->kind == AVD_ELEMENT_INTERIOR ? &view->centre.at : OF_LANE(i)->data)
#define ARC(i) arc_of(OF_LANE(i))
    const void *const starts[AVD_LANES] = AVD_EACH_LANE(START);
    const vectors from_a = way_to(at, starts, 0);
    ways w = {.away = from_a, .is_near = dot_lanes(&from_a, &from_a) < NEAR_CHORD * NEAR_CHORD};
    if (!are_points) {
        const void *const arcs[AVD_LANES] = AVD_EACH_LANE(ARC);
        const vectors from_b = way_to(at, arcs, offsetof(avd_ground_arc, b));
        const vectors leave = load_vectors(arcs, offsetof(avd_ground_arc, leave));
        const vectors arrive = load_vectors(arcs, offsetof(avd_ground_arc, arrive));
        const vectors normal = load_vectors(arcs, offsetof(avd_ground_arc, normal));
        const avd_lanes past_a = dot_lanes(&leave, &from_a), past_b = dot_lanes(&arrive, &from_b);
        w.is_beside = (past_a > 0) & (past_b < 0);
        w.across = dot_lanes(&normal, &from_a);
        w.is_arc = dot_lanes(&normal, &normal);
        const vectors from_side = {normal.x * w.across, normal.y * w.across, normal.z * w.across};
        const vectors from_end = pick_vectors(past_a + past_b > 0, &from_b, &from_a);
        w.away = pick_vectors(w.is_beside, &from_side, &from_end);
    }
    return w;
}

/* Returns a bit for each lane whose plane holds. The others are too far away for this formula. */
AVD_INLINE unsigned avd_ground_floors(const avd_ground_view *view,
                                      const void *const elements[AVD_LANES], bool are_points,
                                      avd_lane_planes *floors) {
    const avd_ground_place *p = &view->centre;
    const vectors at = {avd_lanes_of(p->at.x), avd_lanes_of(p->at.y), avd_lanes_of(p->at.z)};
    const ways w = ways_to(view, elements, are_points, &at);
    const avd_lanes east = dot_with(&w.away, view->east), north = dot_with(&w.away, view->north);
    const avd_lanes level = avd_lanes_root(east * east + north * north);
    const avd_lanes sine = avd_lanes_pick(w.is_beside, avd_lanes_abs(w.across), level);
    const avd_lanes angle = sine + sine * AVD_ARCSINE_TAIL(sine * sine);
    const avd_lanes farthest = angle + view->reach, unit = 1 / (level + DBL_MIN);
    const avd_lanes curving = farthest * AVD_ARC_CURVING * w.is_arc;
    const avd_lanes bend = view->bend + curving * (view->reach * view->reach);
    *floors =
        (avd_lane_planes){p->scale * angle - view->radius / 2 * bend, east * unit * view->rate.x,
                          north * unit * view->rate.y + p->scale_change * angle};
    return avd_mask_bits(w.is_near & (farthest < 1) & (bend < 2 * view->reach));
}

/* A distance and its bulge, or a little more, at places so many degrees from the centre. They are
 * taken on the plane that touches the sphere there, which misses them by less than half of
 * bend + reach^2. Returns a bit for each lane in which that holds. */
AVD_INLINE unsigned avd_ground_ceilings(const avd_ground_view *view,
                                        const void *const elements[AVD_LANES], bool are_points,
                                        avd_lane_pairs step, avd_lanes *ceilings) {
    const avd_ground_place *p = &view->centre;
    const vectors at = {p->at.x + (step.x * p->east.x + step.y * p->north.x),
                        p->at.y + (step.x * p->east.y + step.y * p->north.y),
                        p->at.z + step.y * p->north.z};
    const ways w = ways_to(view, elements, are_points, &at);
    const avd_lanes square = dot_lanes(&w.away, &w.away);
    const avd_lanes u = avd_lanes_pick(w.is_beside, square, square / 4), cube = u * u * u;
    const avd_lanes angle =
        avd_lanes_root(square) * (1 + AVD_ARCSINE_TAIL(u) + ARCSINE_EXCESS * cube * cube);
    const avd_lanes curving = (angle + 2 * view->reach) * AVD_ARC_CURVING;
    const avd_lanes lift = 1.2 * view->bend + (0.7 + curving / 2) * (view->reach * view->reach);
    *ceilings = (p->scale + p->scale_change * step.y) * angle + view->radius * lift;
    return view->is_polar || view->reach > NEAR_CHORD / 2 ? 0 : avd_mask_bits(w.is_near);
}

#endif
