/* How a set of sites is stored. Columns that no site needs stay empty, so that a million plain
 * points cost sixteen bytes each. */
#ifndef AVD_SITES_SITES_H
#define AVD_SITES_SITES_H

#include "base/array.h"

#include <avd/sites.h>

typedef enum avd_term {
    AVD_TERM_WEIGHT,
    AVD_TERM_OFFSET,
    AVD_TERM_RADIUS,
    AVD_TERM_MAJOR,
    AVD_TERM_MINOR,
    AVD_TERM_ANGLE,
    AVD_TERM_COUNT
} avd_term;

typedef struct avd_stored_part {
    uint32_t first, count; /* in `points` */
    avd_part_kind kind;
} avd_stored_part;

struct avd_sites {
    size_t count;
    avd_box bounds;
    AVD_ARRAY(avd_point) points;
    /* Both are empty while every site is one point; points.items[i] is then site i. */
    AVD_ARRAY(avd_stored_part) parts;
    AVD_ARRAY(uint32_t) part_end;
    /* A term is empty while every site has the default. */
    AVD_ARRAY(double) terms[AVD_TERM_COUNT];
};

/* Weights and axes are squared and multiplied by squared coordinates without overflow. */
#define AVD_LARGEST_FACTOR 1e50

static inline bool avd_sites_are_points(const avd_sites *sites) {
    return sites->part_end.count == 0;
}

static inline bool avd_sites_use(const avd_sites *sites, avd_term term) {
    return sites->terms[term].count != 0;
}

static inline double avd_term_default(avd_term term) {
    return term == AVD_TERM_WEIGHT || term == AVD_TERM_MAJOR || term == AVD_TERM_MINOR;
}

static inline double avd_sites_value(const avd_sites *sites, avd_term term, avd_id site) {
    return avd_sites_use(sites, term) ? sites->terms[term].items[site] : avd_term_default(term);
}

/* Takes back the last avd_sites_add(). The bounds stay as they are. */
void avd_sites_pop(avd_sites *sites);

#endif
