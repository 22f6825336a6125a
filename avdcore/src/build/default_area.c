/* The study area of a job that names none. */
#include "base/error.h"
#include "base/sort.h"
#include "base/span.h"
#include "metric/ellipsoid.h"
#include "sites/sites.h"

#include <avd/diagram.h>

/* Around sites that all lie on one point: in units of the plane, and in degrees. */
#define LONE_MARGIN 1.0
#define LONE_MARGIN_DEGREES 0.01
/* As a share of the largest coordinate, so that the margin survives rounding. */
#define LEAST_MARGIN (64 * DBL_EPSILON)

typedef struct interval {
    double west, east;
} interval;

typedef AVD_ARRAY(interval) intervals;

AVD_DEFINE_SORT_BY(sort_intervals, interval, west)

/* Moves an interval by whole turns so that it starts in [-180, 180). */
static interval wrapped(double west, double east) {
    const double turns = 360 * floor((west + 180) / 360);
    return (interval){west - turns, east - turns};
}

static bool list_longitudes(const avd_sites *sites, intervals *list) {
    for (avd_id site = 0; site < sites->count; site++) {
        for (size_t i = 0; i < avd_sites_part_count(sites, site); i++) {
            const avd_part part = avd_sites_part(sites, site, i);
            avd_box box = avd_box_empty();
            for (size_t j = 0; j < part.count; j++) {
                avd_box_include(&box, part.points[j]);
                if (part.kind == AVD_PART_POINTS || j + 1 == part.count) {
                    if (!avd_array_push(list, wrapped(box.xmin, box.xmax))) {
                        return false;
                    }
                    box = avd_box_empty();
                }
            }
        }
    }
    return sort_intervals(list->items, list->count, NULL);
}

/* Narrows the box to all but the widest stretch of longitude that holds no site. */
static bool take_short_way(const avd_sites *sites, avd_box *box) {
    intervals list = {0};
    const bool ok = list_longitudes(sites, &list);
    double reached = -INFINITY;
    for (size_t i = 0; ok && i < list.count; i++) {
        reached = avd_max(reached, list.items[i].east - 360);
    }
    for (size_t i = 0; ok && i < list.count; i++) {
        const interval next = list.items[i];
        if (reached + 360 - next.west < box->xmax - box->xmin) {
            box->xmin = next.west;
            box->xmax = reached + 360;
        }
        reached = avd_max(reached, next.east);
    }
    avd_array_free(&list);
    return ok;
}

avd_status avd_default_area(const avd_sites *sites, const avd_metric *metric, avd_box *box,
                            avd_error *error) {
    if (sites->count == 0) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "there are no sites");
    }
    const bool ground = avd_metric_ellipsoid(metric) != NULL;
    avd_box b = sites->bounds;
    if (ground && b.xmax - b.xmin > 180 && !take_short_way(sites, &b)) {
        return avd_fail_memory(error);
    }
    double margin = avd_box_longer_side(b) / 10;
    if (margin < (ground ? AVD_NARROWEST_GROUND : AVD_SMALLEST_COORDINATE)) {
        margin = ground ? LONE_MARGIN_DEGREES : LONE_MARGIN;
    }
    margin = avd_max(margin, LEAST_MARGIN * avd_box_magnitude(b));
    b = avd_box_grown(b, margin);
    if (ground) {
        const interval i = b.xmax - b.xmin < 360 ? wrapped(b.xmin, b.xmax) : (interval){-180, 180};
        b = (avd_box){i.west, avd_max(b.ymin, -90), i.east, avd_min(b.ymax, 90)};
    }
    *box = b;
    return AVD_OK;
}
