/* How a set of sites is stored. Columns that no site needs stay empty, so that a million plain
 * points cost sixteen bytes each. */
#ifndef AVD_SITES_SITES_H
#define AVD_SITES_SITES_H

#include "base/array.h"

#include <avd/sites.h>

typedef enum avd_column {
    AVD_COLUMN_WEIGHT,
    AVD_COLUMN_OFFSET,
    AVD_COLUMN_RADIUS,
    AVD_COLUMN_MAJOR,
    AVD_COLUMN_MINOR,
    AVD_COLUMN_ANGLE,
    AVD_COLUMN_COUNT
} avd_column;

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
    /* A column is empty while every site has the default. */
    AVD_ARRAY(double) columns[AVD_COLUMN_COUNT];
};

static inline bool avd_sites_are_points(const avd_sites *sites) {
    return sites->part_end.count == 0;
}

static inline bool avd_sites_use(const avd_sites *sites, avd_column column) {
    return sites->columns[column].count != 0;
}

static inline double avd_column_default(avd_column column) {
    return column == AVD_COLUMN_WEIGHT || column == AVD_COLUMN_MAJOR || column == AVD_COLUMN_MINOR;
}

static inline double avd_sites_value(const avd_sites *sites, avd_column column, avd_id site) {
    return avd_sites_use(sites, column) ? sites->columns[column].items[site]
                                        : avd_column_default(column);
}

/* Takes back the last avd_sites_add(). The bounds stay as they are. */
void avd_sites_pop(avd_sites *sites);

#endif
