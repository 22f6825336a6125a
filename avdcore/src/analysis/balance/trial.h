/* One set of offsets on trial: what its regions hold, and how that changes with the offsets. */
#ifndef AVD_ANALYSIS_BALANCE_TRIAL_H
#define AVD_ANALYSIS_BALANCE_TRIAL_H

#include "analysis/balance/division.h"
#include "analysis/balance/laplacian.h"

/* What is divided: a density, plus an even haze of so much for a unit of area. */
typedef struct avd_cargo {
    const avd_density *density; /* NULL: 1 everywhere */
    double haze;
} avd_cargo;

/* Its arrays have a value for each site. */
typedef struct avd_trial {
    double *offsets;
    double *amounts, *areas; /* the first without the haze */
    avd_diagram *diagram;
} avd_trial;

/* These fail with a bare status, unless a build says why. */

/* Replaces the diagram by that of the trial's offsets, and measures it. */
avd_status avd_trial_draw(avd_trial *trial, avd_division *division, const avd_options *options,
                          const avd_density *density);

/* The derivatives of what the regions hold by the offsets. `blur` receives for each site how much
 * its borders would sweep over if they moved by the tolerance. Free the links whatever the outcome.
 */
avd_status avd_trial_slopes(const avd_trial *trial, const avd_division *division, avd_cargo cargo,
                            avd_laplacian *slopes, double *blur);

/* Raises offsets that would bury a site that is not buried under those `before`. It looks
 * only at neighbours, unless it `is_wary`. */
avd_status avd_trial_guard(avd_trial *trial, avd_division *division, const double *before,
                           const avd_laplacian *neighbours, bool is_wary);

#endif
