/* The steps of a build that edits take too. */
#ifndef AVD_DIAGRAM_BUILD_H
#define AVD_DIAGRAM_BUILD_H

#include "diagram/diagram.h"

avd_status avd_choose_engine(const avd_problem *problem, avd_engine wanted, avd_engine *engine,
                             avd_error *error);

/* Gives a diagram with no regions those of its problem, by its engine. `area` may be NULL. */
avd_status avd_diagram_draw(avd_diagram *diagram, const avd_area *area, avd_error *error);

#endif
