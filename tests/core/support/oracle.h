/* Costs by brute force, from the definitions. It shares no geometry with the library. */
#ifndef TESTS_ORACLE_H
#define TESTS_ORACLE_H

#include <avd/avd.h>

typedef enum oracle_kind {
    ORACLE_EUCLIDEAN,
    ORACLE_MANHATTAN,
    ORACLE_CHEBYSHEV,
    ORACLE_LP,
    ORACLE_CONVEX,
    ORACLE_ELLIPSE,
    ORACLE_KARLSRUHE,
    ORACLE_GROUND, /* on a sphere of ORACLE_RADIUS */
    ORACLE_KIND_COUNT
} oracle_kind;

#define ORACLE_RADIUS 6371000.0

/* A zeroed one is Euclidean. */
typedef struct oracle_distance {
    oracle_kind kind;
    double p, rotation;
    const avd_point *shape; /* counter-clockwise, not closed */
    size_t shape_count;
    avd_point center;
} oracle_distance;

typedef struct oracle {
    const avd_sites *sites;
    const avd_options *options; /* its metric is ignored */
    oracle_distance distance;
} oracle;

/* The library's metric for the same distance; NULL for the Euclidean one. */
avd_status oracle_metric(const oracle_distance *distance, avd_metric **metric, avd_error *error);

double oracle_site_distance(const oracle *o, avd_id site, avd_point place);

/* Infinite out of reach. */
double oracle_cost(const oracle *o, avd_id site, avd_point place);

/* Whether the label can be right somewhere within `play` of the place. No sites means that the
 * place is out of everyone's reach. Under bands, a second number is the band. */
bool oracle_allows(const oracle *o, const avd_id *sites, size_t count, avd_point place,
                   double play);

/* Holds a diagram against brute force at up to `probes` points of its borders, as many random
 * places, and the sites themselves. Returns NULL, or the fault in a static buffer. */
const char *oracle_check(const oracle *o, const avd_diagram *diagram, size_t probes, uint64_t seed);

#endif
