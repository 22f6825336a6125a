/* A search for the best sites, and what each goal adds to it. All calls fail with a bare status. */
#ifndef AVD_ANALYSIS_LOCATE_SITING_H
#define AVD_ANALYSIS_LOCATE_SITING_H

#include "analysis/locate/pairs.h"

typedef struct avd_siting {
    avd_trade *trade;
    avd_goal goal;
    size_t count;
    avd_id *chosen; /* the best choice so far */
    bool *marks;    /* of each site; see avd_siting_mark() */
} avd_siting;

enum {
    AVD_MARK_CANDIDATES = 1 << AVD_ROLE_CANDIDATE,
    AVD_MARK_OURS = 1 << AVD_ROLE_OURS,
    AVD_MARK_RIVALS = 1 << AVD_ROLE_RIVAL,
    AVD_MARK_CHOSEN = 8
};

/* Marks some kinds of site, and returns the marks, which last until the next call. */
const bool *avd_siting_mark(const avd_siting *siting, unsigned kinds);

/* One part of the search: some customers, and some candidates, which include the choice. */
typedef struct avd_stage {
    const avd_customers *customers;
    const bool *among;
    bool is_thorough; /* else only single swaps are tried */
    double *fees;     /* unless NULL, receives each customer's for a unit of demand; see relax.h */
} avd_stage;

typedef struct avd_goal_ops {
    /* The cost below which a candidate matters to each customer, given the choice so far. */
    avd_status (*find_limits)(const avd_siting *siting, const avd_customers *customers,
                              double *limits);
    avd_status (*improve)(avd_siting *siting, const avd_stage *stage);
} avd_goal_ops;

extern const avd_goal_ops avd_median_ops; /* for covers too */
extern const avd_goal_ops avd_share_ops;

/* These judge the choice by all customers. `demand` and `location` start as zeros. The `fees` of a
 * stage, handed on to all customers, may be changed. */
avd_status avd_median_judge(const avd_siting *siting, double *fees, double *demand,
                            avd_location *location);
avd_status avd_share_judge(const avd_siting *siting, double *demand, avd_location *location);

#endif
