#include "envelope/nearest_lanes.h"

void avd_prune_nearest(avd_worker *worker, const avd_hull *hull, avd_shortlist *shortlist) {
#ifdef AVD_HAS_AVX2_CODE
    if (__builtin_cpu_supports("avx2")) {
        avd_prune_nearest_avx2(worker, hull, shortlist);
        return;
    }
#endif
    prune_in_lanes(worker, hull, shortlist);
}
