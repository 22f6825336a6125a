/* Dividing demand among sites by their offsets: optimal transport, whose dual the offsets are. */
#ifndef AVD_ANALYSIS_BALANCE_DIVISION_H
#define AVD_ANALYSIS_BALANCE_DIVISION_H

#include "analysis/balance/density.h"
#include "analysis/market/trade.h"
#include "sketch/area.h"

typedef struct avd_division {
    avd_sites *sites; /* a copy, which takes the offsets that are tried */
    size_t count, threads;
    avd_options options; /* with the study area and the tolerance filled in, and no progress */
    avd_quotas quotas;
    avd_area *area;
    avd_finder *finder; /* without offsets */
    double *shares;     /* they add up to 1 */
    double *offsets;
    avd_monitor monitor;
    avd_error *error;
} avd_division;

/* Shifts the offsets so that the least is 0, and gives them to the sites. */
void avd_division_try(avd_division *division, double *offsets);

/* The `count` cheapest sites at each place under the offsets last tried. */
avd_status avd_division_rank(const avd_division *division, const avd_point *places,
                             size_t place_count, size_t count, avd_id *sites, double *costs);

/* The rim of the study area belongs to it. */
bool avd_division_holds(const avd_division *division, avd_point place);

/* Fails with AVD_ERROR_NO_ANSWER, and names the likely cause. `miss` is a share of the quota. */
avd_status avd_division_give_up(const avd_division *division, avd_id site, double miss);

/* The highest dimension of a site, as AVD_PART_POINTS, AVD_PART_LINE or AVD_PART_SHELL. */
avd_part_kind avd_kind_of(const avd_sites *sites, avd_id site);

/* Fills a zeroed density with the lines and polygons of the demand, or else with the study area,
 * and indexes it unless it is empty. Fails only for lack of memory. */
bool avd_division_spread(const avd_division *division, avd_density *density);

/* These find the offsets: for points, and for any other demand. The second also draws them. */
avd_status avd_divide_points(avd_division *division);
avd_status avd_divide_ground(avd_division *division, avd_diagram **diagram);

#endif
