#include "envelope/squares_lanes.h"

static bool step(avd_walk *walk, const avd_course *course, avd_stride *stride) {
#ifdef AVD_HAS_AVX2_CODE
    if (__builtin_cpu_supports("avx2")) {
        return avd_squares_step_avx2(walk, course, stride);
    }
#endif
    return step_by_squares(walk, course, stride);
}

static avd_plane face_at(const avd_squares *s, unsigned runner, avd_point at) {
    const avd_point v = avd_sub(at, s->walk.elements[runner]->a);
    const double u = avd_dot(s->rises[0], v), w = avd_dot(s->rises[1], v);
    const int face = fabs(u) > fabs(w) ? 2 * (u < 0) : 1 + 2 * (w < 0);
    return (avd_plane){avd_max(fabs(u), fabs(w)), s->rises[face]};
}

static bool settle(avd_walk *walk, avd_walk_node *node) {
    const avd_squares *s = (const avd_squares *)walk;
    const avd_point at = avd_onto_side(walk->box, node->right, node->at);
    const avd_plane own = face_at(s, node->left, at);
    const avd_point change = avd_newton_step(
        avd_plane_minus(face_at(s, node->ahead, at), own),
        avd_is_side(node->right) ? (avd_plane){0, avd_across_side(node->right)}
                                 : avd_plane_minus(face_at(s, node->right, at), own));
    node->place = node->at = avd_add(at, change);
    return avd_taxicab(change) < walk->clearance / 4;
}

static bool draw(avd_walk *walk, const avd_walk_edge *edge) {
    const avd_squares *s = (const avd_squares *)walk;
    bool done = true;
    for (size_t i = 0; i < edge->stride.bend_count && done; i++) {
        done = avd_array_push(&walk->worker->strands.points,
                              s->bends->items[edge->stride.first_bend + i]);
    }
    return avd_worker_check(walk->worker, done);
}

bool avd_walk_squares(avd_worker *worker, const avd_cell *cell, avd_box box,
                      const avd_shortlist *shortlist) {
    static const avd_walk_ops ops = {step, settle, draw};
    avd_squares s;
    avd_walk *walk = &s.walk;
    bool are_equal =
        avd_walk_start(walk, worker, box, shortlist) && worker->ruler.reach == INFINITY;
    const double scale = 1 / avd_length(worker->ruler.normals[0]);
    walk->ops = &ops;
    walk->has_islands = false;
    walk->corner = (avd_point){box.xmin, box.ymin};
    walk->owner = 0;
    s.bends = &worker->bends;
    s.bends->count = 0;
    for (int k = 0; k < 4; k++) {
        s.rises[k] = avd_scale(worker->ruler.normals[k % 2], k < 2 ? scale : -scale);
        for (size_t i = 0; i < (walk->count + 3) / 4 * 4; i++) {
            s.heights[k][i] = i < walk->count ? avd_dot(s.rises[k], walk->elements[i]->a) : -1e100;
        }
    }
    double least = INFINITY;
    for (size_t i = 0; i < walk->count; i++) {
        const double cost = face_at(&s, (unsigned)i, walk->corner).value;
        walk->owner = cost < least ? (uint8_t)i : walk->owner;
        least = avd_min(cost, least);
        are_equal &= walk->elements[i]->slope == walk->elements[0]->slope;
    }
    return are_equal && avd_walk_run(walk, cell);
}
