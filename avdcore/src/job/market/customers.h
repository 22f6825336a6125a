/* The demand of huff and locate: one place for each row, all in memory. */
#ifndef AVD_JOB_MARKET_CUSTOMERS_H
#define AVD_JOB_MARKET_CUSTOMERS_H

#include "base/span.h"
#include "job/result/result.h"
#include "job/study/study.h"

#include <avd/markets.h>

/* Start from a zeroed one. */
typedef struct avd_customer_rows {
    avd_point_array places; /* in the study's space */
    AVD_ARRAY(double) amounts;
    double total;
    avd_indices choices; /* under -fit: the site that each chose */

    /* Under -with customers: each one's row, and where its parts end among the shapes. */
    avd_indices numbers;
    AVD_ARRAY(size_t) part_ends;
    avd_shape shapes;
    avd_geometry_type geometry;
} avd_customer_rows;

/* The study must be read. Free the rows whatever the outcome. */
bool avd_customer_rows_read(avd_customer_rows *rows, avd_study *study);
void avd_customer_rows_free(avd_customer_rows *rows);

/* The customers, who pick as the settings say. It has no roles. */
avd_market avd_market_of(const avd_customer_rows *rows, const avd_settings *settings);

/* Adds the layer of -with customers. `numbers` gives the study's site for each in the chances. */
bool avd_results_add_customers(avd_results *results, const avd_study *study,
                               const avd_customer_rows *rows, const avd_chance *chances,
                               const avd_id *numbers);

#endif
