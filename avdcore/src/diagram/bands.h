/* Bands part each region of a nearest diagram by the distance to its owner. An engine draws them
 * as it draws regions: under bands, a label names a site and a band. */
#ifndef AVD_DIAGRAM_BANDS_H
#define AVD_DIAGRAM_BANDS_H

#include "diagram/diagram.h"

avd_status avd_bands_check(const avd_problem *problem, avd_error *error);

/* Makes a sketch with such labels the diagram's bands. It leaves the sketch of the plain diagram,
 * whose borders have the same points. `area` may be NULL. */
avd_status avd_bands_take(avd_diagram *diagram, avd_sketch *sketch, const avd_area *area,
                          avd_error *error);

/* The band of a place at which a site has this cost. */
avd_id avd_band_of_cost(const avd_sites *sites, const avd_options *options, avd_id site,
                        double cost);

#endif
