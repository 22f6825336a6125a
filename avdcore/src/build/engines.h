/* The engines, and the step of a build that edits take too. */
#ifndef AVD_BUILD_ENGINES_H
#define AVD_BUILD_ENGINES_H

#include "diagram/diagram.h"

/* The engine that is wanted, if it applies, or for AVD_ENGINE_AUTO the best that does. */
avd_status avd_engine_choose(const avd_problem *problem, avd_engine wanted, avd_engine *engine,
                             avd_error *error);

/* As -engine spells it. */
const char *avd_engine_name(avd_engine engine);

/* Fails if the engine can tell early that the sketch would pass the problem's limit of points. */
avd_status avd_engine_forecast(const avd_problem *problem, avd_engine engine, avd_error *error);

/* Gives a diagram with no regions those of its problem, by its engine. `area` may be NULL. */
avd_status avd_diagram_draw(avd_diagram *diagram, const avd_area *area, avd_error *error);

#endif
