/* The order of elements, ties included. The engine applies it to areas and the finder to places.
 *
 * Elements compare by cost. Under a polygonal norm a tie goes on to a second round by Euclidean
 * distance. In either round a tie behind a shared vertex is parted by the angle bisector.
 * What is left goes by site number. */
#ifndef AVD_METRIC_RANK_H
#define AVD_METRIC_RANK_H

#include "metric/norm.h"

typedef enum avd_round {
    AVD_ROUND_COST,
    AVD_ROUND_EUCLIDEAN
} avd_round;

static inline const avd_metric_ops *avd_round_ops(const avd_ruler *ruler, avd_round round) {
    return round == AVD_ROUND_COST ? ruler->ops : &avd_euclidean_ops;
}

/* For a point or a segment. */
static inline avd_plane avd_distance_to(const avd_ruler *ruler, const avd_element *element,
                                        avd_point x) {
    return ruler->ops == &avd_euclidean_ops ? avd_euclidean_distance(element, x)
                                            : ruler->ops->distance(ruler, element, x, NULL);
}

static inline double avd_cost_of(const avd_ruler *ruler, const avd_element *element, double d) {
    return (ruler->power ? d : element->slope) * d + element->shift;
}

/* `state` is one that does not fork. */
void avd_piece_of(const avd_ruler *ruler, avd_round round, const avd_element *element,
                  uint32_t state, avd_piece *piece);

avd_outcome avd_duel(const avd_ruler *ruler, avd_round round, const avd_piece *first,
                     const avd_piece *second, avd_curve *curve);

/* Whether a tie between these elements goes on to the Euclidean round. */
static inline bool avd_has_second_round(const avd_ruler *ruler, const avd_element *first,
                                        const avd_element *second) {
    return ruler->ops->polygonal && first->kind != AVD_ELEMENT_INTERIOR &&
           second->kind != AVD_ELEMENT_INTERIOR;
}

/* The last rule. The farthest diagram reverses it, so that the lower number still gets the area. */
static inline bool avd_lower_ranks_first(bool farthest) {
    return !farthest;
}

/* The curve that is positive where a piece is within the ruler's reach. */
void avd_reach_curve(const avd_ruler *ruler, const avd_piece *piece, avd_curve *curve);

/* Whether the first ranks before the second at a place, which is inside any interior given. */
bool avd_precedes_at(const avd_ruler *ruler, const avd_element *first, const avd_element *second,
                     bool farthest, avd_point x);

#endif
