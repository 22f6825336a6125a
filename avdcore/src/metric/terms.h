/* What turns a distance into a cost, and bounds on the costs of many sites at once. */
#ifndef AVD_METRIC_TERMS_H
#define AVD_METRIC_TERMS_H

#include "metric/metric.h"
#include "sites/sites.h"

/* With d the metric's `range` times `stretch`, a cost is slope * d + shift, or d^2 + shift. It
 * grows with each term, so the least terms of several sites give a floor, and the greatest a
 * ceiling. */
typedef struct avd_terms {
    double stretch, slope, shift;
} avd_terms;

/* The stretch differs by direction, and `greatest` says which to take. */
static inline avd_terms avd_terms_of(const avd_ruler *ruler, const avd_sites *sites, avd_id site,
                                     bool greatest) {
    const double radius = avd_sites_value(sites, AVD_TERM_RADIUS, site);
    avd_terms terms = {1, 1 / avd_sites_value(sites, AVD_TERM_WEIGHT, site),
                       ruler->power ? -radius * radius
                                    : -avd_sites_value(sites, AVD_TERM_OFFSET, site)};
    if (ruler->ops->uses_axes) {
        const double major = avd_sites_value(sites, AVD_TERM_MAJOR, site);
        const double minor = avd_sites_value(sites, AVD_TERM_MINOR, site);
        terms.stretch = 1 / (greatest ? avd_min(major, minor) : avd_max(major, minor));
    }
    return terms;
}

static inline avd_terms avd_terms_least(avd_terms a, avd_terms b) {
    return (avd_terms){avd_min(a.stretch, b.stretch), avd_min(a.slope, b.slope),
                       avd_min(a.shift, b.shift)};
}

static inline avd_terms avd_terms_greatest(avd_terms a, avd_terms b) {
    return (avd_terms){avd_max(a.stretch, b.stretch), avd_max(a.slope, b.slope),
                       avd_max(a.shift, b.shift)};
}

/* Infinite beyond `reach`. */
static inline double avd_terms_cost(const avd_ruler *ruler, avd_terms terms, double range,
                                    double reach) {
    const double d = range * terms.stretch;
    return d > reach ? INFINITY : (ruler->power ? d : terms.slope) * d + terms.shift;
}

#endif
