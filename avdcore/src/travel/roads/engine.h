/* Regions and costs by road. */
#ifndef AVD_TRAVEL_ROADS_ENGINE_H
#define AVD_TRAVEL_ROADS_ENGINE_H

#include "finder/finder.h"
#include "sketch/sketch.h"

/* Fills a zeroed sketch, which the caller frees whatever the outcome. */
avd_status avd_roads_sketch(const avd_problem *problem, avd_sketch *sketch, avd_error *error);

extern const avd_finder_ops avd_road_finder_ops;

#endif
