/* The diagram of order k, one order at a time. */
#ifndef AVD_INCREMENTAL_ORDER_ORDER_H
#define AVD_INCREMENTAL_ORDER_ORDER_H

#include "incremental/construct/construct.h"
#include "incremental/order/topology.h"

/* Fills a zeroed topology for an order of at least 2, which the caller frees whatever the outcome.
 * The batch's sites are below `site_count`. The job ends with AVD_ERROR_LIMIT rather than hold
 * more than `max_vertices`. */
avd_status avd_construct_order(const avd_system *system, const avd_site_batch *batch,
                               size_t site_count, size_t order, size_t max_vertices,
                               avd_topology *topology);

/* The same for the stereographic images of sites on three or more places of a sphere. It fails with
 * AVD_INCONSISTENT if too many images lie on one line; another pole will then do. */
avd_status avd_construct_order_on_sphere(const avd_system *system, const avd_site_batch *batch,
                                         size_t order, size_t max_vertices, avd_topology *topology);

#endif
