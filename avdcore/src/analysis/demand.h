/* Adds up the demand in each region of a diagram. Nothing is counted twice, and the sums do not
 * depend on the number of threads. Calls fail only for lack of memory, or where a callback does. */
#ifndef AVD_ANALYSIS_DEMAND_H
#define AVD_ANALYSIS_DEMAND_H

#include "analysis/overlap.h"
#include "sketch/area.h"

#include <avd/finder.h>

/* How places get their regions. A region's list of sites is what the finders give, one after the
 * other: one finder for a diagram, and those of before and after for a diagram of changes. */
typedef struct avd_catchment {
    const avd_diagram *diagram;
    const avd_finder *finders[2];
    const avd_id *second_sites; /* the diagram's number for each site of the second finder */
    const avd_sites *sites;     /* needed if the options have bands, which the diagram then is */
} avd_catchment;

typedef struct avd_demand {
    double *sums; /* for each region */
    double total;
    double rest; /* what lies in no region */

    /* May be set after the beginning: a place this near to the study area still lies in it. */
    double leeway;

    avd_catchment catchment;
    const avd_options *options;
    avd_area *area;
    avd_overlap overlap;
    avd_point_array places; /* that wait to be ranked together */
    AVD_ARRAY(double) amounts;
} avd_demand;

/* The options are those of the diagram, with its study area. Free the demand whatever the outcome.
 */
bool avd_demand_begin(avd_demand *demand, const avd_catchment *catchment,
                      const avd_options *options, avd_intersector intersector);
void avd_demand_free(avd_demand *demand);

/* Points go by exact cost; lines and polygons are shared by length and area. With no parts, the
 * amount lies in no region. The sums hold it only after the next avd_demand_settle(). */
bool avd_demand_add(avd_demand *demand, const avd_part *parts, size_t count, double amount);

/* Whether so many places wait that it is time to settle them. */
bool avd_demand_is_due(const avd_demand *demand);
bool avd_demand_settle(avd_demand *demand);

#endif
