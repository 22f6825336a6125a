/* Travel around barriers.
 *
 * With avd_options.barriers, the distance d from a place to a site is the length of the shortest
 * way that enters no barrier polygon and crosses no barrier line. A way may run along a barrier
 * and leave the study area, but never passes between barriers that touch. The metric must be
 * Euclidean.
 *
 * A place inside a barrier starts from the nearest free point, and so does each point, line or
 * polygon of a site that lies wholly inside one. Neither moves farther than avd_options.snap. */
#ifndef AVD_BARRIERS_H
#define AVD_BARRIERS_H

#include <avd/options.h>

#define AVD_MAX_BARRIER_POINTS 20000000U

/* Barriers never change, so many threads may use them at once. Diagrams and finders share them and
 * keep them alive: they may be freed before those. */
typedef struct avd_barriers avd_barriers;

/* Unites the lines and valid polygons of `barrier` with all that lies outside the valid polygons
 * of `within`. Either count may be 0, and any parts may touch, cross and overlap. Of the options,
 * which may be NULL, it uses the callbacks. */
AVD_API avd_status avd_barriers_build(const avd_part *barrier, size_t barrier_count,
                                      const avd_part *within, size_t within_count,
                                      const avd_options *options, avd_barriers **barriers,
                                      avd_error *error);
AVD_API void avd_barriers_free(avd_barriers *barriers);

/* How far a place lies from free space: 0 outside the barriers and on their border. `start`,
 * unless NULL, receives the nearest free point. */
AVD_API double avd_barriers_depth(const avd_barriers *barriers, avd_point place, avd_point *start);

#endif
