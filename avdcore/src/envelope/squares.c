#include "envelope/squares_lanes.h"

static bool step(avd_walk *walk, const avd_course *course, avd_stride *stride) {
#ifdef AVD_HAS_AVX2_CODE
    if (__builtin_cpu_supports("avx2")) {
        return avd_squares_step_avx2(walk, course, stride);
    }
#endif
    return step_by_squares(walk, course, stride);
}

static avd_plane distance(const avd_walk *walk, unsigned runner, avd_point at) {
    const avd_point *rises = ((const avd_squares *)walk)->rises;
    const avd_point v = avd_sub(at, walk->elements[runner]->a);
    const double u = avd_dot(rises[0], v), w = avd_dot(rises[1], v);
    const int face = fabs(u) > fabs(w) ? 2 * (u < 0) : 1 + 2 * (w < 0);
    return (avd_plane){avd_max(fabs(u), fabs(w)), rises[face]};
}

static bool settle(avd_walk *walk, avd_walk_node *node) {
    return avd_walk_settle(walk, node, distance);
}

bool avd_walk_squares(avd_worker *worker, const avd_cell *cell, avd_box box,
                      const avd_shortlist *shortlist) {
    static const avd_walk_ops ops = {step, settle, avd_walk_copy_bends, NULL};
    avd_squares s;
    avd_walk *walk = &s.walk;
    if (!avd_walk_start(walk, worker, box, shortlist) || !avd_walk_is_even(walk)) {
        return false;
    }
    const double scale = 1 / avd_length(worker->ruler.normals[0]);
    for (int k = 0; k < 4; k++) {
        s.rises[k] = avd_scale(worker->ruler.normals[k % 2], k < 2 ? scale : -scale);
        for (size_t i = 0; i < (walk->count + 3) / 4 * 4; i++) {
            s.heights[k][i] = i < walk->count ? avd_dot(s.rises[k], walk->elements[i]->a) : -1e100;
        }
    }
    walk->ops = &ops;
    walk->owner = avd_walk_nearest(walk, distance);
    return avd_walk_run(walk, cell);
}
