/* The check that comes before any construction from an avd_problem. */
#ifndef AVD_INCREMENTAL_CHOICE_H
#define AVD_INCREMENTAL_CHOICE_H

#include "incremental/system/points.h"

/* avd_points_model(), for a problem that the engine can take as a whole. */
avd_status avd_incremental_model(const avd_problem *problem, avd_points *model, avd_error *why);

#endif
