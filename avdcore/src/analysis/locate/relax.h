/* A limit that no choice can beat, by Lagrangian relaxation.
 *
 * Give each customer a fee, at most its cap. A site's worth is the sum of what the fees exceed its
 * values by. Whatever the fees, no choice costs less than all fees minus the `count` largest
 * worths. */
#ifndef AVD_ANALYSIS_LOCATE_RELAX_H
#define AVD_ANALYSIS_LOCATE_RELAX_H

#include "analysis/locate/swaps.h"

typedef struct avd_relaxation {
    double *fees;  /* of each customer */
    double *usage; /* how often each site was lately among those of the largest worth, 0 to 1 */
    double bound;
} avd_relaxation;

/* Looks for the fees that give the highest bound, starting from a good choice. Fails with a bare
 * status. Free the relaxation whatever the outcome. */
avd_status avd_relax(const avd_swaps *start, avd_monitor *monitor, avd_relaxation *relaxation);
void avd_relaxation_free(avd_relaxation *relaxation);

#endif
