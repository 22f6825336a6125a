/* Filling shapes, and boxes around them. */
#include "bridge/space/parts.h"

#include "base/plane.h"

void avd_shape_restart(avd_shape *shape) {
    shape->parts.count = shape->points.count = 0;
}

bool avd_shape_begin_part(avd_shape *shape, avd_part_kind kind) {
    return avd_array_push(&shape->parts, (avd_part){kind, NULL, 0});
}

bool avd_shape_add_point(avd_shape *shape, avd_point point) {
    if (!avd_array_push(&shape->points, point)) {
        return false;
    }
    shape->parts.items[shape->parts.count - 1].count++;
    return true;
}

void avd_shape_finish(avd_shape *shape) {
    size_t first = 0;
    for (size_t i = 0; i < shape->parts.count; i++) {
        shape->parts.items[i].points = shape->points.items + first;
        first += shape->parts.items[i].count;
    }
}

bool avd_shape_view_site(avd_shape *shape, const avd_sites *sites, avd_id id, avd_site *site) {
    *site = avd_default_site();
    avd_sites_get(sites, id, site);
    avd_shape_restart(shape);
    for (size_t i = 0; i < site->part_count; i++) {
        if (!avd_array_push(&shape->parts, avd_sites_part(sites, id, i))) {
            return false;
        }
    }
    site->parts = shape->parts.items;
    return true;
}

void avd_add_polygons(OGRGeometryH multipolygon, const avd_part *parts, size_t count) {
    for (size_t first = 0, end; first < count; first = end) {
        for (end = first + 1; end < count && parts[end].kind == AVD_PART_HOLE;) {
            end++;
        }
        if (parts[first].kind == AVD_PART_SHELL) {
            OGR_G_AddGeometryDirectly(
                multipolygon, avd_geometry_from_parts(parts + first, end - first, wkbPolygon));
        }
    }
}

avd_box avd_parts_bounds(const avd_part *parts, size_t count) {
    avd_box bounds = avd_box_empty();
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < parts[i].count; k++) {
            avd_box_include(&bounds, parts[i].points[k]);
        }
    }
    return bounds;
}

OGRGeometryH avd_box_polygon(avd_box box) {
    const avd_point ring[] = {{box.xmin, box.ymin},
                              {box.xmax, box.ymin},
                              {box.xmax, box.ymax},
                              {box.xmin, box.ymax},
                              {box.xmin, box.ymin}};
    return avd_geometry_from_parts(&(avd_part){AVD_PART_SHELL, ring, 5}, 1, wkbMultiPolygon);
}

avd_box avd_geometry_bounds(OGRGeometryH geometry) {
    OGREnvelope box;
    OGR_G_GetEnvelope(geometry, &box);
    return (avd_box){box.MinX, box.MinY, box.MaxX, box.MaxY};
}
