/* Sparse systems whose matrix is the Laplacian of a graph. */
#ifndef AVD_ANALYSIS_BALANCE_LAPLACIAN_H
#define AVD_ANALYSIS_BALANCE_LAPLACIAN_H

#include "base/parallel.h"

typedef struct avd_conductance {
    avd_id low, high; /* low < high, or both are the same and the weight is 0 */
    double weight;
} avd_conductance;

/* They ascend by `low`. */
typedef struct avd_laplacian {
    avd_conductance *links;
    size_t link_count, size;
} avd_laplacian;

/* Finds x such that at each node the sum of weight (x - x of the neighbour) is nearly `wanted`,
 * less the mean of `wanted` in the node's connected part. Fails with a bare status. */
avd_status avd_laplacian_solve(const avd_laplacian *matrix, const double *wanted, double *x,
                               avd_monitor *monitor);

#endif
