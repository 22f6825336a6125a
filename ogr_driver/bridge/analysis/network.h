/* The layers of -with: borders, their junctions, and links between neighbouring sites. */
#ifndef AVD_BRIDGE_ANALYSIS_NETWORK_H
#define AVD_BRIDGE_ANALYSIS_NETWORK_H

#include "bridge/result/result.h"
#include "bridge/study/study.h"

enum {
    AVD_NETWORK_LAYERS = 3
};

/* The suffixes of the layers that the settings ask for, ended by NULL. */
void avd_network_suffixes(const avd_settings *settings,
                          const char *suffixes[AVD_NETWORK_LAYERS + 1]);

/* For a study that is built and projected. */
bool avd_results_add_network(avd_results *results, const char *name, const avd_study *study,
                             avd_report *report);

#endif
