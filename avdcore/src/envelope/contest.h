/* Finishing a cell by exact comparisons, cutting it along the curves that they give. */
#ifndef AVD_ENVELOPE_CONTEST_H
#define AVD_ENVELOPE_CONTEST_H

#include "envelope/shortlist.h"

/* Paints every part of a convex cell and draws the edges inside it. The shortlist is used up. */
void avd_contest(avd_worker *worker, const avd_cell *cell, avd_shortlist shortlist);

#endif
