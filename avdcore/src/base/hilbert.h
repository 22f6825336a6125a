/* Sorting places along a Hilbert curve, so that neighbours in the order are near in the plane. */
#ifndef AVD_BASE_HILBERT_H
#define AVD_BASE_HILBERT_H

#include <avd/base.h>

/* The indices of the places in the curve's order, for the caller to free; NULL without memory.
 * A cluster too tight for the curve's grid gets a finer curve of its own. */
avd_id *avd_hilbert_order(const avd_point *places, size_t count, size_t threads);

#endif
