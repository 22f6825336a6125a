/* The sites of the built-in bisector systems: points with a weight each.
 *
 * Ties are settled by giving each site a little more weight, the more the lower its rank. */
#ifndef AVD_INCREMENTAL_SYSTEM_POINTS_H
#define AVD_INCREMENTAL_SYSTEM_POINTS_H

#include "base/plane.h"
#include "sketch/sketch.h"

typedef enum avd_weighting {
    AVD_UNWEIGHTED,
    AVD_POWER,   /* the cost is d^2 - weight */
    AVD_ADDITIVE /* the cost is d - weight */
} avd_weighting;

#define AVD_GUARD_COUNT 3U

typedef struct avd_points {
    avd_weighting weighting;
    double divisor, offset; /* the avd_site.weight of all sites; their offset, if unweighted */
    bool reversed;          /* ranks descend with the numbers, as the farthest diagram needs */
    bool guarded;           /* the last sites are guards; see guards.h */
    AVD_ARRAY(avd_point) places;
    AVD_ARRAY(double) weights; /* empty if unweighted */
    AVD_ARRAY(avd_id) numbers; /* in the caller's avd_sites */
} avd_points;

/* How well a vertex must be placed: to the tolerance within twice `radius` of `centre`, and only
 * roughly beyond. */
typedef struct avd_focus {
    avd_point centre;
    double radius, tolerance;
} avd_focus;

/* Rounds to a multiple of 2^-128, which bounds the length of exact numbers and keeps the filters
 * clear of underflow. It moves only values below 1e-22. */
static inline double avd_quantize(double value) {
    return fabs(value) < 0x1p-75 ? rint(value * 0x1p128) * 0x1p-128 : value;
}

/* Without the guards. */
static inline size_t avd_points_count(const avd_points *points) {
    return points->places.count - (points->guarded ? AVD_GUARD_COUNT : 0);
}

static inline double avd_points_weight(const avd_points *points, avd_id site) {
    return points->weighting == AVD_UNWEIGHTED ? 0 : points->weights.items[site];
}

/* A site's cost, before its weight is taken off, at a step from it. */
static inline double avd_points_distance(const avd_points *points, avd_point step) {
    return points->weighting == AVD_ADDITIVE ? avd_length(step) : avd_dot(step, step);
}

static inline uint32_t avd_points_rank(const avd_points *points, avd_id site) {
    return points->reversed ? ~points->numbers.items[site] : points->numbers.items[site];
}

/* Starts an empty set with the cost model of a problem, or says why there is none. */
avd_status avd_points_model(avd_points *points, const avd_problem *problem, avd_error *error);

typedef struct avd_weighted {
    avd_point place;
    double weight;
} avd_weighted;

/* One member of the problem that gave the model. */
avd_weighted avd_points_member(const avd_points *points, const avd_problem *problem, size_t index);

/* Appends one site, if the cost model can take it. */
avd_status avd_points_add(avd_points *points, const avd_sites *sites, avd_id site,
                          avd_error *error);

/* Fills an empty set with the members of the problem that gave the model. */
bool avd_points_add_members(avd_points *points, const avd_problem *problem);

/* Keeps the sites that `order` lists, in that order. */
bool avd_points_select(avd_points *points, const avd_id *order, size_t count, size_t threads);

/* Renumbers the sites along a Hilbert curve. */
bool avd_points_sort(avd_points *points, size_t threads);

void avd_points_free(avd_points *points);

#endif
