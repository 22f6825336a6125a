/* The pairs of a customer and a candidate that can matter: a sparse matrix, kept both ways. */
#ifndef AVD_ANALYSIS_LOCATE_PAIRS_H
#define AVD_ANALYSIS_LOCATE_PAIRS_H

#include "analysis/market/trade.h"

typedef struct avd_pair {
    avd_id id; /* in a customer's row the candidate, and in a candidate's column the customer */
    float value;
} avd_pair;

/* Line i runs from items[start[i]] to items[start[i + 1]]. */
typedef struct avd_pair_lines {
    size_t count, *start;
    avd_pair *items;
} avd_pair_lines;

/* Candidates have their sites' numbers, so other sites have empty columns. */
typedef struct avd_pairs {
    avd_pair_lines rows;    /* each ascends by value */
    avd_pair_lines columns; /* each ascends by customer */
    AVD_ARRAY(avd_id) candidates;
} avd_pairs;

typedef struct avd_pair_rule {
    const avd_customers *customers;
    const bool *among;
    const double *limits; /* a customer's pairs cost less than this */
    double (*value)(const void *context, size_t customer, double cost);
    const void *context;
} avd_pair_rule;

/* Fails with a bare status. Free the pairs whatever the outcome. */
avd_status avd_pairs_create(avd_trade *trade, const avd_pair_rule *rule, avd_pairs *pairs);
void avd_pairs_free(avd_pairs *pairs);

static inline const avd_pair *avd_line_begin(const avd_pair_lines *lines, size_t line) {
    return lines->items + lines->start[line];
}

static inline const avd_pair *avd_line_end(const avd_pair_lines *lines, size_t line) {
    return lines->items + lines->start[line + 1];
}

static inline size_t avd_line_size(const avd_pair_lines *lines, size_t line) {
    return lines->start[line + 1] - lines->start[line];
}

static inline size_t avd_pairs_count(const avd_pairs *pairs) {
    return pairs->rows.start[pairs->rows.count];
}

/* The highest of some limits, for a survey. */
double avd_highest(const double *limits, size_t count);

#endif
