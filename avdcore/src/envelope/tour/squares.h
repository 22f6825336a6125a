/* The tour among points of equal weight under Manhattan or Chebyshev distance.
 *
 * A distance is the greatest of four linear functions, its faces. A border is straight until one of
 * its two sites changes face, and a rival takes over once all four of its own are lower. */
#ifndef AVD_ENVELOPE_TOUR_SQUARES_H
#define AVD_ENVELOPE_TOUR_SQUARES_H

#include "envelope/tour/tour.h"

typedef struct avd_squares {
    avd_tour tour;
    avd_point rises[4]; /* face k of runner i is rises[k] . x - heights[k][i] */
    double heights[4][AVD_MOST_RUNNERS];
} avd_squares;

bool avd_squares_step_avx2(avd_tour *tour, const avd_course *course, avd_stride *stride);

#endif
