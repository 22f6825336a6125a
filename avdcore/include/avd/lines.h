/* Questions whose answers are lines: medial axes, paths for a disc, and stretches of a route.
 * Wherever options are asked for, NULL means the defaults. */
#ifndef AVD_LINES_H
#define AVD_LINES_H

#include <avd/finder.h>

typedef struct avd_lines avd_lines;

/* Lengths are in units of the coordinates, or on the ground under avd_metric_ground(). */
typedef struct avd_line {
    const avd_point *points;
    size_t point_count;
    double length;
    double min_clearance, max_clearance; /* from the walls, along an axis or a path */
    avd_id site;                         /* that owns a stretch, or AVD_NONE */
} avd_line;

AVD_API size_t avd_lines_count(const avd_lines *lines);
AVD_API avd_line avd_lines_get(const avd_lines *lines, size_t index);
AVD_API void avd_lines_free(avd_lines *lines);

/* The medial axis inside the polygons of one site, as branches that run from junction to junction
 * or corner. Spurs shorter than `prune` are dropped, but a polygon never loses its whole axis.
 * On the ground, parts that are cut at the seam are joined, and the axis runs on across it.
 * Of the options it uses the tolerance, the threads, the callbacks and a ground metric. */
AVD_API avd_status avd_skeleton(const avd_sites *sites, avd_id site, double prune,
                                const avd_options *options, avd_lines **axis, avd_error *error);

/* One line: the shortest along the diagram of the obstacles and the study area's rim on which a
 * disc touches neither. Euclidean; weights are ignored. AVD_ERROR_NO_ANSWER says what blocks it. */
AVD_API avd_status avd_path(const avd_sites *obstacles, avd_point from, avd_point to, double radius,
                            const avd_options *options, avd_lines **path, avd_error *error);

/* A route, cut in order wherever the finder's first site changes. */
AVD_API avd_status avd_along(const avd_finder *finder, const avd_point *route, size_t count,
                             avd_lines **stretches, avd_error *error);

#endif
