/* Finds the sites that -close means. */
#ifndef AVD_BRIDGE_ANALYSIS_CLOSING_H
#define AVD_BRIDGE_ANALYSIS_CLOSING_H

#include "bridge/study/roster.h"

/* Sets `closes` for each site that matches a condition in OGR SQL. Fails if none does. */
bool avd_match_sites(const avd_roster *roster, const char *where, bool *closes, avd_report *report);

#endif
