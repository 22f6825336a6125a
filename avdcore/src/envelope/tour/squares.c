#include "envelope/tour/squares_lanes.h"

static bool step(avd_tour *tour, const avd_course *course, avd_stride *stride) {
#ifdef AVD_HAS_AVX2_CODE
    if (__builtin_cpu_supports("avx2")) {
        return avd_squares_step_avx2(tour, course, stride);
    }
#endif
    return step_by_squares(tour, course, stride);
}

static avd_plane distance(const avd_tour *tour, unsigned runner, avd_point at) {
    const avd_point *rises = ((const avd_squares *)tour)->rises;
    const avd_point v = avd_sub(at, tour->elements[runner]->a);
    const double u = avd_dot(rises[0], v), w = avd_dot(rises[1], v);
    const int face = fabs(u) > fabs(w) ? 2 * (u < 0) : 1 + 2 * (w < 0);
    return (avd_plane){avd_max(fabs(u), fabs(w)), rises[face]};
}

static bool settle(avd_tour *tour, avd_tour_node *node) {
    return avd_tour_settle(tour, node, distance);
}

bool avd_tour_squares(avd_worker *worker, const avd_cell *cell, avd_box box,
                      const avd_shortlist *shortlist) {
    static const avd_tour_ops ops = {step, settle, avd_tour_copy_bends, NULL};
    avd_squares s;
    avd_tour *tour = &s.tour;
    if (!avd_tour_start(tour, worker, box, shortlist) || !avd_tour_is_even(tour)) {
        return false;
    }
    const double scale = 1 / avd_length(worker->ruler.normals[0]);
    for (int k = 0; k < 4; k++) {
        s.rises[k] = avd_scale(worker->ruler.normals[k % 2], k < 2 ? scale : -scale);
        for (size_t i = 0; i < (tour->count + 3) / 4 * 4; i++) {
            s.heights[k][i] = i < tour->count ? avd_dot(s.rises[k], tour->elements[i]->a) : -1e100;
        }
    }
    tour->ops = &ops;
    tour->owner = avd_tour_nearest(tour, distance);
    return avd_tour_run(tour, cell);
}
