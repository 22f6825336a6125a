/* The elements that may own some of a segment. They lie in one list, each site's together. */
#ifndef AVD_FINDER_RIVALS_H
#define AVD_FINDER_RIVALS_H

#include "base/span.h"
#include "finder/index.h"

/* Straight lines under and over a function on the segment, by their values at its two ends. */
typedef struct avd_band {
    double low[2], high[2];
} avd_band;

typedef struct avd_rival {
    uint32_t element;
    avd_band band;
} avd_rival;

typedef AVD_ARRAY(avd_rival) avd_rivals;

/* Points are relative to the ruler's origin. Both calls fail only for lack of memory. */

/* Fills the list from the finder's trees. */
bool avd_rivals_gather(avd_rivals *rivals, const avd_index *finder, avd_point a, avd_point b);

typedef struct avd_verdict {
    size_t site_count;
    /* Every cost is straight to within the slack, so no site owns two separate stretches. */
    bool is_straight;
    bool crosses_reach; /* some site is in reach of only a part of the segment */
    double nearest;     /* no site's distance is less */
} avd_verdict;

/* Appends those from `first` on that still matter on a part of the segment. */
bool avd_rivals_narrow(avd_rivals *rivals, size_t first, const avd_index *finder, avd_point a,
                       avd_point b, double slack, avd_verdict *verdict);

#endif
