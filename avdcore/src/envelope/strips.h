/* Under Manhattan or Chebyshev, sites along a line have long parallel strips for regions. The
 * limits of their pieces run across all the strips, so asking for pieces would chop each strip many
 * times. A cut along the strips, through one site, needs no pieces: on either side of it that site
 * beats the rivals of the other side. Where k sites are needed, so do the first k - 1 of those. */
#ifndef AVD_ENVELOPE_STRIPS_H
#define AVD_ENVELOPE_STRIPS_H

#include "envelope/prune.h"

/* Where a cell is known to hold strips, any longer list is worth a look. */
#define AVD_FEW_STRIPS 3

static inline bool avd_is_long_shortlist(const avd_shortlist *shortlist) {
    return shortlist->count > (shortlist->has_strips ? AVD_FEW_STRIPS : AVD_FEW_CANDIDATES);
}

static inline bool avd_may_have_strips(const avd_worker *worker, const avd_shortlist *shortlist) {
    return worker->ruler.is_parallelogram && avd_is_long_shortlist(shortlist) &&
           shortlist->count > AVD_FEW_STRIPS * shortlist->need && !worker->has_interiors &&
           isinf(worker->ruler.reach);
}

/* Looks for a line through the candidate whose lead is nearest to 0 that rids one side or the other
 * of most candidates. If there is one, each candidate is flagged with the side on which it loses.
 */
bool avd_find_strips(const avd_worker *worker, const avd_hull *hull, avd_shortlist *shortlist,
                     avd_curve *line);

#endif
