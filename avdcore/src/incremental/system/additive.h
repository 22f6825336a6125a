/* The system of additively weighted points, whose bisectors are branches of hyperbolas.
 *
 * Each predicate tries doubles with an error bound, then exact numbers. To settle ties, the exact
 * stage adds to each weight a fixed amount below 2^-128, which falls with the rank and ends in 53
 * scrambled bits. All answers are exact for those weights. */
#ifndef AVD_INCREMENTAL_SYSTEM_ADDITIVE_H
#define AVD_INCREMENTAL_SYSTEM_ADDITIVE_H

#include "incremental/system/points.h"

#include <avd/bisectors.h>

avd_bisectors avd_additive_bisectors(avd_points *points);

/* Whether t beats p, q and r at their vertex. Only r may be AVD_INFINITY. */
bool avd_additive_conflicts(void *points, avd_id p, avd_id q, avd_id r, avd_id t);

/* The vertex of three finite sites that have one. */
avd_point avd_additive_place(const avd_points *points, const avd_id sites[3],
                             const avd_focus *focus);

/* |q - p|^2 - (w_q - w_p)^2, without cancellation. It is positive if J(p, q) exists. */
double avd_additive_gap(const avd_points *points, avd_id p, avd_id q);

#endif
