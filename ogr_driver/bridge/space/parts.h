/* A geometry as a list of parts that owns its points. A zeroed list is empty and ready. */
#ifndef AVD_BRIDGE_SPACE_PARTS_H
#define AVD_BRIDGE_SPACE_PARTS_H

#include "base/array.h"

#include <avd/sites.h>
#include <ogr_api.h>

typedef struct avd_parts {
    AVD_ARRAY(avd_part) list;
    AVD_ARRAY(avd_point) points;
} avd_parts;

void avd_parts_free(avd_parts *parts);

/* To fill a list: clear it, begin each part and add its points, and finish, which makes the
 * parts' pointers valid. False if memory runs out. */
void avd_parts_clear(avd_parts *parts);
bool avd_parts_begin(avd_parts *parts, avd_part_kind kind);
bool avd_parts_add(avd_parts *parts, avd_point point);
void avd_parts_finish(avd_parts *parts);

/* Fills the list with the rings of the polygons in a geometry; other members are left out. */
bool avd_parts_set_polygons(avd_parts *parts, OGRGeometryH geometry);

/* Fills in `site` whole. Its parts are valid while `parts` and the sites do not change. */
bool avd_parts_view_site(avd_parts *parts, const avd_sites *sites, avd_id id, avd_site *site);

/* Adds the polygons among the parts to a multipolygon. */
void avd_add_polygons(OGRGeometryH multipolygon, const avd_part *parts, size_t count);

avd_box avd_parts_bounds(const avd_part *parts, size_t count);

static inline double avd_box_longer_side(avd_box box) {
    const double width = box.xmax - box.xmin, height = box.ymax - box.ymin;
    return width > height ? width : height;
}

static inline avd_point avd_box_middle(avd_box box) {
    const avd_point middle = {(box.xmin + box.xmax) / 2, (box.ymin + box.ymax) / 2};
    return middle;
}

/* A new multipolygon of one box. */
OGRGeometryH avd_box_polygon(avd_box box);

#endif
