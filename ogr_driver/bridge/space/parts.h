/* Making shapes point by point, and boxes around them. */
#ifndef AVD_BRIDGE_SPACE_PARTS_H
#define AVD_BRIDGE_SPACE_PARTS_H

#include "base/plane.h"
#include "bridge/source/shape.h"

#include <avd/sites.h>
#include <ogr_api.h>

/* To fill a shape: restart it, begin each part and add its points, and finish, which makes the
 * parts' pointers valid. False if memory runs out. */
void avd_shape_restart(avd_shape *shape);
bool avd_shape_begin_part(avd_shape *shape, avd_part_kind kind);
bool avd_shape_add_point(avd_shape *shape, avd_point point);
void avd_shape_finish(avd_shape *shape);

/* Fills in `site` whole. Its parts are valid while `shape` and the sites do not change. */
bool avd_shape_view_site(avd_shape *shape, const avd_sites *sites, avd_id id, avd_site *site);

/* Adds the polygons among the parts to a multipolygon. */
void avd_add_polygons(OGRGeometryH multipolygon, const avd_part *parts, size_t count);

avd_box avd_parts_bounds(const avd_part *parts, size_t count);
avd_box avd_geometry_bounds(OGRGeometryH geometry);

static inline avd_point avd_box_middle(avd_box box) {
    const avd_point middle = {(box.xmin + box.xmax) / 2, (box.ymin + box.ymax) / 2};
    return middle;
}

/* A new multipolygon of one box. */
OGRGeometryH avd_box_polygon(avd_box box);

#endif
