#include "envelope/nearest.h"

#ifdef AVD_HAS_AVX2_CODE
#pragma GCC target("avx2")

#include "envelope/nearest_lanes.h"

void avd_prune_nearest_avx2(avd_worker *worker, const avd_hull *hull, avd_shortlist *shortlist) {
    prune_in_lanes(worker, hull, shortlist);
}
#endif
