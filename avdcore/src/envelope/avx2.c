/* The hottest loops once more, for processors with AVX2. */
#include "envelope/circles.h"
#include "envelope/nearest.h"
#include "envelope/segments.h"
#include "envelope/squares.h"

#ifdef AVD_HAS_AVX2_CODE
#pragma GCC target("avx2")

#include "envelope/circles_lanes.h"
#include "envelope/nearest_lanes.h"
#include "envelope/segments_lanes.h"
#include "envelope/squares_lanes.h"

void avd_prune_nearest_avx2(avd_worker *worker, const avd_hull *hull, avd_shortlist *shortlist) {
    prune_in_lanes(worker, hull, shortlist);
}

bool avd_circles_step_avx2(avd_walk *walk, const avd_course *course, avd_stride *stride) {
    return step_by_circles(walk, course, stride);
}

bool avd_segments_step_avx2(avd_walk *walk, const avd_course *course, avd_stride *stride) {
    return step_by_segments(walk, course, stride);
}

bool avd_squares_step_avx2(avd_walk *walk, const avd_course *course, avd_stride *stride) {
    return step_by_squares(walk, course, stride);
}
#endif
