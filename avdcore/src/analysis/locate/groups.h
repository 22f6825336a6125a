/* A few customers that stand for many. */
#ifndef AVD_ANALYSIS_LOCATE_GROUPS_H
#define AVD_ANALYSIS_LOCATE_GROUPS_H

#include "analysis/market/trade.h"

/* Parts the customers into at most `count` compact groups. `sample` gets the most central member of
 * each, with the demand of all, and `group_of`, unless NULL, each customer's place in the sample.
 * Fails only for lack of memory. Free the sample whatever the outcome. */
bool avd_customers_group(const avd_customers *customers, size_t count, avd_customers *sample,
                         avd_id *group_of);

#endif
