/* A choice of sites that changes one swap at a time.
 *
 * Medians and covers are one problem here. A customer pays the least value among the chosen sites
 * of its row, or its cap if there is none, and the sum is to be least. */
#ifndef AVD_ANALYSIS_LOCATE_SWAPS_H
#define AVD_ANALYSIS_LOCATE_SWAPS_H

#include "analysis/locate/pairs.h"

typedef struct avd_median {
    avd_pairs pairs;
    float *caps;  /* no less than any value of the row */
    size_t count; /* of sites to choose */
} avd_median;

/* A customer's two cheapest. Chosen sites sit in slots, and the slot `count` stands for the cap. */
typedef struct avd_favourites {
    float first, second;
    avd_id first_slot, second_slot;
} avd_favourites;

typedef struct avd_swaps {
    const avd_median *median;
    avd_id *chosen;  /* the site in each slot */
    avd_id *slot_of; /* each site, or AVD_NONE */
    avd_favourites *favourites;
    double *losses; /* what closing each slot would add */
    double *relief; /* all 0 between calls */
    avd_id *relieved;
    avd_id weakest, cursor; /* a slot of low loss, and the next to be held against it */
    double total;
    double work; /* pairs looked at, which stands in for the clock */
} avd_swaps;

typedef struct avd_swap {
    avd_id site, slot;
    double change;
} avd_swap;

/* Fails only for lack of memory. Free it whatever the outcome. */
bool avd_swaps_create(avd_swaps *swaps, const avd_median *median, const avd_id *chosen);
void avd_swaps_free(avd_swaps *swaps);
void avd_swaps_reset(avd_swaps *swaps, const avd_id *chosen);

/* The best way to let in a site that is not chosen. */
avd_swap avd_swaps_weigh(avd_swaps *swaps, avd_id site);
void avd_swaps_make(avd_swaps *swaps, avd_swap swap);

/* Swaps until none gains. False if it was cancelled. */
bool avd_swaps_descend(avd_swaps *swaps, avd_monitor *monitor, size_t worker);

#endif
