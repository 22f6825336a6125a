/* The cheapest sites at a place, by exact cost rather than by drawn borders. */
#ifndef AVD_FINDER_H
#define AVD_FINDER_H

#include <avd/options.h>
#include <avd/sites.h>

typedef struct avd_finder avd_finder;

/* Indexes the sites under the options' metric, power, farthest and max_distance. The finder
 * keeps its own copy of what it needs, and many threads may query it at once. */
AVD_API avd_status avd_finder_create(const avd_sites *sites, const avd_options *options,
                                     avd_finder **finder, avd_error *error);
AVD_API void avd_finder_free(avd_finder *finder);

/* Writes up to `count` sites and their costs, cheapest first (dearest first under `farthest`),
 * with ties settled as in a diagram. Returns how many: fewer where sites are out of reach.
 * By road, more than the options' order takes a new search, and none come if that fails. */
AVD_API size_t avd_finder_rank(const avd_finder *finder, avd_point place, size_t count,
                               avd_id *sites, double *costs);

/* The same for many places, in an order that suits the cache and on the options' threads. Each
 * place gets `count` entries, filled up with AVD_NONE and NAN. `costs` may be NULL. */
AVD_API avd_status avd_finder_rank_all(const avd_finder *finder, const avd_point *places,
                                       size_t place_count, size_t count, avd_id *sites,
                                       double *costs, avd_error *error);

/* How far a place is from where its travel starts, such as the nearest road, whatever the options'
 * `snap`. 0 for a direct distance. */
AVD_API double avd_finder_snap(const avd_finder *finder, avd_point place);

/* One site's cost at a place, whatever its reach. INFINITY if no way leads there. */
AVD_API double avd_finder_cost(const avd_finder *finder, avd_id site, avd_point place);

/* One site's unweighted distance from a place. `foot`, unless NULL, receives its nearest point,
 * or by road the road point at which the place starts. */
AVD_API double avd_finder_distance(const avd_finder *finder, avd_id site, avd_point place,
                                   avd_point *foot);

#endif
