/* Under a polygonal norm, or behind a shared end, many candidates can cost the same. No bound on
 * the costs parts them, and a pivot taken blindly from among them makes the selection quadratic. */
#ifndef AVD_ENVELOPE_TIES_H
#define AVD_ENVELOPE_TIES_H

#include "envelope/prune.h"

/* Gives the candidates that tie for the last place at the hull's centre tiny leads, in about the
 * order that the rules for ties give them. False if few tie. */
bool avd_order_ties(avd_worker *worker, const avd_hull *hull, avd_shortlist *shortlist);

/* True only if the first is nearer in a straight line throughout the hull. */
bool avd_is_nearer_throughout(const avd_ruler *ruler, const avd_hull *hull,
                              const avd_element *first, const avd_element *second);

#endif
