/* The hottest loops once more, for processors with AVX2. */
#include "envelope/nearest.h"
#include "envelope/tour/circles.h"
#include "envelope/tour/segments.h"
#include "envelope/tour/squares.h"

#ifdef AVD_HAS_AVX2_CODE
#pragma GCC target("avx2")

#include "envelope/nearest_lanes.h"
#include "envelope/tour/circles_lanes.h"
#include "envelope/tour/segments_lanes.h"
#include "envelope/tour/squares_lanes.h"

void avd_prune_nearest_avx2(avd_worker *worker, const avd_hull *hull, avd_shortlist *shortlist) {
    prune_in_lanes(worker, hull, shortlist);
}

bool avd_circles_step_avx2(avd_tour *tour, const avd_course *course, avd_stride *stride) {
    return step_by_circles(tour, course, stride);
}

bool avd_segments_step_avx2(avd_tour *tour, const avd_course *course, avd_stride *stride) {
    return step_by_segments(tour, course, stride);
}

bool avd_squares_step_avx2(avd_tour *tour, const avd_course *course, avd_stride *stride) {
    return step_by_squares(tour, course, stride);
}
#endif
