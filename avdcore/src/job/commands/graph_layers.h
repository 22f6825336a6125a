/* The layers of -with: borders, their junctions, and links between neighbouring sites. */
#ifndef AVD_JOB_COMMANDS_GRAPH_LAYERS_H
#define AVD_JOB_COMMANDS_GRAPH_LAYERS_H

#include "job/result/result.h"
#include "job/study/study.h"

/* The suffix of each layer that the settings ask for, from 0, and then NULL. */
const char *avd_graph_suffix(const avd_settings *settings, size_t extra);

/* Adds those layers, for a study that is built and projected. */
bool avd_results_add_graph(avd_results *results, const avd_study *study);

#endif
