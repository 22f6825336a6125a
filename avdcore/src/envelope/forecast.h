/* Refusing a tolerance that is far too fine, before memory has been filled with its points. */
#ifndef AVD_ENVELOPE_FORECAST_H
#define AVD_ENVELOPE_FORECAST_H

#include "sketch/sketch.h"

/* Fails if the sketch would clearly pass the problem's limit of points. */
avd_status avd_envelope_forecast(const avd_problem *problem, avd_error *error);

#endif
