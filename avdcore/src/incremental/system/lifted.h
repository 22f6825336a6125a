/* A site seen from an origin: its offset, and its cost there plus the origin's weight. The straight
 * systems ask only for determinants of these, in two precisions beyond doubles. */
#ifndef AVD_INCREMENTAL_SYSTEM_LIFTED_H
#define AVD_INCREMENTAL_SYSTEM_LIFTED_H

#include "base/exact.h"
#include "incremental/system/points.h"

typedef struct avd_lifted {
    avd_exact x, y, z;
} avd_lifted;

static inline avd_lifted avd_lift(avd_exact_pool *pool, const avd_points *points, avd_id site,
                                  avd_point origin, double origin_weight) {
    const avd_point place = points->places.items[site];
    const avd_exact x = avd_exact_difference(pool, place.x, origin.x);
    const avd_exact y = avd_exact_difference(pool, place.y, origin.y);
    const avd_exact w = avd_exact_difference(pool, origin_weight, avd_points_weight(points, site));
    return (avd_lifted){x, y, avd_exact_add(pool, avd_exact_dot(pool, x, x, y, y), w)};
}

static inline avd_lifted avd_lift_from(avd_exact_pool *pool, const avd_points *points, avd_id site,
                                       avd_id origin) {
    return avd_lift(pool, points, site, points->places.items[origin],
                    avd_points_weight(points, origin));
}

typedef struct avd_lifted_twofold {
    avd_twofold x, y, z;
} avd_lifted_twofold;

static inline avd_lifted_twofold avd_lift_twofold(const avd_points *points, avd_id site,
                                                  avd_id origin) {
    const avd_point *at = points->places.items;
    const avd_twofold x = avd_twofold_difference(at[site].x, at[origin].x);
    const avd_twofold y = avd_twofold_difference(at[site].y, at[origin].y);
    avd_twofold z = avd_twofold_dot(x, x, y, y);
    if (points->weighting == AVD_POWER) {
        const double *weights = points->weights.items;
        z = avd_twofold_add(z, avd_twofold_difference(weights[origin], weights[site]));
    }
    return (avd_lifted_twofold){x, y, z};
}

#endif
