/* The step of a build that edits take too. */
#ifndef AVD_DIAGRAM_BUILD_H
#define AVD_DIAGRAM_BUILD_H

#include "diagram/diagram.h"

/* Gives a diagram with no regions those of its problem, by its engine. `area` may be NULL. */
avd_status avd_diagram_draw(avd_diagram *diagram, const avd_area *area, avd_error *error);

#endif
