/* The search for a better choice than single swaps can find. */
#ifndef AVD_ANALYSIS_LOCATE_ANNEAL_H
#define AVD_ANALYSIS_LOCATE_ANNEAL_H

#include "analysis/locate/swaps.h"

/* Improves a choice that no single swap improves. Sites are tried more often the higher their
 * `usage`. `stake` is what a site is typically worth. The search is cut short once the total is as
 * low as `enough`. Fails with a bare status. */
avd_status avd_anneal(avd_swaps *best, const double *usage, double stake, double enough,
                      avd_trade *trade);

#endif
