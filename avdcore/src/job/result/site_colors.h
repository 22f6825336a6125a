/* Colours for sites where no diagram is at hand: the nearest sites count as neighbours. */
#ifndef AVD_JOB_RESULT_SITE_COLORS_H
#define AVD_JOB_RESULT_SITE_COLORS_H

#include "base/span.h"
#include "job/study/study.h"

static inline bool avd_add_pair(avd_indices *pairs, avd_id a, avd_id b) {
    return a == b || (avd_array_push(pairs, a) && avd_array_push(pairs, b));
}

/* `colors` has room for one more than the sites, which stands for none. It comes in as a mark on
 * those that are shown. The sites of each pair differ too. False if memory runs out. */
bool avd_color_sites(const avd_study *study, avd_indices *pairs, uint8_t *colors);

#endif
