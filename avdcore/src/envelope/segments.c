#include "envelope/segments_lanes.h"

/* Beyond all sites, and its fourth power is still a double. */
#define FAR_AWAY 1e60

static bool step(avd_walk *walk, const avd_course *course, avd_stride *stride) {
#ifdef AVD_HAS_AVX2_CODE
    if (__builtin_cpu_supports("avx2")) {
        return avd_segments_step_avx2(walk, course, stride);
    }
#endif
    return step_by_segments(walk, course, stride);
}

static avd_plane distance(const avd_walk *walk, unsigned runner, avd_point at) {
    return avd_euclidean_distance(walk->elements[runner], at);
}

/* Where one segment of a site takes over from the next behind their joint, nothing ties anew. */
static bool settle(avd_walk *walk, avd_walk_node *node) {
    const avd_id ahead = walk->elements[node->ahead]->site;
    if (ahead == walk->elements[node->left]->site ||
        (!avd_is_side(node->right) && ahead == walk->elements[node->right]->site)) {
        node->place = node->at = avd_onto_side(walk->box, node->right, node->at);
        return true;
    }
    return avd_walk_settle(walk, node, distance);
}

/* Segments that are joined lie in one region, so if one has a known border, all do. */
static bool has_no_islands(const avd_walk *walk, uint64_t outlined) {
    const avd_segments *s = (const avd_segments *)walk;
    for (size_t i = 0; i < walk->count; i++) {
        outlined |= (outlined >> s->joined[i][AVD_AT_A] & 1) << i;
    }
    for (size_t i = walk->count; i-- > 0;) {
        outlined |= (outlined >> s->joined[i][AVD_AT_B] & 1) << i;
        if (!(outlined >> i & 1) && avd_box_holds(walk->box, walk->elements[i]->a)) {
            return false;
        }
    }
    return true;
}

static void set_runner(avd_segments *s, size_t i, const avd_element *e) {
    const avd_segment none = {{0, 0}, 0};
    const avd_segment *segment = e->kind == AVD_ELEMENT_SEGMENT ? e->data : &none;
    s->ax[i] = e->a.x;
    s->ay[i] = e->a.y;
    s->bx[i] = e->b.x;
    s->by[i] = e->b.y;
    s->ux[i] = segment->along.x;
    s->uy[i] = segment->along.y;
    s->length[i] = segment->length;
    s->has_start[i] = segment->length > 0;
    s->joined[i][AVD_AT_A] = s->joined[i][AVD_AT_B] = AVD_NOBODY;
}

static bool join(avd_segments *s, size_t first, size_t second) {
    const avd_element *a = s->walk.elements[first], *b = s->walk.elements[second];
    const bool follows = a->site == b->site && avd_same(a->b, b->a) && s->length[first] > 0 &&
                         s->has_start[second] > 0 && s->joined[first][AVD_AT_B] == AVD_NOBODY;
    if (follows) {
        s->joined[first][AVD_AT_B] = (uint8_t)second;
        s->joined[second][AVD_AT_A] = (uint8_t)first;
        s->has_start[second] = 0;
    }
    return follows;
}

bool avd_walk_segments(avd_worker *worker, const avd_cell *cell, avd_box box,
                       const avd_shortlist *shortlist) {
    static const avd_walk_ops ops = {step, settle, avd_walk_copy_bends, has_no_islands};
    avd_segments s;
    avd_walk *walk = &s.walk;
    if (!avd_walk_start(walk, worker, box, shortlist) || !avd_walk_is_even(walk)) {
        return false;
    }
    walk->ops = &ops;
    for (size_t i = 0, start = 0; i < walk->count; i++) {
        set_runner(&s, i, walk->elements[i]);
        if (i > 0 && !join(&s, i - 1, i)) {
            start = walk->elements[i]->site == walk->elements[start]->site ? start : i;
        }
        if (start < i) {
            join(&s, i, start); /* a ring */
        }
    }
    for (size_t i = walk->count; i % 4; i++) {
        set_runner(&s, i, &(avd_element){.a = {FAR_AWAY, 0}, .b = {FAR_AWAY, 0}});
    }
    walk->owner = avd_segments_owner(&s, avd_walk_nearest(walk, distance), walk->corner);
    return avd_walk_run(walk, cell);
}
