#include "envelope/tour/segments_lanes.h"

/* Beyond all sites, and its fourth power is still a double. */
#define FAR_AWAY 1e60

#define COLUMNS 31

static bool step(avd_tour *tour, const avd_course *course, avd_stride *stride) {
#ifdef AVD_HAS_AVX2_CODE
    if (__builtin_cpu_supports("avx2")) {
        return avd_segments_step_avx2(tour, course, stride);
    }
#endif
    return step_by_segments(tour, course, stride);
}

static avd_plane distance(const avd_tour *tour, unsigned runner, avd_point at) {
    return avd_euclidean_distance(tour->elements[runner], at);
}

/* Where one segment of a site takes over from the next behind their joint, nothing ties anew. */
static bool settle(avd_tour *tour, avd_tour_node *node) {
    const avd_id ahead = tour->elements[node->ahead]->site;
    if (ahead == tour->elements[node->left]->site ||
        (!avd_is_side(node->right) && ahead == tour->elements[node->right]->site)) {
        node->place = node->at = avd_onto_side(tour->box, node->right, node->at);
        return true;
    }
    return avd_tour_settle(tour, node, distance);
}

/* Segments that are joined lie in one region, so if one has a known border, all do. */
static bool has_no_islands(const avd_tour *tour, uint64_t outlined) {
    const avd_segments *s = (const avd_segments *)tour;
    for (size_t i = 0; i < tour->count; i++) {
        outlined |= (outlined >> s->joined[i][AVD_AT_A] & 1) << i;
    }
    for (size_t i = tour->count; i-- > 0;) {
        outlined |= (outlined >> s->joined[i][AVD_AT_B] & 1) << i;
        if (!(outlined >> i & 1) && avd_box_holds(tour->box, tour->elements[i]->a)) {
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
    const avd_element *a = s->tour.elements[first], *b = s->tour.elements[second];
    const bool follows = a->site == b->site && avd_same(a->b, b->a) && s->length[first] > 0 &&
                         s->has_start[second] > 0 && s->joined[first][AVD_AT_B] == AVD_NOBODY;
    if (follows) {
        s->joined[first][AVD_AT_B] = (uint8_t)second;
        s->joined[second][AVD_AT_A] = (uint8_t)first;
        s->has_start[second] = 0;
    }
    return follows;
}

/* Two sites that end on one point tie there, so the tour would only fail. It is a quick look, which
 * compares each end with the last in its column of the box, and may miss some. */
static bool shows_a_junction(const avd_tour *tour) {
    const avd_element *last[COLUMNS + 1] = {0};
    const double scale = COLUMNS / (tour->box.xmax - tour->box.xmin);
    for (size_t i = 0; i < 2 * tour->count; i++) {
        const avd_element *e = tour->elements[i / 2];
        const avd_point end = i % 2 ? e->b : e->a;
        if (!avd_box_holds(tour->box, end)) {
            continue;
        }
        const avd_element **seen =
            &last[(size_t)avd_min((end.x - tour->box.xmin) * scale, COLUMNS)];
        if (*seen && (*seen)->site != e->site &&
            (avd_same((*seen)->a, end) || avd_same((*seen)->b, end))) {
            return true;
        }
        *seen = e;
    }
    return false;
}

bool avd_tour_segments(avd_worker *worker, const avd_cell *cell, avd_box box,
                       const avd_shortlist *shortlist) {
    static const avd_tour_ops ops = {step, settle, avd_tour_copy_bends, has_no_islands};
    avd_segments s;
    avd_tour *tour = &s.tour;
    if (!avd_tour_start(tour, worker, box, shortlist) || !avd_tour_is_even(tour) ||
        shows_a_junction(tour)) {
        return false;
    }
    tour->ops = &ops;
    for (size_t i = 0, start = 0; i < tour->count; i++) {
        set_runner(&s, i, tour->elements[i]);
        if (i > 0 && !join(&s, i - 1, i)) {
            start = tour->elements[i]->site == tour->elements[start]->site ? start : i;
        }
        if (start < i) {
            join(&s, i, start); /* a ring */
        }
    }
    for (size_t i = tour->count; i % 4; i++) {
        set_runner(&s, i, &(avd_element){.a = {FAR_AWAY, 0}, .b = {FAR_AWAY, 0}});
    }
    tour->owner = avd_segments_owner(&s, avd_tour_nearest(tour, distance), tour->corner);
    return avd_tour_run(tour, cell);
}
