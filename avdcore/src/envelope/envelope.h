/* The envelope engine: any sites, any distance, any weights. */
#ifndef AVD_ENVELOPE_ENVELOPE_H
#define AVD_ENVELOPE_ENVELOPE_H

#include "sketch/sketch.h"

/* Fills a zeroed sketch, which the caller frees whatever the outcome. */
avd_status avd_envelope_sketch(const avd_problem *problem, avd_sketch *sketch, avd_error *error);

/* Fails if the sketch would clearly pass the problem's limit of points, before memory has
 * been filled with them. */
avd_status avd_envelope_forecast(const avd_problem *problem, avd_error *error);

#endif
