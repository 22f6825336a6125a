/* avd_prune() for the commonest shortlist, where most of the time goes. */
#ifndef AVD_ENVELOPE_NEAREST_H
#define AVD_ENVELOPE_NEAREST_H

#include "envelope/prune.h"

/* One site is needed, and costs are linear in the distance. */
static inline bool avd_is_plain_shortlist(const avd_worker *worker,
                                          const avd_shortlist *shortlist) {
    return shortlist->need == 1 && !worker->ruler.power;
}

/* Picks the code that the processor runs. */
void avd_prune_nearest(avd_worker *worker, const avd_hull *hull, avd_shortlist *shortlist);

void avd_prune_nearest_avx2(avd_worker *worker, const avd_hull *hull, avd_shortlist *shortlist);

#endif
