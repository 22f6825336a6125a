/* The planes below the ground distances of several elements at once, as avd_ground_ops.bounds
 * gives them one by one. */
#ifndef AVD_METRIC_GROUND_LANES_H
#define AVD_METRIC_GROUND_LANES_H

#include "base/lanes.h"
#include "metric/ground.h"

#include <float.h>

/* Up to this chord, some 2,500 km, the arcsine's series falls short by under a metre. */
#define NEAR_CHORD 0.4

typedef struct vectors {
    avd_lanes x, y, z;
} vectors;

/* A point counts as an arc with no directions. */
AVD_INLINE const avd_ground_arc *arc_of(const avd_element *element) {
    static const avd_ground_arc none;
    return element->kind == AVD_ELEMENT_SEGMENT ? element->data : &none;
}

AVD_INLINE const avd_vector *start_of(const avd_element *element, const avd_ground_view *view) {
    return element->kind == AVD_ELEMENT_INTERIOR ? &view->at : element->data;
}

#define START_X(i) starts[i]->x
#define START_Y(i) starts[i]->y
#define START_Z(i) starts[i]->z

AVD_INLINE vectors gather(const avd_vector *const starts[AVD_LANES]) {
    return (vectors){AVD_EACH_LANE(START_X), AVD_EACH_LANE(START_Y), AVD_EACH_LANE(START_Z)};
}

AVD_INLINE avd_lanes dot_with(const vectors *a, avd_vector b) {
    return a->x * b.x + a->y * b.y + a->z * b.z;
}

AVD_INLINE avd_lanes dot_lanes(const vectors *a, const vectors *b) {
    return a->x * b->x + a->y * b->y + a->z * b->z;
}

AVD_INLINE vectors way_to(avd_vector at, const avd_vector *const starts[AVD_LANES]) {
    const vectors from = gather(starts);
    return (vectors){at.x - from.x, at.y - from.y, at.z - from.z};
}

AVD_INLINE vectors pick_vectors(avd_mask mask, const vectors *yes, const vectors *no) {
    return (vectors){avd_lanes_pick(mask, yes->x, no->x), avd_lanes_pick(mask, yes->y, no->y),
                     avd_lanes_pick(mask, yes->z, no->z)};
}

#define START(i) start_of(elements[i], view)
#define END(i) &arcs[i]->b
#define NORMAL(i) &arcs[i]->normal
#define LEAVE(i) &arcs[i]->leave
#define ARRIVE(i) &arcs[i]->arrive
#define ARC(i) arc_of(elements[i])
#define EACH_VECTOR(of) ((const avd_vector *const[AVD_LANES])AVD_EACH_LANE(of))

/* Returns a bit for each lane whose plane holds. The others are too far away for this formula. */
AVD_INLINE unsigned avd_ground_floors(const avd_ground_view *view,
                                      const avd_element *const elements[AVD_LANES],
                                      avd_lane_planes *floors) {
    const avd_ground_arc *const arcs[AVD_LANES] = AVD_EACH_LANE(ARC);
    const vectors from_a = way_to(view->at, EACH_VECTOR(START));
    const vectors from_b = way_to(view->at, EACH_VECTOR(END));
    const vectors leave = gather(EACH_VECTOR(LEAVE)), arrive = gather(EACH_VECTOR(ARRIVE));
    const vectors normal = gather(EACH_VECTOR(NORMAL));
    const avd_lanes past_a = dot_lanes(&leave, &from_a), past_b = dot_lanes(&arrive, &from_b);
    const avd_mask is_beside = (past_a > 0) & (past_b < 0);
    const avd_lanes across = dot_lanes(&normal, &from_a);
    const vectors from_side = {normal.x * across, normal.y * across, normal.z * across};
    const vectors from_end = pick_vectors(past_a + past_b > 0, &from_b, &from_a);
    const vectors away = pick_vectors(is_beside, &from_side, &from_end);

    const avd_lanes east = dot_with(&away, view->east), north = dot_with(&away, view->north);
    const avd_lanes level = avd_lanes_root(east * east + north * north);
    const avd_lanes sine = avd_lanes_pick(is_beside, avd_lanes_abs(across), level);
    const avd_lanes angle = sine + sine * AVD_ARCSINE_TAIL(sine * sine);
    const avd_lanes farthest = angle + view->reach, unit = 1 / (level + DBL_MIN);
    const avd_lanes curving = farthest * AVD_ARC_CURVING * dot_lanes(&normal, &normal);
    const avd_lanes bend = view->bend + curving * (view->reach * view->reach);
    *floors =
        (avd_lane_planes){view->scale * angle - view->radius / 2 * bend, east * unit * view->rate.x,
                          north * unit * view->rate.y + view->scale_change * angle};
    return avd_mask_bits((dot_lanes(&from_a, &from_a) < NEAR_CHORD * NEAR_CHORD) & (farthest < 1) &
                         (bend < 2 * view->reach));
}

#endif
