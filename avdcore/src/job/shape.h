/* A geometry that owns its points, which lie one after another. Zeroed it is empty, and its buffers
 * are reused from one geometry to the next. Calls return false if memory runs out. */
#ifndef AVD_JOB_SHAPE_H
#define AVD_JOB_SHAPE_H

#include "base/array.h"
#include "base/plane.h"

#include <avd/diagram.h>
#include <avd/host.h>

typedef struct avd_shape {
    AVD_ARRAY(avd_part) parts;
    AVD_ARRAY(avd_point) points;
} avd_shape;

/* To fill a shape: restart it, add to it, and finish, which makes the parts' pointers valid. */
void avd_shape_restart(avd_shape *shape);
bool avd_shape_begin_part(avd_shape *shape, avd_part_kind kind);
bool avd_shape_add_point(avd_shape *shape, avd_point point);
void avd_shape_finish(avd_shape *shape);
void avd_shape_free(avd_shape *shape);

/* Adds copies of the parts whose kind is `least` or later; so AVD_PART_SHELL takes the polygons.
 * Empty parts are left out, a line of one point becomes a point, and rings are closed and get the
 * four points without which GEOS would not even repair them. */
bool avd_shape_append(avd_shape *shape, avd_geometry geometry, avd_part_kind least);

/* All three steps. The geometry must not be the shape's own. */
bool avd_shape_set(avd_shape *shape, avd_geometry geometry, avd_part_kind least);
bool avd_shape_set_box(avd_shape *shape, avd_box box);

/* To the polygons of a geometry, moved east. */
bool avd_shape_set_moved(avd_shape *shape, avd_geometry geometry, double by);

static inline avd_geometry avd_shape_get(const avd_shape *shape) {
    return (avd_geometry){shape->parts.items, shape->parts.count};
}

avd_box avd_geometry_bounds(avd_geometry geometry);

static inline avd_box avd_shape_bounds(const avd_shape *shape) {
    return avd_geometry_bounds(avd_shape_get(shape));
}

/* Makes `view` a list of a region's rings, whose points stay the diagram's. */
bool avd_shape_view_region(avd_shape *view, const avd_diagram *diagram, size_t region);

/* Fills in `site` whole. Its parts are valid while `view` and the sites do not change. */
bool avd_shape_view_site(avd_shape *view, const avd_sites *sites, avd_id id, avd_site *site);

static inline avd_geometry avd_site_geometry(const avd_site *site) {
    return (avd_geometry){site->parts, site->part_count};
}

#endif
