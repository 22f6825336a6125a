/* What each site takes, where to open next, and how to divide the ground fairly.
 *
 * Each call takes the cost, the distance, the threads and the callbacks from the options, which may
 * be NULL. No result depends on the clock or on the number of threads. */
#ifndef AVD_MARKETS_H
#define AVD_MARKETS_H

#include <avd/diagram.h>

#define AVD_MAX_CUSTOMERS 100000000U
#define AVD_MAX_CHOSEN 100000U

typedef enum avd_role {
    AVD_ROLE_CANDIDATE, /* avd_choose_sites() may choose it; elsewhere it is a rival */
    AVD_ROLE_OURS,
    AVD_ROLE_RIVAL
} avd_role;

/* Customers, and how they pick: under Huff's model, with a chance in proportion to cost^-decay.
 * A customer at cost 0 goes wholly to the sites at cost 0. */
typedef struct avd_market {
    size_t size;
    const avd_point *customers;
    const double *amounts; /* the demand of each, zero or more; NULL: 1 */
    size_t customer_count;
    const avd_role *roles; /* of each site; NULL: all are candidates */
    double decay;
    double min_distance; /* a shorter distance counts as this */
    size_t order;        /* a customer considers this many cheapest sites; 0: all within reach */
} avd_market;

static inline avd_market avd_default_market(void) {
    avd_market market = {sizeof(avd_market), NULL, NULL, 0, NULL, 1, 0, 0};
    return market;
}

typedef struct avd_chance {
    avd_id site;   /* the likeliest, or AVD_NONE if none is within reach */
    double chance; /* of that site */
    double ours;   /* of any site of ours */
} avd_chance;

/* Writes each site's expected `demand` and each customer's `chances`. Either may be NULL. A cost
 * must not be negative, so neither a positive offset nor a power diagram will do. */
AVD_API avd_status avd_huff(const avd_sites *sites, const avd_options *options,
                            const avd_market *market, double *demand, avd_chance *chances,
                            avd_error *error);

typedef struct avd_fit {
    double attraction, decay;
    double attraction_error, decay_error; /* standard errors */
    /* Customers whose choice no exponents can explain: it is out of their reach, or they stand
     * on another site. They are left out. */
    size_t unexplained;
} avd_fit;

/* The exponents under which chances in proportion to weight^attraction / d^decay make the sites in
 * `chosen` likeliest. There is one for each customer, whose amount counts the visits. Fails with
 * AVD_ERROR_NO_ANSWER, and says why, if the choices do not determine both. */
AVD_API avd_status avd_huff_fit(const avd_sites *sites, const avd_options *options,
                                const avd_market *market, const avd_id *chosen, avd_fit *fit,
                                avd_error *error);

typedef enum avd_goal {
    AVD_GOAL_MEDIAN, /* reach the most demand, then the least sum of demand times cost */
    AVD_GOAL_COVER,  /* the most demand within the options' max_distance of a site of ours */
    AVD_GOAL_SHARE   /* the most demand that our sites expect against the rivals */
} avd_goal;

typedef struct avd_location {
    double objective;
    /* No choice has a better objective; for a median, none that reaches the same customers. NAN for
     * a share. */
    double bound;
    double unreached; /* the demand that none of our sites reaches; for a share, that none does */
} avd_location;

/* Chooses `count` candidates to open beside our sites, and writes them to `chosen` in ascending
 * order. `demand`, unless NULL, receives what each site then takes. */
AVD_API avd_status avd_choose_sites(const avd_sites *sites, const avd_options *options,
                                    const avd_market *market, avd_goal goal, size_t count,
                                    avd_id *chosen, double *demand, avd_location *location,
                                    avd_error *error);

/* What territories share out, and in which proportions. */
typedef struct avd_quotas {
    size_t size;
    const double *capacities; /* of each site, positive; NULL: equal */
    /* Points, lines or polygons, of which only the geometry counts; NULL: the study area. Each
     * one's amount is spread evenly over its parts of the highest dimension. */
    const avd_sites *demand;
    const double *amounts; /* zero or more; NULL: 1 */
} avd_quotas;

static inline avd_quotas avd_default_quotas(void) {
    avd_quotas quotas = {sizeof(avd_quotas), NULL, NULL, NULL};
    return quotas;
}

/* Writes an offset for each site such that its region holds its share, and gives the diagram under
 * these offsets. Areas and lengths are shared to 0.1%, for which the diagram may be finer than the
 * options ask. Points are not split: equal ones are shared to within one. Fails with
 * AVD_ERROR_NO_ANSWER if the shares cannot be met. */
AVD_API avd_status avd_balance(const avd_sites *sites, const avd_options *options,
                               const avd_quotas *quotas, double *offsets, avd_diagram **diagram,
                               avd_error *error);

#endif
